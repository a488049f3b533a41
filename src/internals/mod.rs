//! What this package's tests, benchmark, fuzz targets and manual pages need from inside it.
//! None of it is a stable interface.

pub mod fuzz;
#[cfg(test)]
mod property;
mod rig;
mod trace;

use clap::CommandFactory;
#[cfg(test)]
pub(crate) use property::for_any;
pub use rig::{CHIPS, Rig, SPI, every_glass, every_wiring, join};
pub use trace::Replay;

pub use crate::api::{WirePicture, from_wire};
pub use crate::config::{Config, DisplayConfig};
pub use crate::panel::{DigitKind, Output, Panel};
pub use crate::picture::{Picture, digit_art};
pub use crate::toml_reader::Document;
pub use vfd_drivers::Chip;
pub use vfd_drivers::Segments;

/// The command lines of the two programs.
pub fn command_lines() -> [clap::Command; 2] {
    [crate::cli::vfdd::Arguments::command(), crate::cli::vfdctl::Arguments::command()]
}

/// The display whose table has these lines. It panics if they are bad.
pub fn display(table: &str) -> DisplayConfig {
    let config = Config::read(&Document::new("test.toml", format!("[display.test]\n{table}")), "".as_ref());
    config.unwrap_or_else(|error| panic!("{error}")).displays.remove(0)
}
