//! The segment drivers: one driver, and a table of what sets each apart.

mod command;
mod driver;
mod layout;
mod parts;

pub use command::{Command, DataMode};
pub(super) use parts::CHIPS;
