//! The `[player]` table.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use vfdd_config::DisplayConfig;
use vfdd_text::toml_reader::{Error, Result, Value, suggest};

use super::{text, texts};

const KEYS: [&str; 6] = ["mpd", "password_file", "ignore", "only", "keys", "volume_step"];

/// What a key does to the player.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PlayerAction {
    PlayPause,
    Next,
    Previous,
    Stop,
    VolumeUp,
    VolumeDown,
    Nothing,
}

impl PlayerAction {
    const NAMES: [(&str, Self); 8] = [
        ("play", Self::PlayPause),
        ("next", Self::Next),
        ("previous", Self::Previous),
        ("prev", Self::Previous),
        ("stop", Self::Stop),
        ("volume_up", Self::VolumeUp),
        ("volume_down", Self::VolumeDown),
        ("nothing", Self::Nothing),
    ];
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PlayerConfig {
    /// Where MPD is, if not where `mpc` would look.
    pub mpd: Option<String>,
    pub password_file: Option<PathBuf>,
    /// MPRIS players, by the starts of their names in lower case.
    pub ignore: Vec<String>,
    pub only: Vec<String>,
    /// By the keys' names in lower case.
    pub keys: BTreeMap<String, PlayerAction>,
    /// In percent.
    pub volume_step: u8,
}

impl Default for PlayerConfig {
    fn default() -> Self {
        Self {
            mpd: None,
            password_file: None,
            ignore: Vec::new(),
            only: Vec::new(),
            keys: BTreeMap::new(),
            volume_step: 2,
        }
    }
}

impl PlayerConfig {
    /// Adds the keys that are named for what they do, such as `play`. The volume's have to be asked for.
    pub fn with_usual_keys(mut self) -> Self {
        use PlayerAction::{Next, PlayPause, Previous, Stop};
        for (name, action) in PlayerAction::NAMES {
            if matches!(action, PlayPause | Next | Previous | Stop) {
                self.keys.entry(name.into()).or_insert(action);
            }
        }
        self
    }

    /// Whether to follow the MPRIS player with this name, such as `chromium.instance123`.
    pub fn follows(&self, name: &str) -> bool {
        let is_among = |starts: &[String]| starts.iter().any(|start| name.to_lowercase().starts_with(start));
        !is_among(&self.ignore) && (self.only.is_empty() || is_among(&self.only))
    }
}

pub fn read(
    value: &Value,
    folder: &Path,
    displays: &[DisplayConfig],
    warnings: &mut Vec<Error>,
) -> Result<PlayerConfig> {
    let table = super::table(value, &KEYS)?;
    let names = |key| -> Result<Vec<String>> {
        Ok(table.optional(key, texts)?.unwrap_or_default().iter().map(|name| name.to_lowercase()).collect())
    };
    let known: Vec<&str> = displays.iter().flat_map(|display| &display.keys).map(|key| key.name.as_str()).collect();
    let mut keys = BTreeMap::new();
    for (key, action) in table.optional("keys", Value::table)?.iter().flat_map(|keys| keys.entries()) {
        keys.insert(key.to_lowercase(), action.choice(&PlayerAction::NAMES)?);
        if !displays.is_empty() && !known.iter().any(|known| known.eq_ignore_ascii_case(key)) {
            let advice =
                if known.is_empty() { "give one keys with `input`".into() } else { suggest(key, known.clone()) };
            warnings.push(action.error(format_args!("no display has this key; {advice}")));
        }
    }
    let volume_step = table.optional("volume_step", |value| value.quantity(1..=100, vfdd_text::quantity::PERCENT))?;
    Ok(PlayerConfig {
        mpd: table.optional("mpd", text)?,
        password_file: table.optional("password_file", |value| Ok(folder.join(value.text()?)))?,
        ignore: names("ignore")?,
        only: names("only")?,
        keys,
        volume_step: volume_step.unwrap_or(PlayerConfig::default().volume_step),
    })
}
