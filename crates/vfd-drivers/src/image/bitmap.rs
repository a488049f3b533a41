use super::Outputs;

/// The dots of one cell: eight rows from the top, each five bits wide with bit 4 on the left.
///
/// Most displays have seven rows; the eighth is the cursor's line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bitmap([u8; 8]);

impl Bitmap {
    /// Dots in a row.
    pub const WIDTH: usize = 5;
    /// Nothing lit.
    pub const BLANK: Self = Self([0; 8]);
    /// Everything lit.
    pub const SOLID: Self = Self([0x1F; 8]);

    /// Takes up to eight rows from the top, and the low five bits of each.
    pub fn new(rows: &[u8]) -> Self {
        Self(core::array::from_fn(|y| rows.get(y).map_or(0, |row| row & 0x1F)))
    }

    /// Lights the dots for which `lit(x, y)` holds.
    pub fn from_fn(lit: impl Fn(usize, usize) -> bool) -> Self {
        Self(core::array::from_fn(|y| (0..Self::WIDTH).fold(0, |row, x| row << 1 | u8::from(lit(x, y)))))
    }

    /// The rows from the top.
    pub fn rows(self) -> [u8; 8] {
        self.0
    }

    /// Whether the dot `x` from the left and `y` from the top is lit. Outside the cell, none is.
    pub fn dot(self, x: usize, y: usize) -> bool {
        x < Self::WIDTH && self.0.get(y).is_some_and(|row| row & 0x10 >> x != 0)
    }

    /// The columns of the top seven rows, from the left, each with its top dot in bit 0.
    pub(crate) fn columns(self) -> [u8; Self::WIDTH] {
        core::array::from_fn(|x| (0..7).fold(0, |bits, y| bits | u8::from(self.dot(x, y)) << y))
    }

    /// The same picture, `rows` further down.
    pub fn lowered(self, rows: usize) -> Self {
        Self(core::array::from_fn(|y| y.checked_sub(rows).map_or(0, |from| self.0[from])))
    }

    /// The same picture, with nothing lit below its first `height` rows.
    pub fn cut_to(self, height: usize) -> Self {
        Self::new(&self.0[..height.min(8)])
    }

    /// The pattern that drives these outputs of a dot chip, which are numbered row by row.
    pub fn from_outputs(outputs: Outputs) -> Self {
        Self::from_fn(|x, y| y < 7 && outputs.has(y * Self::WIDTH + x))
    }

    /// The inverse of [`Self::from_outputs`].
    pub fn outputs(self) -> Outputs {
        let row = |row: &u8| u64::from(row.reverse_bits() >> (8 - Self::WIDTH));
        Outputs(self.0[..7].iter().rev().fold(0, |outputs, dots| outputs << Self::WIDTH | row(dots)))
    }
}
