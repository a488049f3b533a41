//! What is printed on a display, and which output lights it.

mod built_in;
mod claims;
mod digit_place;
mod file;
mod keys;
mod output;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};

pub use built_in::{built_in, built_in_names};
pub use digit_place::Lane;
pub use keys::{KeyPosition, read_key_name};
pub use output::Output;
use vfd_drivers::description::Cells;
use vfd_drivers::image::{CursorKind, Outputs};
use vfd_drivers::{Chip, Segments, Size};

use crate::font::SegmentFont;

/// A display and its wiring to the chip.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Panel {
    /// How many grids the chip scans.
    pub grids: usize,
    /// The cells of the text, in reading order. There is at least one, and the rows are equally long.
    pub rows: Vec<Vec<Digit>>,
    /// Groups of digits apart from the text, such as a clock.
    pub fields: BTreeMap<String, Vec<Digit>>,
    /// Whatever else can be lit, by name.
    pub icons: BTreeMap<String, Icon>,
    /// The names of the keys.
    pub keys: BTreeMap<KeyPosition, String>,
    /// What it has for a cursor.
    pub cursor: CursorKind,
    /// The characters that the chip's ROM has and our own font lacks.
    pub rom_only_characters: BTreeSet<char>,
}

/// A place for one character.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Digit {
    /// How it forms the character.
    pub face: DigitKind,
    /// Which output lights which segments and marks.
    pub wires: Vec<(Segments, Output)>,
}

/// How a digit forms a character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DigitKind {
    /// From dots, after the code at this place in the chip's RAM.
    Dots {
        /// The line of RAM, from 0.
        row: usize,
        /// From 0.
        grid: usize,
    },
    /// From segments.
    Segments(SegmentFont),
}

/// A symbol on the display.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Icon {
    /// Its parts; for a spinner, its sectors clockwise.
    pub outputs: Vec<Output>,
    /// Whether it turns while it is lit.
    pub spins: bool,
}

impl Digit {
    /// The segments and marks that it has.
    pub fn segments(&self) -> Segments {
        self.wires.iter().map(|(segments, _)| *segments).collect()
    }

    /// The segments that come on when those of `shape` are asked for.
    pub fn lit_by(&self, shape: Segments) -> Segments {
        self.wires.iter().map(|(segments, _)| *segments).filter(|wire| wire.meets(shape)).collect()
    }

    /// The shape of `c` in `font`, or in a coarser font where this digit makes that better.
    pub fn shape(&self, font: SegmentFont, c: char) -> Segments {
        let flaws = |shape: &Segments| {
            let (wanted, lit) = (shape.without(Segments::CENTRE), self.lit_by(*shape).without(Segments::CENTRE));
            // A segment that is tied to a wanted one may come along, unless that doubles the shape.
            let is_swamped = lit.without(wanted).count() >= wanted.count();
            (wanted.without(lit).count(), is_swamped)
        };
        font.and_coarser().map(|font| font.segments(c)).min_by_key(flaws).unwrap_or_default()
    }
}

impl Panel {
    /// The display that a chip is taken to have when no panel file says otherwise.
    ///
    /// A segment chip gets seven-segment digits, with segments a to g on SG1 to SG7 and the point on SG8.
    pub fn plain(chip: Chip, columns: usize, rows: usize) -> Self {
        let size = Size { columns, rows };
        let digit = |row, column| match &chip.cells {
            Cells::Dots(dots) => {
                let (line, start) = dots.row_start(row, size);
                Digit { face: DigitKind::Dots { row: line, grid: start + column }, wires: Vec::new() }
            }
            Cells::Segments(_) => {
                let segments = ["a", "b", "c", "d", "e", "f", "g", "point"].into_iter().filter_map(Segments::named);
                let wires = segments.zip((0..).map(|index| Output::Grid { grid: column, index }));
                Digit { face: DigitKind::Segments(SegmentFont::Seven), wires: wires.collect() }
            }
        };
        let symbols = Outputs::AD1..Outputs::AD1 + chip.dots().map_or(0, |dots| dots.symbols);
        let symbols = (0..columns).flat_map(|grid| symbols.clone().map(move |index| Output::Grid { grid, index }));
        Self {
            grids: chip.dots().map_or(0, |dots| dots.row_start(rows - 1, size).1) + columns,
            rows: (0..rows).map(|row| (0..columns).map(|column| digit(row, column)).collect()).collect(),
            icons: symbols.map(|output| (output.to_string(), Icon { outputs: vec![output], spins: false })).collect(),
            cursor: chip.dots().map_or(CursorKind::None, |dots| dots.cursor),
            ..Self::default()
        }
    }

    /// Turns each row around, for a board on which the first grid is the rightmost.
    pub fn reverse(&mut self) {
        for row in &mut self.rows {
            row.reverse();
        }
    }

    /// How many cells a row has.
    pub fn columns(&self) -> usize {
        self.rows.first().map_or(0, Vec::len)
    }

    /// Whether the text is formed from dots.
    pub fn has_dots(&self) -> bool {
        self.rows.iter().flatten().any(|digit| matches!(digit.face, DigitKind::Dots { .. }))
    }
}
