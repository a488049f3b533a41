//! How a screen lays out its rows.

use serde::{Deserialize, Serialize};

use super::Motion;

/// Where text that is shorter than its row stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Align {
    /// At the start.
    #[default]
    Left,
    /// In the middle.
    Center,
    /// At the end.
    Right,
}

impl Align {
    /// The words for them in the config and on D-Bus.
    pub const NAMES: [(&str, Self); 4] =
        [("left", Self::Left), ("center", Self::Center), ("centre", Self::Center), ("right", Self::Right)];
}

/// How a screen lays out its rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Style {
    /// For short rows.
    pub align: Align,
    /// For long rows.
    pub motion: Motion,
}
