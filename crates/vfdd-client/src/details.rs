//! All that there is to see of a display.

use crate::display::{Interfaces, property};
use crate::protocol::{ScreenEntry, WirePicture};
use crate::{Client, Display, Result};

/// What a display shows at one moment, and why. Unlike [`DisplayInfo`](crate::DisplayInfo), it changes as text scrolls.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DisplayDetails {
    /// The text that shows, padded with spaces.
    pub lines: Vec<String>,
    /// What the chip's model lights, or on real hardware what the chip was told to.
    pub picture: WirePicture,
    /// Why the chip cannot be reached, or nothing.
    pub fault: String,
    /// The names of its groups of digits apart from the text.
    pub fields: Vec<String>,
    /// Every screen.
    pub screens: Vec<ScreenEntry>,
    /// Why the one in front is there.
    pub reason: String,
    /// The names of its keys.
    pub keys: Vec<String>,
    /// Those that are down.
    pub pressed_keys: Vec<String>,
}

impl DisplayDetails {
    fn of(interfaces: &Interfaces) -> Result<Self> {
        Ok(Self {
            lines: property(interfaces, "Display", "Lines")?,
            picture: property(interfaces, "Simulator", "Glass")
                .or_else(|_| property(interfaces, "Display", "Glass"))?,
            fault: property(interfaces, "Display", "Fault")?,
            fields: property(interfaces, "Display", "Fields")?,
            screens: property(interfaces, "Display", "Screens")?,
            reason: property(interfaces, "Display", "Reason")?,
            keys: property(interfaces, "Keypad", "Keys").unwrap_or_default(),
            pressed_keys: property(interfaces, "Keypad", "Pressed").unwrap_or_default(),
        })
    }
}

impl Client {
    /// What [`displays`](Self::displays) gives, each with its details of the same moment.
    pub async fn displays_with_details(&self) -> Result<Vec<(Display, DisplayDetails)>> {
        let all = self.displays_with_properties().await?;
        all.into_iter().map(|(display, interfaces)| Ok((display, DisplayDetails::of(&interfaces)?))).collect()
    }
}
