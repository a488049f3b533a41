//! The segment drivers: one driver, and a table of what sets each apart.

mod command;
mod driver;
mod layout;
pub mod parts;

pub use command::{Command, DataMode};
pub use driver::Driver;
pub use layout::Layout;
