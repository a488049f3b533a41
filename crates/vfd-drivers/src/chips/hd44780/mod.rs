//! Controllers with the instructions of an HD44780, on a serial or a parallel bus.

mod command;
mod cu_u;
mod driver;
mod pt6314;

pub use command::{Brightness, Command, Direction};
pub use cu_u::{CU_U, CU20045_UW4J};
pub use driver::{Driver, Variant};
pub use pt6314::PT6314;

use crate::chips::Chip;
use crate::description::PinNames;

pub const CHIPS: [Chip; 3] = [PT6314, CU_U, CU20045_UW4J];

const PINS: PinNames =
    PinNames { select: "STB", clock: "SCK", data_in: "SI/SO", data_out: "SI/SO", reset: "/RESET", enable: None };
