//! The part of a chip's description that says how it is wired.

use super::Transports;
use crate::bus::StartTiming;

/// A chip's buses, their timing and its pins.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Interface {
    /// The ways to reach it.
    pub transports: Transports,
    /// Where its answers come out on the serial bus.
    pub read_pin: ReadPin,
    /// What its logic runs on.
    pub supply: Supply,
    /// Whether it can be asked if it is there.
    pub reads_back: bool,
    /// What it needs before its first command.
    pub start: StartTiming,
    /// What its datasheet calls its pins.
    pub pins: PinNames,
}

/// The names of the pins of a serial bus.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct PinNames {
    /// Chip select.
    pub select: &'static str,
    /// The clock.
    pub clock: &'static str,
    /// Data to the chip.
    pub data_in: &'static str,
    /// Data from the chip.
    pub data_out: &'static str,
    /// Reset.
    pub reset: &'static str,
    /// What switches a module's supply, if it has such a pin.
    pub enable: Option<&'static str>,
}

impl PinNames {
    /// Those that most datasheets use.
    pub(crate) const USUAL: Self =
        Self { select: "CS", clock: "CLK", data_in: "DIN", data_out: "DOUT", reset: "RESET", enable: None };
}

/// What a chip's logic runs on, by its datasheet. That is also the level of its answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Supply {
    /// 5 V.
    FiveVolts,
    /// 5 V, though its boards are known to work on 3.3 V.
    RatedFiveVolts,
    /// 3.3 V or 5 V.
    Either,
}

/// Where a chip's answers come out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ReadPin {
    /// It has no data output.
    Never,
    /// On a pin of their own.
    OnDout,
    /// On its one data pin.
    OnDin,
}
