use super::Bitmap;

/// What a chip drives onto its glass, in the chip's own order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lights {
    /// The dimming step, from 1. At 0 the glass is dark and the other fields but `ports` are empty.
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

/// What a glass has for a cursor.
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

/// A set of one grid's outputs: SG1 is bit 0, and a dot chip's symbols AD1 and AD2 follow its 35 dots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Outputs(pub u64);

impl Outputs {
    /// The index of AD1.
    pub const AD1: usize = 35;

    /// The first `count` outputs.
    pub fn first(count: usize) -> Self {
        (0..count).collect()
    }

    /// Whether the output with this index is in the set.
    pub fn has(self, index: usize) -> bool {
        self.0 >> index & 1 != 0
    }

    /// The indices in the set, from the lowest.
    pub fn iter(self) -> impl Iterator<Item = usize> {
        (0..u64::BITS as usize).filter(move |index| self.has(*index))
    }

    /// Adds the output with this index.
    pub fn insert(&mut self, index: usize) {
        self.0 |= 1 << index;
    }
}

impl FromIterator<usize> for Outputs {
    fn from_iter<I: IntoIterator<Item = usize>>(indices: I) -> Self {
        Self(indices.into_iter().fold(0, |bits, index| bits | 1 << index))
    }
}
