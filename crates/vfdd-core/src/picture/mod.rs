//! The display as the eye sees it, and ways to draw that.

mod dbus_form;
mod reading;
mod svg;
mod terminal;

use std::collections::BTreeMap;

pub use dbus_form::{WirePicture, from_wire, to_wire};
pub use svg::svg;
pub use terminal::{TerminalStyle, digit_art, draw};
use vfd_drivers::image::{Character, CursorKind, Lights, Outputs};
use vfd_drivers::{Bitmap, Chip, Segments};

use crate::font::{REPLACEMENT, Rom, dots};
use crate::panel::{Digit, DigitKind, Output, Panel};

/// What is lit on a display, in reading order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Picture {
    /// The chip's dimming step, as a percentage of its highest.
    pub brightness: u8,
    /// The text.
    pub rows: Vec<Vec<PictureCell>>,
    /// The groups of digits apart from the text.
    pub fields: BTreeMap<String, Vec<PictureCell>>,
    /// Each icon, and whether any of it is lit.
    pub icons: BTreeMap<String, bool>,
}

/// One digit of a picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PictureCell {
    /// How many rows of dots it has: 7, 8, or 0 for a digit of segments.
    pub dot_rows: u8,
    /// The lit dots.
    pub dots: Bitmap,
    /// The segments and marks that it has.
    pub segments: Segments,
    /// Those that are lit.
    pub lit: Segments,
    /// Whether the chip blinks a block over it.
    pub blinks: bool,
}

/// What it takes to tell how a chip's outputs look.
#[derive(Clone, Copy)]
pub struct Viewer<'a> {
    /// The chip.
    pub chip: Chip,
    /// Its display.
    pub panel: &'a Panel,
    /// Its ROM, whose characters are drawn in our own font.
    pub rom: &'a Rom,
}

impl Viewer<'_> {
    /// How the display looks while the chip drives `lights`.
    pub fn picture(&self, lights: &Lights) -> Picture {
        let tiles = |digits: &Vec<Digit>| digits.iter().map(|digit| self.tile(digit, lights)).collect();
        let any_lit = |outputs: &[Output]| outputs.iter().any(|output| self.is_lit(*output, lights));
        Picture {
            brightness: self.chip.dimming.brightness(lights.level),
            rows: self.panel.rows.iter().map(tiles).collect(),
            fields: self.panel.fields.iter().map(|(name, digits)| (name.clone(), tiles(digits))).collect(),
            icons: self.panel.icons.iter().map(|(name, icon)| (name.clone(), any_lit(&icon.outputs))).collect(),
        }
    }

    /// The outputs that `lights` drive on a grid, be it one by one or as a pattern of dots.
    pub fn outputs(&self, grid: usize, lights: &Lights) -> Outputs {
        Outputs(lights.outputs.get(grid).map_or(0, |outputs| outputs.0) | self.dots(0, grid, lights).outputs().0)
    }

    /// Whether `lights` drive this output.
    pub fn is_lit(&self, output: Output, lights: &Lights) -> bool {
        match output {
            Output::Led(led) => lights.ports >> led & 1 != 0,
            Output::Grid { grid, index } => self.outputs(grid, lights).has(index),
        }
    }

    fn dots(&self, row: usize, grid: usize, lights: &Lights) -> Bitmap {
        match lights.characters.get(row).and_then(|row| row.get(grid)) {
            Some(Character::Pattern(bitmap)) => *bitmap,
            Some(Character::Rom(code)) => self.rom.shape(*code),
            Some(Character::Letter(letter)) => dots(*letter).or_else(|| dots(REPLACEMENT)).unwrap_or_default(),
            None => Bitmap::BLANK,
        }
    }

    fn tile(&self, digit: &Digit, lights: &Lights) -> PictureCell {
        let lit = digit
            .wires
            .iter()
            .filter(|(_, output)| self.is_lit(*output, lights))
            .map(|(segments, _)| *segments)
            .collect();
        let tile = PictureCell { segments: digit.segments(), lit, ..PictureCell::default() };
        let DigitKind::Dots { row, grid } = digit.face else { return tile };
        let cursor = lights.cursor.filter(|cursor| (cursor.row, cursor.column) == (row, grid)).unwrap_or_default();
        let dots = self.dots(row, grid, lights);
        let has_line = self.panel.cursor == CursorKind::Underline && self.is_lit(Output::underline(grid), lights);
        PictureCell {
            dot_rows: if self.panel.cursor == CursorKind::None { 7 } else { 8 },
            dots: if cursor.underline || has_line { Bitmap::from_fn(|x, y| y == 7 || dots.dot(x, y)) } else { dots },
            blinks: cursor.blink,
            ..tile
        }
    }
}
