//! A key of ours that stands in another table than its own, or under a synonym.

use vfdd_text::toml_reader::{Result, Table, TableForm, Value};

use super::synonyms::our_name;
use crate::schema::Section;

/// The display that a misplaced key is taken to be for.
#[derive(Clone, Copy)]
pub struct TargetDisplay<'a> {
    pub name: &'a str,
    /// `None` if the config has no display yet.
    pub table: Option<&'a Table<'a>>,
}

impl<'a> TargetDisplay<'a> {
    /// One of its inner tables, if the config has that.
    fn inner(self, section: Section) -> Option<&'a Value<'a>> {
        self.table.filter(|_| section != Section::Display)?.get(section.name())
    }

    /// The line on which a key is set in one of its tables, if it is.
    fn line_of(self, section: Section, key: &str) -> Option<usize> {
        match section {
            Section::Display => self.table?.get(key).map(Value::line),
            _ => self.inner(section)?.table().ok()?.get(key).map(Value::line),
        }
    }

    /// How to add a line to one of its tables.
    fn advice_to_add(self, section: Section, line: &str) -> String {
        match self.inner(section).map(|table| (table.table_form(), table.line())) {
            Some((TableForm::Braces, number)) => format!("write `{line}` within the braces on line {number}"),
            Some((TableForm::DottedKeys, _)) => {
                format!("write `{}.{line}` under `{}`", section.name(), Section::Display.heading(self.name))
            }
            _ => format!("write `{line}` under `{}`", section.heading(self.name)),
        }
    }
}

/// Refuses a key that is not of the section in which it is `found`, if it is clear what is meant. With `None`, it
/// stands outside any display.
pub fn check(key: &str, value: &Value, found: Option<Section>, display: TargetDisplay) -> Result<()> {
    if value.is_table()
        && let Some(section) = Section::named(key)
    {
        return Err(value.error(format_args!("has the wrong heading; write `{}`", section.heading(display.name))));
    }
    let Some((meant, section)) = meaning(key, value, found) else { return Ok(()) };
    let is_in_its_table = found == Some(section);
    if let Some((heading, advice)) = value.commented_heading()
        && !is_in_its_table
        && Section::with_heading(heading) == Some(section)
    {
        return Err(value.error(advice));
    }
    let line = value.line_for(if key.eq_ignore_ascii_case(&meant) { key } else { &meant });
    Err(value.error(match display.line_of(section, &meant) {
        Some(number) => format!("`{meant}` is already set on line {number}; remove one of the two"),
        None if is_in_its_table => format!("unknown key; write `{line}`"),
        None => format!("is in the wrong table; {}", display.advice_to_add(section, &line)),
    }))
}

/// The key of ours that is meant, and its section.
fn meaning(key: &str, value: &Value, found: Option<Section>) -> Option<(String, Section)> {
    let meant = our_name(key, value);
    let section = Section::with_key(&meant)?;
    // A synonym in an unrelated table is a coincidence: `clock` under `care` is no pin.
    let is_synonym = !key.eq_ignore_ascii_case(&meant);
    let is_in_unrelated_table = found.is_some_and(|found| found != Section::Display && found != section);
    if is_synonym && is_in_unrelated_table {
        return None;
    }
    // Nor is `power = true` a pin.
    if section == Section::Wiring && ["true", "false"].contains(&value.as_word()) {
        return None;
    }
    Some((meant, section))
}
