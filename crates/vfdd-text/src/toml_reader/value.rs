use std::fmt::Display;
use std::ops::RangeInclusive;
use std::time::Duration;

use toml::Spanned;
use toml::de::DeValue;

use super::{Document, Error, Result, shortened, suggest};
use crate::quantity::{MILLISECONDS, Units, quantity, whole};
use crate::quoted;

/// The ways to write a table. Keys can be added to it only in the same way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TableForm {
    /// `[wiring]`
    Heading,
    /// `wiring = { cs = 8 }`
    Braces,
    /// `wiring.cs = 8`
    DottedKeys,
}

/// A TOML value that knows where it stands.
#[derive(Clone)]
pub struct Value<'a> {
    document: &'a Document,
    /// Dotted, from the top.
    key: String,
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Value<'a> {
    pub(super) fn root(document: &'a Document, value: &'a Spanned<DeValue<'a>>) -> Self {
        Self { document, key: String::new(), value }
    }

    fn child_key(&self, key: &str) -> String {
        if self.key.is_empty() { key.into() } else { format!("{}.{key}", self.key) }
    }

    /// The line of the file, from 1.
    pub fn line(&self) -> usize {
        self.document.line(self.value.span().start)
    }

    /// `file:line: key`.
    pub fn place(&self) -> String {
        let place = self.document.place(self.value.span().start);
        if self.key.is_empty() { place } else { format!("{place}: {}", self.key) }
    }

    /// A problem with this value.
    pub fn error(&self, problem: impl Display) -> Error {
        Error::at(self.place(), problem)
    }

    pub(super) fn missing(&self, key: &str, problem: impl Display) -> Error {
        Self { key: self.child_key(key), ..self.clone() }.error(problem)
    }

    /// The error for a value of another type than `wanted`.
    pub fn mistyped(&self, wanted: impl Display) -> Error {
        match self.as_text() {
            Some(text) => self.error(format_args!("must be {wanted}, not the string {}", quoted(text))),
            None => self.error(format_args!("must be {wanted}, not this {}", self.value.get_ref().type_str())),
        }
    }

    /// The string, if it is one.
    pub fn as_text(&self) -> Option<&'a str> {
        self.value.get_ref().as_str()
    }

    /// The whole number, if it is one: as an integer, or as in `"20"`.
    pub fn as_integer(&self) -> Option<i128> {
        self.as_quantity(&[])
    }

    fn as_quantity(&self, units: Units) -> Option<i128> {
        match self.value.get_ref() {
            DeValue::Integer(integer) => i128::from_str_radix(integer.as_str(), integer.radix()).ok(),
            DeValue::String(text) => whole(quantity(text, units)?),
            _ => None,
        }
    }

    /// A string's text, or any other value as it is written in the file.
    pub fn as_word(&self) -> &'a str {
        self.as_text().unwrap_or(self.source()).trim()
    }

    /// The line that gives this value to `key`.
    pub fn line_for(&self, key: &str) -> String {
        shortened(&format!("{key} = {}", self.source()))
    }

    /// A line for each key of this table, with no comments, and with none of the keys `left_out` at any depth.
    pub fn lines_without(&self, left_out: &[&str]) -> Vec<String> {
        let mut members = self.members().unwrap_or_default();
        members.retain(|(key, _)| !left_out.iter().any(|other| other.eq_ignore_ascii_case(key)));
        let line = |(key, value): &(&str, Self)| {
            let is_bare = !key.is_empty() && key.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
            let key = if is_bare { key.to_string() } else { format!("{key:?}") };
            format!("{key} = {}", value.written_without(left_out))
        };
        members.iter().map(line).collect()
    }

    fn written_without(&self, left_out: &[&str]) -> String {
        if self.is_table() {
            format!("{{ {} }}", self.lines_without(left_out).join(", "))
        } else if self.value.get_ref().is_array() {
            format!("[{}]", Vec::from_iter(self.items().iter().map(|item| item.written_without(left_out))).join(", "))
        } else {
            self.source().into()
        }
    }

    /// The heading that this would stand under if it were not a comment, and how to bring that back.
    pub fn commented_heading(&self) -> Option<(&'a str, String)> {
        self.document.commented_heading_above(self.line()).map(|heading| (heading.text, heading.advice()))
    }

    /// The file that it is in.
    pub fn document(&self) -> &'a Document {
        self.document
    }

    fn source(&self) -> &'a str {
        self.document.text.get(self.value.span()).unwrap_or_default()
    }

    /// How it is written, if it is a table.
    pub fn table_form(&self) -> TableForm {
        match self.source().chars().next() {
            Some('[') => TableForm::Heading,
            Some('{') => TableForm::Braces,
            _ => TableForm::DottedKeys,
        }
    }

    /// Whether it is a table.
    pub fn is_table(&self) -> bool {
        self.value.get_ref().is_table()
    }

    /// A string.
    pub fn text(&self) -> Result<&'a str> {
        self.as_text().ok_or_else(|| self.mistyped("a string in quotes"))
    }

    /// `true` or `false`, or a plain word for one of them.
    pub fn boolean(&self) -> Result<bool> {
        match self.as_word().to_ascii_lowercase().as_str() {
            "true" | "yes" | "on" | "1" => Ok(true),
            "false" | "no" | "off" | "0" => Ok(false),
            _ => Err(self.mistyped("true or false")),
        }
    }

    /// A whole number within `range`.
    pub fn number<T: TryFrom<i128> + PartialOrd + Display>(&self, range: RangeInclusive<T>) -> Result<T> {
        self.quantity(range, &[])
    }

    /// A whole number within `range`, which may be given in one of `units`.
    pub fn quantity<T: TryFrom<i128> + PartialOrd + Display>(
        &self,
        range: RangeInclusive<T>,
        units: Units,
    ) -> Result<T> {
        let wanted = || format!("a whole number from {} to {}", range.start(), range.end());
        let number = self.as_quantity(units).ok_or_else(|| self.mistyped(wanted()))?;
        let fitting = T::try_from(number).ok().filter(|number| range.contains(number));
        fitting.ok_or_else(|| self.error(format_args!("must be {}, not {number}", wanted())))
    }

    /// A whole number of milliseconds within `range`.
    pub fn milliseconds(&self, range: RangeInclusive<u32>) -> Result<Duration> {
        self.quantity(range, MILLISECONDS).map(|ms| Duration::from_millis(ms.into()))
    }

    /// One of some words, in either case.
    pub fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T> {
        let word = self.text()?.trim();
        let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|(_, choice)| *choice);
        let names = choices.iter().map(|(name, _)| *name);
        found.ok_or_else(|| self.error(format_args!("{} is not known; {}", quoted(word), suggest(word, names))))
    }

    /// The items of an array. Any other value counts as an array of itself alone.
    pub fn items(&self) -> Vec<Self> {
        match self.value.get_ref().as_array() {
            Some(items) => items.iter().map(|value| Self { value, ..self.clone() }).collect(),
            None => vec![self.clone()],
        }
    }

    /// The keys and values of a table.
    pub(super) fn members(&self) -> Result<Vec<(&'a str, Self)>> {
        let table = self.value.get_ref().as_table().ok_or_else(|| self.mistyped("a table"))?;
        let members = table.iter().map(|(key, value)| {
            let key: &str = key.get_ref();
            (key, Self { document: self.document, key: self.child_key(key), value })
        });
        Ok(members.collect())
    }
}
