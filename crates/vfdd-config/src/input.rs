//! `input`, and the names of the events of its devices.

use std::fmt;
use std::path::{Path, PathBuf};

use evdev::{KeyCode, RelativeAxisCode};
use vfdd_text::quoted;
use vfdd_text::toml_reader::{Result, Table, Value};

use super::claims::{Claims, Resource};

/// Each is a task that may have to look for its device again and again.
const MAX_DEVICES: usize = 32;

/// An event of an input device that can be a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum InputEvent {
    /// A button, written as `KEY_UP` or `BTN_0`.
    Button(KeyCode),
    /// One click of an encoder, written as `REL_X+` or `REL_X-`.
    Step {
        /// The code of its relative axis.
        axis: u16,
        /// Whether the axis counts up.
        forwards: bool,
    },
}

impl InputEvent {
    /// Whether a key of the `keys` table is meant as an event, be it a known one or not.
    pub(super) fn is_meant(key: &str) -> bool {
        ["KEY_", "BTN_", "REL_", "ABS_"].iter().any(|prefix| key.to_uppercase().starts_with(prefix))
    }

    /// Reads a `key` of the `keys` table, whose `value` locates any error.
    pub(super) fn read(key: &str, value: &Value) -> Result<Self> {
        let name = key.to_uppercase();
        if let Some(code) = name.parse().ok().filter(|code| *code != KeyCode::KEY_RESERVED) {
            return Ok(Self::Button(code));
        }
        let axis = name.strip_suffix(['+', '-']).unwrap_or(&name);
        let problem = match axis.parse::<RelativeAxisCode>() {
            Ok(code) if axis != name => return Ok(Self::Step { axis: code.0, forwards: name.ends_with('+') }),
            Ok(_) => format!("each way is a key; write `\"{axis}+\" = \"right\"` and `\"{axis}-\" = \"left\"`"),
            Err(_) if name.starts_with("ABS_") => {
                "an absolute axis is no key; add `relative_axis=1` to the overlay, and name `\"REL_X+\"` and `\"REL_X-\"`".into()
            }
            Err(_) => format!("{} is not an event; `evtest` shows the names of those that a device sends", quoted(key)),
        };
        Err(value.error(problem))
    }
}

impl fmt::Display for InputEvent {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Button(code) => write!(f, "{code:?}"),
            Self::Step { axis, forwards } => {
                write!(f, "{:?}{}", RelativeAxisCode(axis), if forwards { '+' } else { '-' })
            }
        }
    }
}

/// The paths of a display's input devices.
pub fn devices(table: &Table, folder: &Path, claims: &mut Claims) -> Result<Vec<PathBuf>> {
    let Some(value) = table.get("input") else { return Ok(Vec::new()) };
    let items = value.items();
    if items.len() > MAX_DEVICES {
        return Err(value.error(format_args!("names {} devices, and the limit is {MAX_DEVICES}", items.len())));
    }
    let mut paths = Vec::new();
    for item in &items {
        let text = item.as_text().filter(|text| Path::new(text).file_name().is_some() && !text.contains('\0'));
        let text = text.ok_or_else(|| item.mistyped("a path like \"/dev/input/by-path/platform-button@11-event\""))?;
        let path = folder.join(text);
        claims.claim(Resource::Input(path.clone()), item)?;
        paths.push(path);
    }
    Ok(paths)
}
