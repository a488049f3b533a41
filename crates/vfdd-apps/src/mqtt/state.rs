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
    pub has_keys: bool,
    pub is_online: bool,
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
    /// What the broker is to retain.
    pub fn publications(&self, topics: &DisplayTopics) -> Vec<Publication> {
        let Settings { text, power, brightness, icons } = &self.settings;
        let mut all = vec![
            (topics.text(), text.chars().take(MAX_TEXT_CHARACTERS).collect()),
            (topics.light(), format!(r#"{{"state":"{}","brightness":{brightness}}}"#, on_or_off(*power))),
        ];
        all.extend(icons.iter().map(|(name, lit)| (topics.icon(name), on_or_off(*lit).into())));
        all.push((topics.status(), if self.is_online { ONLINE } else { OFFLINE }.into()));
        all
    }
}

pub fn key_payload(key: &str, action: &str) -> String {
    json!({ "event_type": action, "key": key }).to_string()
}
