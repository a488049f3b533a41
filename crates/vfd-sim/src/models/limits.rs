//! The timing that a chip asks of its bus.

use crate::rules::Nanos;

/// A datasheet's minima, but for `output_delay`, which is a maximum.
pub struct SerialLimits {
    pub lsb_first: bool,
    pub clock_cycle: Nanos,
    pub clock_pulse: Nanos,
    pub data_setup: Nanos,
    pub data_hold: Nanos,
    pub select_setup: Nanos,
    pub select_hold: Nanos,
    pub deselect: Nanos,
    pub byte_gap: Nanos,
    pub read_wait: Nanos,
    pub output_delay: Nanos,
}

/// A datasheet's minima, but for `output_delay`, which is a maximum.
#[derive(Clone, Copy, Default)]
pub struct ParallelLimits {
    pub cycle: Nanos,
    pub write_pulse: Nanos,
    pub read_pulse: Nanos,
    pub idle: Nanos,
    pub address_setup: Nanos,
    pub address_hold: Nanos,
    pub data_setup: Nanos,
    pub data_hold: Nanos,
    pub output_delay: Nanos,
}
