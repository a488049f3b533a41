//! The PT6314: an HD44780-style controller for up to 40x2 or 80x1 cells of 5x8 dots.

mod command;
mod driver;
mod serial;

pub use command::{Brightness, Command, Direction};
pub(super) use driver::Pt6314;

use crate::bus::{BitOrder, SerialTiming, StartTiming};

/// How many cells DDRAM holds, in one row or split between two.
pub const CELLS: usize = 80;

/// Datasheet V1.5, section 11.3. Its table prints the read wait as 1 ns; its figure has the right 1 µs.
pub(super) const SERIAL: SerialTiming = SerialTiming {
    order: BitOrder::MsbFirst,
    max_hz: 2_000_000,
    // An HT16514 below 4.5 V allows only 1 MHz, and needs 750 ns where the PT6314 needs 500.
    default_hz: 1_000_000,
    byte_gap_ns: 0,
    hold_ns: 750,
    deselect_ns: 750,
    read_wait_ns: 1_000,
};

/// The datasheet asks for 100 µs after power, and drivers for real modules wait 50 to 100 ms.
///
/// While reset is low, every grid and segment is driven at once. So the pulse is only as long as a
/// level shifter and a capacitor on the pin need; the chip itself needs 500 ns.
pub(super) const START: StartTiming = StartTiming { before_reset_ms: 50, reset_us: 50, after_reset_ms: 50 };
