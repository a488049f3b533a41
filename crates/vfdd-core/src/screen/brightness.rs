//! A display's brightness, and the backlight that programs for an LCD ask for.

use std::time::Duration;

use super::{Error, Model, Result};

/// How long the kernel's `/dev/lcd` flashes its backlight.
const FLASH: Duration = Duration::from_secs(4);

impl Model {
    /// The brightness as it was set, whatever care or a screen makes of it.
    pub fn brightness(&self) -> u8 {
        self.brightness
    }

    /// Sets the brightness, from 0 to 100.
    pub fn set_brightness(&mut self, brightness: u32) -> Result<()> {
        let valid = u8::try_from(brightness).ok().filter(|brightness| *brightness <= 100);
        self.brightness =
            valid.ok_or_else(|| Error::OutOfRange(format!("brightness is from 0 to 100, not {brightness}")))?;
        self.unlit_from = None;
        self.note_attention();
        Ok(())
    }

    /// Does what a backlight does to an LCD: off, the text is dim but legible.
    pub fn set_backlight(&mut self, on: bool) {
        if on {
            self.brightness = self.lit_brightness();
            self.unlit_from = None;
            self.note_attention();
        } else {
            self.unlit_from.get_or_insert(self.brightness);
            self.brightness = self.brightness.min(self.settings.care.dim_brightness);
        }
    }

    /// Turns the backlight on for four seconds, whatever its setting.
    pub fn flash_backlight(&mut self) {
        self.flash_ends = Some(self.now + FLASH);
        self.note_attention();
    }

    pub(super) fn lit_brightness(&self) -> u8 {
        match (self.unlit_from.unwrap_or(self.brightness), self.settings.brightness) {
            (0, 0) => self.settings.rated_brightness,
            (0, configured) => configured,
            (last, _) => last,
        }
    }
}
