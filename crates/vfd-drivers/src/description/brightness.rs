//! From a brightness in percent to the levels of any chip, and back.

/// How a brightness of 1 to 100 is spread over a chip's levels. Level 0 is dark.
#[derive(Clone, Copy)]
pub enum Dimming {
    /// So many levels, each for an equal share.
    Steps(u8),
    /// So many levels that each give the same amount of light more. The eye sees about the square root of
    /// that, so the level goes with the square of the brightness.
    Duty(u8),
}

/// The square of the 99 steps from a brightness of 1 to one of 100.
const FULL_LIGHT: u32 = 99 * 99;

impl Dimming {
    /// The level for a brightness in percent.
    pub fn level(self, brightness: u8) -> u8 {
        match self {
            Self::Steps(levels) => (u16::from(brightness) * u16::from(levels)).div_ceil(100) as u8,
            Self::Duty(_) if brightness == 0 => 0,
            Self::Duty(levels) => {
                let light = u32::from(brightness - 1).pow(2) * u32::from(levels - 1);
                1 + ((light + FULL_LIGHT / 2) / FULL_LIGHT) as u8
            }
        }
    }

    /// How bright a level looks, in percent.
    pub fn brightness(self, level: u8) -> u8 {
        match self {
            Self::Steps(levels) => (u16::from(level) * 100 / u16::from(levels)) as u8,
            Self::Duty(_) if level == 0 => 0,
            Self::Duty(levels) => {
                // Half of the root of four times as much, which rounds it.
                let four_times = 4 * FULL_LIGHT * u32::from(level - 1) / u32::from(levels - 1);
                1 + four_times.isqrt().div_ceil(2) as u8
            }
        }
    }
}
