//! What goes out about a display.

use std::collections::BTreeMap;

use serde_json::json;

use super::topics::DisplayTopics;

pub const ONLINE: &str = "online";
pub const OFFLINE: &str = "offline";

/// Home Assistant discards a longer state.
const MAX_TEXT_CHARACTERS: usize = 255;

/// A topic and its payload.
pub type Publication = (String, String);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    pub name: String,
    pub chip: String,
    pub rows: usize,
    pub has_keys: bool,
    pub is_online: bool,
    pub is_asleep: bool,
    pub settings: Settings,
}

/// What commands can change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    /// That of the base screen, as it was written. Scrolling does not change it.
    pub text: String,
    pub power: bool,
    pub brightness: u32,
    /// Each icon, and whether the base screen lights it.
    pub icons: BTreeMap<String, bool>,
}

fn on_or_off(on: bool) -> &'static str {
    if on { "ON" } else { "OFF" }
}

impl State {
    /// What the broker is to retain of the settings.
    pub fn settings_publications(&self, topics: &DisplayTopics) -> Vec<Publication> {
        let Settings { text, power, brightness, icons } = &self.settings;
        let cut = |text: &str| String::from_iter(text.chars().take(MAX_TEXT_CHARACTERS));
        let is_lit = *power && *brightness > 0 && !self.is_asleep;
        let mut all = vec![
            (topics.text(), cut(text)),
            (topics.light(), format!(r#"{{"state":"{}","brightness":{brightness}}}"#, on_or_off(is_lit))),
        ];
        let rows = text.split('\n').chain(std::iter::repeat("")).take(self.rows);
        all.extend(rows.enumerate().map(|(number, row)| (topics.row(number), cut(row))));
        all.extend(icons.iter().map(|(name, lit)| (topics.icon(name), on_or_off(*lit).into())));
        all
    }

    pub fn status_publication(&self, topics: &DisplayTopics) -> Publication {
        (topics.status(), if self.is_online { ONLINE } else { OFFLINE }.into())
    }
}

pub fn key_payload(key: &str, action: &str) -> String {
    json!({ "event_type": action, "key": key }).to_string()
}
