//! The tables of a display, and the keys that each may have. The readers and the advice both ask here.

use vfd_drivers::Chip;
use vfdd_text::toml_reader::{Result, Table};

use super::{InputEvent, wiring};

/// All but the first are the apps', and the daemon passes them over.
pub const TOP_LEVEL_KEYS: [&str; 8] = ["display", "locale", "screen", "value", "player", "mqtt", "web", "words"];

/// Those of `[display.NAME]` that hold no table of their own.
const DISPLAY_KEYS: &[&str] = &[
    "chip",
    "columns",
    "rows",
    "size",
    "rom",
    "glyphs",
    "reverse",
    "panel",
    "brightness",
    "greeting",
    "farewell",
    "keypad",
    "input",
    "menu_timeout_s",
    "device",
    "lcdproc",
    "lcdproc_remote",
    "charset",
    "healing",
    "readback",
];

const KEY_TIMING_KEYS: &[&str] = &["scan_ms", "debounce_ms", "repeat_delay_ms", "repeat_ms", "hold_ms"];

const TEXT_KEYS: &[&str] = &["align", "capitals", "scroll", "scroll_step_ms", "scroll_pause_ms", "turn_ms"];

const CARE_KEYS: &[&str] = &[
    "dim_after_s",
    "dim_brightness",
    "sleep_after_s",
    "wake_only",
    "clock_after_s",
    "clock_format",
    "clock_blink",
    "night",
    "night_brightness",
];

/// `[display.NAME]`, or one of the tables within it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Section {
    Display,
    Wiring,
    Keys,
    Ports,
    KeyTiming,
    Text,
    Care,
}

impl Section {
    const INNER: [Self; 6] = [Self::Wiring, Self::Keys, Self::Ports, Self::KeyTiming, Self::Text, Self::Care];

    pub fn name(self) -> &'static str {
        match self {
            Self::Display => "display",
            Self::Wiring => "wiring",
            Self::Keys => "keys",
            Self::Ports => "ports",
            Self::KeyTiming => "key_timing",
            Self::Text => "text",
            Self::Care => "care",
        }
    }

    /// The keys that it may have on some chip and bus. Those of `keys` are the places of keys, which follow a pattern.
    pub fn keys(self) -> Vec<&'static str> {
        match self {
            Self::Display => [DISPLAY_KEYS, &Self::INNER.map(Self::name)].concat(),
            Self::Wiring => wiring::all_keys(),
            Self::Keys => Vec::new(),
            Self::Ports => Chip::all().flat_map(|chip| chip.ports.names()).copied().collect(),
            Self::KeyTiming => KEY_TIMING_KEYS.into(),
            Self::Text => TEXT_KEYS.into(),
            Self::Care => CARE_KEYS.into(),
        }
    }

    /// Whether it may have this key, in either case.
    pub fn has(self, key: &str) -> bool {
        match self {
            Self::Keys => is_place_in_matrix(key) || InputEvent::is_meant(key) && !Self::Display.has(key),
            _ => self.keys().iter().any(|known| known.eq_ignore_ascii_case(key)),
        }
    }

    /// The table within a display's that has this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::INNER.into_iter().find(|section| section.name().eq_ignore_ascii_case(name))
    }

    /// The table in which this key belongs.
    pub fn with_key(key: &str) -> Option<Self> {
        [Self::Display].into_iter().chain(Self::INNER).find(|section| section.has(key))
    }

    /// This table of a display, with no keys but its own. If it is not given, it is empty.
    pub fn read<'a>(self, display: &Table<'a>) -> Result<Table<'a>> {
        display.section(self.name(), &self.keys())
    }

    pub fn heading(self, display: &str) -> String {
        match self {
            Self::Display => format!("[display.{display}]"),
            _ => format!("[display.{display}.{}]", self.name()),
        }
    }

    /// The table that a heading opens, for a display of any name.
    pub fn with_heading(heading: &str) -> Option<Self> {
        match heading.trim_matches(['[', ']']).split('.').collect::<Vec<_>>()[..] {
            [_, _] => Some(Self::Display),
            [_, _, inner] => Self::named(inner),
            _ => None,
        }
    }
}

/// Whether a key starts as `KS1K1` does.
fn is_place_in_matrix(key: &str) -> bool {
    key.to_lowercase().strip_prefix("ks").is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
}
