//! What this package's fuzz targets and manual pages need from inside it. None of it is a stable interface.

pub mod fuzz;

use clap::CommandFactory;

/// The command lines of the two programs.
pub fn command_lines() -> [clap::Command; 2] {
    [crate::cli::Arguments::command(), ::vfdctl::Arguments::command()]
}
