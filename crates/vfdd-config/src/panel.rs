//! The keys that describe the display and the character ROM.

use std::ops::RangeInclusive;
use std::path::Path;

use vfd_drivers::{Chip, Size};
use vfdd_core::font::Rom;
use vfdd_core::marking::Marking;
use vfdd_core::panel::{Panel, built_in, built_in_names};
use vfdd_text::toml_reader::{Document, Error, Result, Table, Value};
use vfdd_text::{quoted, read_file};

use super::claims::Claims;
use super::files::NamedFile;

pub fn panel(table: &Table, marking: &Marking, folder: &Path, claims: &mut Claims) -> Result<Panel> {
    let chip = marking.chip;
    let size = table.optional("size", |value| both_sizes(value, table, chip))?;
    let rows = table.optional("rows", |value| count(value, chip.rows(), chip, "rows"))?;
    let rows = rows.or(size.or(marking.size).map(|size| size.rows)).unwrap_or(1);
    let mut panel = match (table.get("panel"), size) {
        (Some(value), _) => panel_file(value, table, chip, folder, claims)?,
        (None, Some(size)) => Panel::plain(chip, size.columns, rows),
        (None, None) => Panel::plain(chip, columns(table, marking, rows)?, rows),
    };
    if table.optional("reverse", Value::boolean)?.unwrap_or(false) {
        panel.reverse();
    }
    Ok(panel)
}

fn columns(table: &Table, marking: &Marking, rows: usize) -> Result<usize> {
    let range = marking.chip.columns(rows);
    if let Some(marked) = marking.size.filter(|size| table.get("columns").is_none() && range.contains(&size.columns)) {
        return Ok(marked.columns);
    }
    count(table.required("columns", "8")?, range, marking.chip, columns_on(rows))
}

fn columns_on(rows: usize) -> &'static str {
    ["columns", "columns on two rows", "columns on three rows", "columns on four rows"][rows - 1]
}

/// Reads `size = "20x4"`.
fn both_sizes(value: &Value, table: &Table, chip: Chip) -> Result<Size> {
    if let Some(other) = ["columns", "rows", "panel"].iter().find_map(|key| table.get(key)) {
        return Err(value.error(format_args!("line {} gives the size too; remove this line", other.line())));
    }
    let number = |text: &str| text.trim().parse::<usize>().ok();
    let halves = value.as_word().split_once(['x', 'X', '×', '*']);
    let numbers = halves.and_then(|(columns, rows)| number(columns).zip(number(rows)));
    let (columns, rows) = numbers.ok_or_else(|| value.mistyped("columns and rows like \"20x2\""))?;
    if !chip.rows().contains(&rows) {
        return Err(cannot_drive(value, rows as i128, chip.rows(), chip, "rows"));
    }
    if !chip.columns(rows).contains(&columns) {
        return Err(cannot_drive(value, columns as i128, chip.columns(rows), chip, columns_on(rows)));
    }
    Ok(Size { columns, rows })
}

fn count(value: &Value, range: RangeInclusive<usize>, chip: Chip, what: &str) -> Result<usize> {
    value.number(range.clone()).map_err(|error| match value.as_integer() {
        Some(given) => cannot_drive(value, given, range, chip, what),
        None => error,
    })
}

fn cannot_drive(value: &Value, given: i128, range: RangeInclusive<usize>, chip: Chip, what: &str) -> Error {
    let (least, most) = range.into_inner();
    let advice = if least == most { format!("it has {most}") } else { format!("use {least} to {most}") };
    value.error(format_args!("the {chip} cannot drive {given} {what}; {advice}"))
}

fn panel_file(value: &Value, table: &Table, chip: Chip, folder: &Path, claims: &mut Claims) -> Result<Panel> {
    if !chip.takes_panel() {
        return Err(value.error(format_args!("the {chip} takes no panel file; give `columns` and `rows`")));
    }
    let document = match built_in(value.text()?) {
        Some(document) => document,
        None => {
            let file = NamedFile::new("panel", value, folder);
            claims.files.push(file.clone());
            Document::open(&file.path()).map_err(|error| {
                let (path, known) = (file.path(), built_in_names().collect::<Vec<_>>().join(", "));
                let problem = format!("cannot read {}: {error}; give a file, or one of: {known}", path.display());
                file.explain(&error).unwrap_or_else(|| value.error(problem))
            })?
        }
    };
    let panel = Panel::read(&document, chip)?;
    match table.get("columns") {
        Some(columns) if columns.as_integer() != Some(panel.columns() as i128) => {
            Err(columns.error(format_args!("the panel has {} cells; remove this line", panel.columns())))
        }
        _ => Ok(panel),
    }
}

pub fn rom(table: &Table, marking: &Marking, folder: &Path, claims: &mut Claims) -> Result<Rom> {
    let chip = marking.chip;
    let known = || chip.rom_names().collect::<Vec<_>>().join(", ");
    let Some(usual) = chip.rom_names().next() else {
        return match table.get("rom") {
            Some(value) => Err(value.error(format_args!("the {chip} has no character ROM; remove this line"))),
            None => Ok(Rom::default()),
        };
    };
    let Some(value) = table.get("rom") else {
        let number = marking.rom.as_deref().unwrap_or(usual);
        let advice = format!("add `rom` with the nearest of {}, or with a map file", known());
        let unknown = || table.error(format_args!("vfdd has no map of the {chip}'s ROM {number}; {advice}"));
        return Rom::built_in(chip, number).ok_or_else(unknown);
    };
    let name = value.as_word();
    // The chip's whole marking may stand here too, or its end, as in LQ-003.
    let marked = Marking::read(name).filter(|marked| marked.chip == chip).and_then(|marked| marked.rom);
    let lower = name.to_lowercase();
    let ending = lower.trim_start_matches(chip.name).trim_start_matches("lq").trim_start_matches('-');
    if let Some(rom) = Rom::built_in(chip, marked.as_deref().unwrap_or(ending)) {
        // A marking that only says that the ROM is unknown leaves room for knowing better.
        let marked = marking.rom.as_deref().filter(|name| name.starts_with(|c: char| c.is_ascii_digit()));
        return match marked.filter(|number| Rom::built_in(chip, number).is_some_and(|own| own != rom)) {
            Some(number) => Err(value.error(format_args!("`chip` says that the ROM is {number}; remove this line"))),
            None => Ok(rom),
        };
    }
    let file = NamedFile::new("rom", value, folder);
    claims.files.push(file.clone());
    let path = file.path();
    let text = read_file(&path).map_err(|error| {
        let problem = format!("{} is neither a ROM of the {chip} ({}) nor a map file: {error}", quoted(name), known());
        file.explain(&error).unwrap_or_else(|| value.error(problem))
    })?;
    let rom = Rom::parse(&text)
        .map_err(|error| Error::at(format_args!("{}:{}", path.display(), error.line), error.problem))?;
    let glyph_slots = chip.dots().map_or(0, |dots| dots.glyph_slots);
    match (0..=u8::MAX).take(glyph_slots).find(|code| rom.character(*code).is_some()) {
        Some(code) => Err(Error::at(
            path.display(),
            format_args!("the {chip} has no character at code {code:02X}; write -- for it"),
        )),
        None => Ok(rom),
    }
}
