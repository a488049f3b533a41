//! Controllers with the instructions of an HD44780, on a serial or a parallel bus.

mod command;
mod cu_u;
mod driver;
mod pt6314;
mod serial;

pub use command::{Brightness, Command, Direction};

use super::description::Description;

pub(super) static CHIPS: [Description; 3] = [pt6314::PT6314, cu_u::CU_U, cu_u::CU20045_UW4J];
