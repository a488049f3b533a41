//! The part of a chip's description that says what it can draw.

use core::ops::RangeInclusive;

use crate::font::RomMap;
use crate::image::{CursorKind, Outputs};

/// The cells of a display.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    /// How many a row has.
    pub columns: usize,
    /// How many rows there are.
    pub rows: usize,
}

/// How a chip forms characters.
pub enum Cells {
    /// From codes, with a ROM and a few patterns of ours.
    Dots(Dots),
    /// It does not: each output of each grid is a bit of its RAM.
    Segments(SegmentOutputs),
}

/// A chip with cells of dots.
#[non_exhaustive]
pub struct Dots {
    /// The most rows of text.
    pub most_rows: usize,
    /// The fewest columns.
    pub least_columns: usize,
    /// How many codes its RAM holds.
    pub ram_cells: usize,
    /// Into how many lines of equal length it can divide them.
    pub ram_lines: RangeInclusive<usize>,
    /// Whether a third and a fourth row start where the text of the first two ends, and not halfway along the line.
    pub has_packed_rows: bool,
    /// It scans at least this many grids, even on a shorter display.
    pub least_grids: usize,
    /// How many rows of dots a pattern has.
    pub height: usize,
    /// How many patterns its CGRAM holds. Their codes start at 0.
    pub glyph_slots: usize,
    /// Which codes show those patterns on the bus.
    pub glyph_codes: GlyphCodes,
    /// Whether some models keep the patterns in EEPROM, which each change wears.
    pub glyphs_may_wear: bool,
    /// The codes below this one all show CGRAM.
    pub first_rom_code: u8,
    /// The ROMs that it is made with. The first is the usual one.
    pub roms: &'static [RomMap],
    /// How many outputs each grid has beside its dots, from AD1 on.
    pub symbols: usize,
    /// What it has for a cursor.
    pub cursor: CursorKind,
    /// Whether a command lights every output.
    pub has_lamp_test: bool,
    /// Whether its display may have segments and icons in place of some cells.
    pub takes_panel: bool,
}

/// How a chip is told to show a pattern of ours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GlyphCodes {
    /// By the number of its slot.
    Slots,
    /// By the code of a character, which stays available too. See [`Image::stand_ins`](crate::image::Image::stand_ins).
    Borrowed,
    /// By these codes, one for each slot. Once that slot has been used, the ROM's character is lost until a reset.
    Replaced(&'static [u8]),
}

impl Dots {
    /// Into how many lines its RAM is divided for so many rows.
    pub fn lines(&self, rows: usize) -> usize {
        rows.clamp(*self.ram_lines.start(), *self.ram_lines.end())
    }

    pub(super) fn most_columns(&self, rows: usize) -> usize {
        let lines = self.lines(rows);
        self.ram_cells / lines / rows.div_ceil(lines).max(1)
    }

    /// The line of RAM that a row shows, and the cell at which it starts there. Where there are more
    /// rows than lines, the lower rows carry on from the upper ones.
    pub fn row_start(&self, row: usize, Size { columns, rows }: Size) -> (usize, usize) {
        let lines = self.lines(rows);
        let stride = if self.has_packed_rows { columns } else { self.most_columns(rows) };
        (row % lines, row / lines * stride)
    }
}

/// A chip that drives segments.
#[non_exhaustive]
pub struct SegmentOutputs {
    /// From the fewest grids to the most.
    pub modes: &'static [Mode],
    /// The number of an SG output that its pins skip.
    pub absent: Option<usize>,
    /// Whether it drives LEDs, whose digits may lie along its SG outputs as well as along its grids.
    pub for_leds: bool,
}

/// One way of dividing the pins that may be a grid or a segment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mode {
    pub(crate) code: u8,
    /// How many grids are scanned.
    pub grids: usize,
    /// The last SG output that is left.
    pub segments: usize,
}

impl SegmentOutputs {
    /// Whether a command chooses among its modes.
    pub fn has_choice_of_mode(&self) -> bool {
        self.modes.len() > 1
    }

    /// The mode with the fewest grids that has at least `grids`, or else the one with the most.
    pub fn mode(&self, grids: usize) -> Mode {
        let enough = self.modes.iter().find(|mode| mode.grids >= grids);
        *enough.unwrap_or(&self.modes[self.modes.len() - 1])
    }

    pub(super) fn outputs(&self, grids: usize) -> Outputs {
        (0..self.mode(grids).segments).filter(|index| Some(index + 1) != self.absent).collect()
    }
}
