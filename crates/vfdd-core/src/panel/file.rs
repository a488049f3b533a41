//! The panel file, as `docs/panels.md` describes it.

use std::collections::BTreeMap;

use vfd_drivers::image::Outputs;
use vfd_drivers::{Chip, Segments};
use vfdd_text::quoted;
use vfdd_text::toml_reader::{Document, Result, Table, Value, suggest};

use super::claims::Claims;
use super::{Digit, DigitKind, Icon, KeyPosition, Lane, Output, Panel, read_key_name};
use crate::font::SegmentFont;

impl Panel {
    /// Reads a panel file for a display on `chip`.
    pub fn read(document: &Document, chip: Chip) -> Result<Self> {
        document.read(|root| {
            let root = root.allowing(&["grids", "strokes", "maps", "cells", "fields", "icons", "spinners", "keys"])?;
            let maps = root.optional("maps", Value::table)?;
            Reader { chip, root: &root, maps, claims: Claims::default() }.panel()
        })
    }
}

struct Reader<'a, 'r> {
    chip: Chip,
    root: &'r Table<'a>,
    maps: Option<Table<'a>>,
    claims: Claims<'a>,
}

impl<'a> Reader<'a, '_> {
    fn panel(mut self) -> Result<Panel> {
        let cells = self.digits(self.root.required("cells", "[1, 2, 3, 4]")?)?;
        let mut panel = Panel { rows: vec![cells], ..Panel::default() };
        for (name, value) in self.section("fields")? {
            panel.fields.insert(name.into(), self.digits(&value)?);
        }
        for (section, spins) in [("icons", false), ("spinners", true)] {
            for (name, value) in self.section(section)? {
                let outputs = self.outputs(&value, None, &value)?;
                if panel.icons.keys().any(|other| other.eq_ignore_ascii_case(name)) {
                    return Err(value.error("an icon has this name already"));
                }
                panel.icons.insert(name.into(), Icon { outputs, spins });
            }
        }
        panel.keys = self.keys()?;
        let most = self.chip.max_grids();
        panel.grids = self.root.optional("grids", |grids| grids.number(1..=most))?.unwrap_or(self.claims.grids());
        self.claims.check(self.chip, panel.grids)?;
        Ok(panel)
    }

    fn section(&self, name: &str) -> Result<Vec<(&'a str, Value<'a>)>> {
        Ok(self.root.optional(name, Value::table)?.map_or(Vec::new(), |table| table.entries().cloned().collect()))
    }

    fn keys(&self) -> Result<BTreeMap<KeyPosition, String>> {
        let key = |(key, value): &(&str, Value)| Ok((KeyPosition::read(self.chip, key, value)?, read_key_name(value)?));
        Ok(self.section("keys")?.iter().map(key).collect::<Result<Vec<_>>>()?.into_iter().collect())
    }

    fn digits(&mut self, list: &Value<'a>) -> Result<Vec<Digit>> {
        let digits: Vec<Digit> = list.items().iter().map(|cell| self.digit(cell)).collect::<Result<_>>()?;
        if digits.is_empty() {
            Err(list.error("lists no cell; give a grid for each, from the left"))
        } else {
            Ok(digits)
        }
    }

    fn digit(&mut self, cell: &Value<'a>) -> Result<Digit> {
        let details = cell
            .is_table()
            .then(|| cell.table()?.allowing(&["grid", "segment", "strokes", "offset", "point", "colon"]));
        let details = details.transpose()?;
        let detail = |key| details.as_ref().and_then(|details| details.get(key));
        let lane = match &details {
            Some(details) => self.lane(details)?,
            None => Lane::Grid(cell.number(1..=self.chip.max_grids())? - 1),
        };
        let offset = detail("offset").map_or(Ok(0), |offset| offset.number(0..=Outputs::AD1))?;

        let mut wires = Vec::new();
        if let Some(map) = detail("strokes").or(self.root.get("strokes")) {
            for (name, value) in self.segment_map(map)?.entries() {
                let known = ["a", "d", "g"].into_iter().chain(Segments::NAMES);
                let segments = Segments::named(name)
                    .ok_or_else(|| value.error(format_args!("no such segment; {}", suggest(name, known))))?;
                // An error is the cell's if it may have moved a shared map onto outputs that are taken.
                let blame = if detail("offset").is_some() { cell } else { value };
                wires.extend(
                    self.outputs(value, Some((lane, offset)), blame)?.into_iter().map(|output| (segments, output)),
                );
            }
        }
        for (key, mark) in [("point", Segments::POINT), ("colon", Segments::COLON)] {
            if let Some(value) = detail(key) {
                wires.extend(self.outputs(value, Some((lane, 0)), value)?.into_iter().map(|output| (mark, output)));
            }
        }

        let face = match (font(&wires), lane) {
            (Some(font), _) => DigitKind::Segments(font),
            (None, Lane::Grid(grid)) if self.chip.dots().is_some() => {
                self.claims.dots(grid, cell)?;
                DigitKind::Dots { row: 0, grid }
            }
            _ => return Err(cell.error("this cell has no segments; add a line like `strokes = { a = 1, b = 2, … }`")),
        };
        Ok(Digit { face, wires })
    }

    /// Where a cell that is given as a table lies.
    fn lane(&self, cell: &Table<'a>) -> Result<Lane> {
        match (cell.get("segment"), cell.get("grid")) {
            (Some(segment), Some(_)) => Err(segment.error("a cell has either a `grid` or a `segment`; remove one")),
            (Some(segment), None) => Ok(Lane::Segment(segment.number(1..=Outputs::AD1)? - 1)),
            (None, _) => Ok(Lane::Grid(cell.required("grid", "1")?.number(1..=self.chip.max_grids())? - 1)),
        }
    }

    /// A table of segments, given in place or by its name under `[maps]`.
    fn segment_map(&self, value: &Value<'a>) -> Result<Table<'a>> {
        let Some(name) = value.as_text() else { return value.table() };
        let map = self.maps.as_ref().and_then(|maps| maps.get(name));
        map.ok_or_else(|| value.error(format_args!("there is no map {}; define it under [maps]", quoted(name))))?
            .table()
    }

    /// One output or several. Within a cell, which gives a lane and an offset, a number is a place along that.
    fn outputs(&mut self, value: &Value<'a>, cell: Option<(Lane, usize)>, blame: &Value<'a>) -> Result<Vec<Output>> {
        let on_own_grid = |name: &str| match cell {
            Some((Lane::Grid(grid), _)) => Output::parse(&format!("G{}.{name}", grid + 1)),
            _ => None,
        };
        let output = |item: &Value<'a>| match (item.as_text(), cell) {
            (None, Some((lane, offset))) => {
                let last = Outputs::AD1.saturating_sub(offset);
                Ok(lane.output(item.number(1..=last)? - 1 + offset))
            }
            (None, None) => Err(item.mistyped("an output like \"G4.9\"")),
            (Some(name), _) => Output::parse(name)
                .or_else(|| on_own_grid(name))
                .ok_or_else(|| item.mistyped("an output like \"G4.9\", \"G4.AD1\" or \"LED1\"")),
        };
        let outputs: Vec<Output> = value.items().iter().map(output).collect::<Result<_>>()?;
        if outputs.is_empty() {
            return Err(value.error("lists no output"));
        }
        outputs.into_iter().map(|output| self.claims.output(output, blame)).collect()
    }
}

/// The finest font that these wires can show, if they reach any segment.
fn font(wires: &[(Segments, Output)]) -> Option<SegmentFont> {
    let all = wires.iter().map(|(segments, _)| *segments).collect::<Segments>().unmarked();
    let split = |whole: Segments| wires.iter().any(|(segments, _)| segments.meets(whole) && *segments & whole != whole);
    match all.meets(Segments::INNER) {
        _ if all == Segments::NONE => None,
        false => Some(SegmentFont::Seven),
        true if split(Segments::A) || split(Segments::D) => Some(SegmentFont::Sixteen),
        true => Some(SegmentFont::Fourteen),
    }
}
