//! Keys that are in the wrong table or go by another name, each with the line to write.
//!
//! This runs before the tables are read, since a key that is misplaced is also missing somewhere.

mod known_mistakes;
mod synonyms;
mod wrong_table;

use vfdd_text::toml_reader::{Result, Table, Value};
use wrong_table::TargetDisplay;

use super::schema::Section;

/// Refuses the first misplaced key of a config.
pub fn check(root: &Table) -> Result<()> {
    let displays = root.get("display").and_then(|displays| displays.table().ok());
    let entries = || displays.iter().flat_map(Table::entries);
    // A key that stands outside any display is taken to be for the first.
    let first = entries().find_map(|(name, value)| Some((*name, table_with_chip(value)?)));
    let first_display = match &first {
        Some((name, table)) => TargetDisplay { name, table: Some(table) },
        None => TargetDisplay { name: "front", table: None },
    };
    check_top_level(root, first_display)?;
    for (name, value) in entries() {
        match value.table() {
            Ok(table) if table.get("chip").is_some() => check_display(name, &table)?,
            Ok(table) if Section::named(name).is_none() => {
                check_display_without_chip(name, value, &table, first_display)?;
                check_display(name, &table)?;
            }
            // This is no display, but a key under `[display]` or a heading such as `[display.wiring]`.
            _ => return wrong_table::check(name, value, None, first_display),
        }
    }
    Ok(())
}

/// Refuses a key that stands under a heading, if it belongs above the first.
pub fn check_top_level_key(key: &str, value: &Value) -> Result<()> {
    if key.eq_ignore_ascii_case("locale") {
        return Err(value.error("is for the whole file; move it above the first heading"));
    }
    Ok(())
}

fn table_with_chip<'a>(value: &Value<'a>) -> Option<Table<'a>> {
    value.table().ok().filter(|table| table.get("chip").is_some())
}

/// What stands above the first heading, or under one that does not start with `display`.
fn check_top_level(root: &Table, display: TargetDisplay) -> Result<()> {
    for (key, value) in root.entries().filter(|(key, _)| !key.eq_ignore_ascii_case("display")) {
        if table_with_chip(value).is_some() {
            return Err(value.error(format_args!("is not a heading of vfdd's; write `[display.{key}]`")));
        }
        wrong_table::check(key, value, None, display)?;
    }
    Ok(())
}

/// A display that is only named in the headings of its inner tables.
fn check_display_without_chip(name: &str, value: &Value, table: &Table, first: TargetDisplay) -> Result<()> {
    if let Some(advice) = value.document().advice_on_commented(&Section::Display.heading(name)) {
        return Err(value.error(format_args!("has no chip; {advice}")));
    }
    let has_only_inner_tables = table.entries().all(|(key, _)| Section::named(key).is_some());
    if first.table.is_some()
        && has_only_inner_tables
        && let Some((key, _)) = table.entries().next()
    {
        let other = first.name;
        return Err(
            value.error(format_args!("has no chip; if this is for display {other}, write `[display.{other}.{key}]`"))
        );
    }
    Ok(())
}

fn check_display(name: &str, table: &Table) -> Result<()> {
    let display = TargetDisplay { name, table: Some(table) };
    check_section(table, Section::Display, display)?;
    for (key, value) in table.entries() {
        if let (Some(section), Ok(inner)) = (Section::named(key), value.table()) {
            check_section(&inner, section, display)?;
        }
    }
    Ok(())
}

fn check_section(table: &Table, section: Section, display: TargetDisplay) -> Result<()> {
    for (key, value) in table.entries() {
        check_top_level_key(key, value)?;
        known_mistakes::check(section, key, value, table)?;
        if !section.has(key) {
            wrong_table::check(key, value, Some(section), display)?;
        }
    }
    Ok(())
}
