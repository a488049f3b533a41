//! The chips' bus interfaces: they turn edges into bytes, and check the time between edges.

mod backpack;
mod parallel;
mod serial;

pub use backpack::{Expander, ExpanderLevels};
pub use parallel::{ParallelPin, ParallelPort, Pulse};
pub use serial::SerialPort;
