//! vfdd drives vacuum fluorescent displays with Princeton controllers, and shares them between
//! programs over D-Bus, a character device and the LCDproc protocol.
//!
//! This library is the body of the programs `vfdd` and `vfdctl`. Besides their entry points it
//! offers only the chips' [`commands`], which are as fixed as the datasheets.
//! `docs/architecture.md` is the map of the rest.

// Each module uses only those above it.
mod text;

mod glass;

mod bus;
mod document;
mod font;

mod chip;
mod sim;

mod keys;
mod panel;

mod screen;

mod picture;
mod render;

mod api;
mod config;

mod display;

mod frontend;

mod console;
mod daemon;

mod demo;

mod cli;

pub use cli::vfdctl::main as vfdctl;
pub use cli::vfdd::main as vfdd;

/// Each chip's command set, with its encoding.
pub mod commands {
    /// The PT6302.
    pub mod pt6302 {
        pub use crate::chip::pt6302::{Command, Lighting};
        pub use crate::glass::Bitmap;
    }

    /// The PT6314.
    pub mod pt6314 {
        pub use crate::chip::pt6314::{Brightness, Command, Direction};
    }

    /// The PT6311, PT6312, PT6313-S, PT6315 and PT6315-S.
    pub mod segment {
        pub use crate::chip::segment::{Command, DataMode};
    }
}

#[cfg(any(test, feature = "internals"))]
#[doc(hidden)]
pub mod internals;
