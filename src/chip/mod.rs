//! The controllers: a description of each, their commands, and drivers that take a chip from one state to another.
//!
//! Each folder is a kind of chip. No code outside this module and the models knows a chip by name.

mod catalogue;
mod cells;
mod connection;
mod description;
mod driver;
pub mod futaba;
pub mod hd44780;
mod image;
mod interface;
mod marking;
pub mod pt6302;
pub mod segment;
#[cfg(test)]
mod tests;

pub use catalogue::Chip;
pub use cells::{Cells, Dots, Size};
pub use connection::ChipConnection;
pub use description::BusKind;
pub use driver::KeySet;
pub use image::Image;
pub use interface::{ReadPin, Supply};
pub use marking::Marking;
