//! The segment drivers, from the PT6311 to the PT6315-S: one driver and a table of differences.

mod command;
mod driver;
mod parts;

pub use command::{Command, DataMode};
pub(super) use driver::Segment;
pub use parts::{PARTS, Part};

use crate::bus::{BitOrder, SerialTiming, StartTiming};

/// The PT6313-S and PT6315-S datasheets, "Switching characteristic waveform". Assumed for the others.
pub(super) const SERIAL: SerialTiming = SerialTiming {
    order: BitOrder::LsbFirst,
    max_hz: 1_250_000,
    // The limit of the look-alikes from other makers.
    default_hz: 1_000_000,
    byte_gap_ns: 0,
    hold_ns: 1_000,
    deselect_ns: 1_000,
    read_wait_ns: 1_000,
};

/// The same datasheets, "Recommended software flowchart". These chips have no reset pin, but a board may.
pub(super) const START: StartTiming = StartTiming { before_reset_ms: 0, reset_us: 200_000, after_reset_ms: 1 };
