//! Lines for the user.

use std::fmt::Display;
use std::io::{self, Write};

use vfdd_text::printable;

/// Prints a line. Unlike `println!`, it does not panic when the reader has gone.
pub fn print_line(line: impl Display) -> io::Result<()> {
    writeln!(io::stdout(), "{line}")
}

/// Prints a line on standard error, as `vfdctl`.
pub fn print_error(problem: impl Display) {
    writeln!(io::stderr(), "vfdctl: {}", printable(&problem.to_string())).ok();
}
