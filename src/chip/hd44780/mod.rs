//! Controllers with the instructions of an HD44780, on a serial or a parallel bus.

mod command;
mod driver;
mod pt6314;
mod serial;

pub use command::{Brightness, Command, Direction};

use super::description::Description;

pub(super) static CHIPS: [Description; 1] = [pt6314::PT6314];
