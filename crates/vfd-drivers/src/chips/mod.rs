//! The chips. Each folder is a kind of chip, with its commands, its driver and a description of each chip of the kind.

pub(crate) mod futaba;
pub(crate) mod hd44780;
pub(crate) mod pt6302;
pub(crate) mod segment;
pub(crate) mod till;

use core::fmt;
use core::ops::Deref;

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::OutputPin;
pub use futaba::{FUTABA_8_MD_06INKM, FUTABA_16_SD_13GINK};
pub use hd44780::{CU_U, CU20045_UW4J, HD44780, PT6314};
pub use pt6302::PT6302;
pub use segment::parts::*;
pub use till::{BA63, BA66, CD5220, ESC_POS, LOGIC_CONTROLS};

use crate::Error;
use crate::bus::SerialTiming;
use crate::description::Description;

/// One of the chips. It dereferences to its [`Description`].
#[derive(Clone, Copy)]
pub struct Chip(&'static Description);

impl Chip {
    /// Every chip.
    pub fn all() -> impl Iterator<Item = Self> {
        const KINDS: [&[Chip]; 5] = [&[PT6302], &hd44780::CHIPS, segment::parts::CHIPS, &futaba::CHIPS, &till::CHIPS];
        KINDS.into_iter().flatten().copied()
    }

    /// The chip with this name of its own, in either case.
    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|chip| chip.name.eq_ignore_ascii_case(name))
    }

    /// An SPI clock at which it can be both written and read, if it has SPI.
    pub fn spi_hz(self) -> Option<u32> {
        self.interface.transports.serial.map(|timing| timing.default_hz.min(timing.read_hz))
    }

    pub(crate) fn serial_timing<E>(self) -> Result<SerialTiming, Error<E>> {
        self.interface.transports.serial.ok_or(Error::UnsupportedBus)
    }

    /// Pulses its reset pin, and waits until it is ready. Call this first, if that pin is wired.
    pub fn reset<P: OutputPin>(self, pin: &mut P, delay: &mut impl DelayNs) -> Result<(), P::Error> {
        self.interface.start.reset(pin, delay)
    }

    pub(crate) const fn description(self) -> &'static Description {
        self.0
    }
}

impl Deref for Chip {
    type Target = Description;

    fn deref(&self) -> &Description {
        self.0
    }
}

impl PartialEq for Chip {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Chip {}

/// The name as it is printed on the chip.
impl fmt::Display for Chip {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.name.to_uppercase())
    }
}

impl fmt::Debug for Chip {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name)
    }
}
