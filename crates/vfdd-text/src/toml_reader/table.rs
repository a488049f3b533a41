use std::collections::BTreeSet;

use super::{Error, Result, Value, nearest, suggest};

/// A TOML table. Its keys are matched in either case.
pub struct Table<'a> {
    itself: Value<'a>,
    entries: Vec<(&'a str, Value<'a>)>,
}

impl<'a> Value<'a> {
    /// A table.
    pub fn table(&self) -> Result<Table<'a>> {
        let (entries, mut seen) = (self.members()?, BTreeSet::new());
        match entries.iter().find(|(key, _)| !seen.insert(key.to_lowercase())) {
            Some((_, again)) => Err(again.error("is given twice, in different letter case; remove one")),
            None => Ok(Table { itself: self.clone(), entries }),
        }
    }
}

impl<'a> Table<'a> {
    /// Refuses any key but these. Checked first, so that a typing error is not reported as a missing key.
    pub fn allowing(self, known: &[&str]) -> Result<Self> {
        self.check_keys(known)?;
        Ok(self)
    }

    /// As [`Table::allowing`], for a table that is only borrowed.
    pub fn check_keys(&self, known: &[&str]) -> Result<()> {
        match self.entries.iter().find(|(key, _)| !known.iter().any(|known| known.eq_ignore_ascii_case(key))) {
            Some((key, value)) => {
                let meant = nearest(key, known).and_then(|meant| Some((meant, self.get(meant)?)));
                let advice = match meant {
                    Some((meant, set)) => {
                        format!("`{meant}` is already set on line {}; remove one of the two", set.line())
                    }
                    None => suggest(key, known.iter().copied()),
                };
                Err(value.error(format_args!("unknown key; {advice}")))
            }
            None => Ok(()),
        }
    }

    /// The keys and values in the order of the file.
    pub fn entries(&self) -> impl Iterator<Item = &(&'a str, Value<'a>)> {
        self.entries.iter()
    }

    /// The value of `key`, if it is given.
    pub fn get(&self, key: &str) -> Option<&Value<'a>> {
        self.entries.iter().find(|(given, _)| given.eq_ignore_ascii_case(key)).map(|(_, value)| value)
    }

    /// Reads the value of `key`, if it is given.
    pub fn optional<T>(&self, key: &str, read: impl FnOnce(&Value<'a>) -> Result<T>) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }

    /// The value of `key`, or an error that shows `example` as one.
    pub fn required(&self, key: &str, example: &str) -> Result<&Value<'a>> {
        self.get(key).ok_or_else(|| self.missing(key, example))
    }

    /// The error for a `key` that is not given, with `example` as a value for it.
    pub fn missing(&self, key: &str, example: &str) -> Error {
        self.itself.missing(key, format_args!("is missing; add a line like `{key} = {example}`"))
    }

    /// The table under `key`, with no keys but `known`. If it is not given, it is empty.
    pub fn section(&self, key: &str, known: &[&str]) -> Result<Self> {
        let empty = || Self { itself: self.itself.clone(), entries: Vec::new() };
        Ok(self.optional(key, |value| value.table()?.allowing(known))?.unwrap_or_else(empty))
    }

    /// A problem with the table as a whole.
    pub fn error(&self, problem: impl std::fmt::Display) -> Error {
        self.itself.error(problem)
    }
}
