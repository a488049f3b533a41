//! What the commands share: finding the daemon and its displays, screens, input, output and errors.

pub mod client;
mod error;
mod global_options;
pub mod input;
mod output;
mod presses;
pub mod screens;
pub mod search;
pub mod sheet;
pub mod unit;
pub mod values;

pub use client::{Client, default_display};
pub use error::{Error, Result};
pub use global_options::GlobalOptions;
pub use output::{print_error, print_line};
pub use presses::presses;
pub use search::Purpose;
