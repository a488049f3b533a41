//! What a chip holds and what it lights: codes, dots, segments and outputs.

mod bitmap;
mod lights;
mod outputs;
mod segments;

use alloc::vec::Vec;

pub use bitmap::Bitmap;
pub use lights::{Character, Cursor, CursorKind, Lights};
pub use outputs::Outputs;
pub use segments::Segments;

use crate::Chip;

/// The cells of an HD44780's RAM, around which it shifts its picture: one line of them all, or two of half as many.
pub const RING: usize = 80;

/// What a chip should hold, in the chip's own order. A chip ignores the fields that it lacks.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Image {
    /// Whether the display's supply is on. The driver leaves it to its caller to switch that.
    pub powered: bool,
    /// The dimming step from 1, or 0 for dark.
    pub level: u8,
    /// Dot chips: the character codes, by line of RAM and grid.
    pub codes: Vec<Vec<u8>>,
    /// Dot chips: CGRAM. No code refers to a slot that is `None`.
    pub glyphs: Vec<Option<Bitmap>>,
    /// Chips whose glyphs [borrow](crate::description::GlyphCodes::Borrowed) codes: for each slot, the printable ASCII
    /// code to borrow, no two alike. That character shows if the glyph is lost. A slot that has none borrows `~`, `}`
    /// and so on downwards.
    pub stand_ins: Vec<u8>,
    /// Till displays: the [code page](crate::font::RomMap::page).
    pub page: Option<u8>,
    /// For each grid, the SG outputs of a segment chip or the AD outputs of a dot chip.
    pub outputs: Vec<Outputs>,
    /// The ports that are on, the first in bit 0.
    pub ports: u8,
    /// The cursor, for a chip that draws its own.
    pub cursor: Option<Cursor>,
    /// Every output lit whatever the RAM holds, for a chip that has such a lamp test.
    pub all_on: bool,
}

impl Image {
    /// What a chip that holds this image lights.
    pub fn lights(&self) -> Lights {
        if self.level == 0 {
            return Lights { ports: self.ports, ..Lights::default() };
        }
        let character = |code: &u8| match self.glyphs.get(usize::from(*code)) {
            _ if self.all_on => Character::Pattern(Bitmap::from_outputs(Outputs(u64::MAX))),
            Some(glyph) => Character::Pattern(glyph.unwrap_or_default()),
            None => Character::Rom(*code),
        };
        let outputs = |outputs: &Outputs| if self.all_on { Outputs(0b11 << Outputs::AD1) } else { *outputs };
        Lights {
            level: self.level,
            characters: self.codes.iter().map(|row| row.iter().map(character).collect()).collect(),
            outputs: self.outputs.iter().map(outputs).collect(),
            ports: self.ports,
            cursor: self.cursor,
        }
    }

    /// Whether a chip has room for it.
    pub(crate) fn fits(&self, chip: Chip) -> bool {
        let Some(dots) = chip.dots() else { return self.outputs.len() <= chip.max_grids() };
        let lines = self.codes.len();
        let line_length = dots.ram_cells / dots.lines(lines);
        lines <= *dots.ram_lines.end()
            && self.codes.iter().all(|line| line.len() <= line_length)
            && self.outputs.len() <= line_length
            && self.glyphs.len() <= dots.glyph_slots
            && self.cursor.is_none_or(|cursor| cursor.row < lines && cursor.column < line_length)
    }

    /// The codes of a chip that has one line.
    pub(crate) fn first_line(&self) -> &[u8] {
        self.codes.first().map_or(&[], Vec::as_slice)
    }

    /// For each grid of a dot chip, its symbols, with AD1 in bit 0.
    pub(crate) fn symbols(&self) -> Vec<u8> {
        self.outputs.iter().map(|outputs| (outputs.0 >> Outputs::AD1) as u8).collect()
    }

    /// The CGRAM patterns that a chip holding `held` lacks, each with its slot.
    pub(crate) fn new_glyphs(&self, held: Option<&Self>) -> impl Iterator<Item = (u8, Bitmap)> {
        (0..).zip(&self.glyphs).filter_map(move |(slot, want)| {
            let held = held.and_then(|held| held.glyphs.get(usize::from(slot)));
            want.filter(|_| held != Some(want)).map(|want| (slot, want))
        })
    }
}
