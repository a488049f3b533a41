//! Lines for the user.

use std::fmt::Display;
use std::io::{self, Write};

use vfdd_text::printable;

use super::error::Result;

/// Prints a line. Unlike `println!`, it does not panic when the reader has gone.
pub fn print_line(line: impl Display) -> Result<()> {
    Ok(writeln!(io::stdout(), "{line}")?)
}

pub fn print_error(problem: impl Display) {
    writeln!(io::stderr(), "vfdctl: {}", printable(&problem.to_string())).ok();
}
