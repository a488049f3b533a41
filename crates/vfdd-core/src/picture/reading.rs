//! Reading a picture back as text.

use vfd_drivers::{Bitmap, Segments};

use super::{Picture, PictureCell, Viewer};
use crate::font::{self, REPLACEMENT};
use crate::panel::{Digit, DigitKind};
use crate::screen::{Cell, Frame, spell};

impl Viewer<'_> {
    /// The text that `picture` shows. Where several characters look like a cell, as O and 0 may,
    /// the one in `sent` is named if it is among them. A shape that is no character reads as U+FFFD.
    pub fn read(&self, picture: &Picture, sent: &Frame) -> Vec<String> {
        let row = |(index, (tiles, digits)): (usize, (&Vec<PictureCell>, &Vec<Digit>))| {
            let hints = (0..)
                .map(|column| sent.rows.get(index).and_then(|row| row.get(column)).copied().unwrap_or(Cell::BLANK));
            let cells = tiles
                .iter()
                .zip(digits)
                .zip(hints)
                .map(|((tile, digit), hint)| self.read_cell(tile, digit, hint, sent));
            spell(&cells.collect::<Vec<_>>())
        };
        picture.rows.iter().zip(&self.panel.rows).enumerate().map(row).collect()
    }

    fn read_cell(&self, tile: &PictureCell, digit: &Digit, hint: Cell, sent: &Frame) -> Cell {
        let marks = hint.mark.into_iter().chain([hint.symbol, '.', ':']);
        let mark = marks.into_iter().find(|mark| tile.lit.meets(Cell::mark_for(*mark)));
        let symbol = match digit.face {
            DigitKind::Dots { .. } if sent.glyphs.get(&hint.symbol) == Some(&tile.dots) => Some(hint.symbol),
            DigitKind::Dots { .. } => self.read_dots(tile.dots, hint.symbol),
            DigitKind::Segments(_) if mark == Some(hint.symbol) && tile.lit.unmarked() == Segments::NONE => {
                return hint;
            }
            DigitKind::Segments(font) => [hint.symbol]
                .into_iter()
                .chain(font.characters())
                .find(|c| digit.lit_by(digit.shape(font, *c)).unmarked() == tile.lit.unmarked()),
        };
        Cell { symbol: symbol.unwrap_or(REPLACEMENT), mark }
    }

    fn read_dots(&self, dots: Bitmap, hint: char) -> Option<char> {
        // The cursor's line may lie under the character, or across its last row.
        let top = self.rom.top;
        let underlined = dots.rows()[7] == 0x1F;
        let glyph = Bitmap::from_fn(|x, y| y < 7 && dots.dot(x, y + top));
        let rows = if underlined { 7 - top } else { 7 };
        let looks_right = |known: Bitmap| known.rows()[..rows] == glyph.rows()[..rows];
        font::alike(hint).filter_map(font::dots).any(looks_right).then_some(hint).or_else(|| font::read_dots(glyph))
    }
}
