use alloc::vec::Vec;

use super::{Bitmap, Outputs};

/// What a chip drives onto its display, in the chip's own order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lights {
    /// The dimming step, from 1. At 0 the display is dark and the other fields but `ports` are empty.
    pub level: u8,
    /// A dot chip's cells, by line of RAM and grid.
    pub characters: Vec<Vec<Character>>,
    /// For each grid, the outputs that are driven one by one.
    pub outputs: Vec<Outputs>,
    /// The ports that are on, the first in bit 0.
    pub ports: u8,
    /// The chip's own cursor.
    pub cursor: Option<Cursor>,
}

/// What one cell of a dot chip shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Character {
    /// The ROM's glyph with this code.
    Rom(u8),
    /// A pattern from CGRAM.
    Pattern(Bitmap),
    /// This character, from whichever code page was in force when it was written.
    Letter(char),
}

/// Where a cursor stands and how it looks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cursor {
    /// From 0.
    pub row: usize,
    /// From 0.
    pub column: usize,
    /// A steady line under the cell.
    pub underline: bool,
    /// A block that blinks over the cell.
    pub blink: bool,
}

impl Cursor {
    /// This cursor, unless it has neither a line nor a block.
    pub fn if_visible(self) -> Option<Self> {
        (self.underline || self.blink).then_some(self)
    }
}

/// What a display has for a cursor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CursorKind {
    /// Nothing, so a character stands in for it.
    #[default]
    None,
    /// A line under each cell, on the output AD1. A character stands in for the block.
    Underline,
    /// The chip draws the line and blinks the block.
    Own,
}
