#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

pub mod bus;
pub mod chips;
pub mod description;
mod display;
mod driver;
mod error;
pub mod font;
pub mod image;
mod update;

pub use chips::Chip;
pub use description::Size;
pub use display::Display;
pub use driver::{Driver, KeySet, RepairProgress};
pub use error::Error;
pub use image::{Bitmap, Segments};

/// Each chip's command set, with its encoding, for those who want to send their own.
pub mod commands {
    /// Futaba's 8-MD-06INKM and 16-SD-13GINK.
    pub mod futaba {
        pub use crate::chips::futaba::Command;
    }

    /// The PT6314, and Noritake's CU-U.
    pub mod hd44780 {
        pub use crate::chips::hd44780::{Brightness, Command, Direction};
    }

    /// The PT6302.
    pub mod pt6302 {
        pub use crate::chips::pt6302::{Command, Lighting};
    }

    /// The segment drivers, such as the PT6311 and the TM1638.
    pub mod segment {
        pub use crate::chips::segment::{Command, DataMode};
    }
}
