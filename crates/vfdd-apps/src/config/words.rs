//! The `[words]` table: the few words on the ready-made screens.

use std::collections::BTreeMap;

use vfdd_text::toml_reader::{Result, Table};

const ENGLISH: [(&str, &str); 9] = [
    ("playing", "Playing"),
    ("pause", "PAUSE"),
    ("volume", "Volume"),
    ("cpu", "CPU"),
    ("load", "Load"),
    ("disk", "Disk"),
    ("no_network", "No network"),
    ("under_voltage", "Under-voltage!"),
    ("check_supply", "Check the supply"),
];

/// Those that the owner has changed, by their keys.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Words(BTreeMap<&'static str, String>);

impl Words {
    pub fn keys() -> [&'static str; 9] {
        ENGLISH.map(|(key, _)| key)
    }

    pub fn get(&self, key: &str) -> &str {
        self.get_or(key, ENGLISH.iter().find(|(known, _)| *known == key).map_or("", |(_, word)| word))
    }

    /// The owner's word, or else a shorter one of ours.
    pub fn get_or<'a>(&'a self, key: &str, short: &'a str) -> &'a str {
        self.0.get(key).map_or(short, String::as_str)
    }
}

pub fn read(root: &Table) -> Result<Words> {
    let mut words = Words::default();
    let Some(table) = root.optional("words", |value| super::table(value, &Words::keys()))? else { return Ok(words) };
    for key in Words::keys() {
        if let Some(word) = table.optional(key, super::text)? {
            words.0.insert(key, crate::player::one_line(&word));
        }
    }
    Ok(words)
}
