//! The PT6302: 9 to 16 grids of 35 dots and two symbols. It is write-only.

mod command;
mod driver;

pub use command::{Command, Lighting};
pub(super) use driver::Pt6302;

use crate::bus::{BitOrder, SerialTiming, StartTiming};

/// The chip scans at least this many grids, even on shorter glass.
pub const MIN_DIGITS: usize = 9;
/// The chip scans at most this many grids.
pub const MAX_DIGITS: usize = 16;

/// Datasheet V2.1, "AC characteristics".
pub(super) const SERIAL: SerialTiming = SerialTiming {
    order: BitOrder::LsbFirst,
    max_hz: 1_000_000,
    default_hz: 1_000_000,
    byte_gap_ns: 8_000,
    hold_ns: 16_000,
    deselect_ns: 300,
    read_wait_ns: 0,
};

/// The datasheet asks for 200 µs. These are what drivers for real modules wait, and cover an RC reset.
pub(super) const START: StartTiming = StartTiming { before_reset_ms: 0, reset_us: 20_000, after_reset_ms: 10 };
