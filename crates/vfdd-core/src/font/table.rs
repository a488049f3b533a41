//! The line format that the font files share with the ROM maps.

pub use vfd_drivers::font::{lines, token};

/// The characters of a line of tokens.
pub fn tokens(line: &str) -> impl Iterator<Item = char> {
    line.split_whitespace().filter_map(token)
}
