//! vfdd drives vacuum fluorescent displays over SPI, GPIO, I2C or a serial port, and shares them between
//! programs over D-Bus, a character device and the LCDproc protocol.
//!
//! This library is the body of the programs `vfdd` and `vfdctl`. Besides their entry points it
//! offers only the chips' [`commands`], which are as fixed as the datasheets.
//! `docs/architecture.md` is the map of the rest.

mod cli;
mod daemon;
mod demo;
mod display;
mod frontend;

pub use ::vfdctl::main as vfdctl;
pub use cli::main as vfdd;

/// Each chip's command set, with its encoding.
pub mod commands {
    /// Futaba's 8-MD-06INKM and 16-SD-13GINK.
    pub mod futaba {
        pub use vfd_drivers::Bitmap;
        pub use vfd_drivers::commands::futaba::Command;
    }

    /// The PT6302.
    pub mod pt6302 {
        pub use vfd_drivers::Bitmap;
        pub use vfd_drivers::commands::pt6302::{Command, Lighting};
    }

    /// The PT6314, and Noritake's CU-U.
    pub mod pt6314 {
        pub use vfd_drivers::commands::hd44780::{Brightness, Command, Direction};
    }

    /// The PT6311, PT6312, PT6313-S, PT6315, PT6315-S, TM1628 and TM1638.
    pub mod segment {
        pub use vfd_drivers::commands::segment::{Command, DataMode};
    }
}

#[cfg(any(test, feature = "internals"))]
#[doc(hidden)]
pub mod internals;
