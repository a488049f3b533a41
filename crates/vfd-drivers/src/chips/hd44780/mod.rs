//! Controllers with the instructions of an HD44780, on a serial or a parallel bus.

mod command;
mod cu_u;
mod driver;
mod lcd;
mod pt6314;

pub use command::{Brightness, Command, Direction};
pub use cu_u::{CU_U, CU20045_UW4J};
pub use driver::{Driver, Variant};
pub use lcd::HD44780;
pub use pt6314::PT6314;

use crate::bus::ParallelTiming;
use crate::chips::Chip;
use crate::description::PinNames;

pub const CHIPS: [Chip; 4] = [PT6314, CU_U, CU20045_UW4J, HD44780];

/// That of the VFDs.
const FAST_PARALLEL: ParallelTiming = ParallelTiming { has_i80: true, instruction_us: 0 };

const PINS: PinNames =
    PinNames { select: "STB", clock: "SCK", data_in: "SI/SO", data_out: "SI/SO", reset: "/RESET", enable: None };
