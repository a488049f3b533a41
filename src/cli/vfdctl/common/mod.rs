//! What the commands share: finding the daemon and its displays, screens, input, output and errors.

mod choice;
pub mod client;
mod error;
pub mod input;
mod output;
mod presses;
pub mod screens;
pub mod search;
pub mod sheet;
pub mod unit;
pub mod values;

pub use choice::Choice;
pub use client::{Client, default_display};
pub use error::{Error, Result};
pub use output::{complain, say};
pub use presses::presses;
pub use search::Purpose;
