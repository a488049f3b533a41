//! One row of a screen's text.

use std::iter::repeat_n;
use std::sync::Arc;
use std::time::Duration;

use super::cell::{fits, lay};
use super::{Align, Cell, Overflow, Style, Typeface, spell};
use crate::panel::Digit;

/// The blanks between the end of looping text and its start.
const GAP: usize = 3;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Row {
    /// As it was given.
    pub text: Arc<str>,
    pub cells: Arc<[Cell]>,
    /// Set once cells have been written by column, after which alignment must not move them.
    pub pinned: bool,
}

impl Row {
    pub fn new(text: &str, face: Typeface) -> Self {
        let mut cells = face.cells(text);
        // Padding is no reason to scroll.
        if !fits(&cells, face.digits) {
            cells.truncate(trimmed(&cells).len());
        }
        Self { text: text.into(), cells: cells.into(), pinned: false }
    }

    pub fn pinned(cells: &[Cell]) -> Self {
        let cells = trimmed(cells);
        Self { text: spell(cells).into(), cells: cells.into(), pinned: true }
    }

    /// The same text, for digits that can now show other characters.
    pub fn reset_in(&self, face: Typeface) -> Self {
        Self { pinned: self.pinned, ..Self::new(&self.text, face) }
    }

    /// The blanks that alignment puts before the text.
    pub fn indent(&self, align: Align, digits: &[Digit]) -> usize {
        if self.pinned || align == Align::Left {
            return 0;
        }
        let room = (0..=digits.len()).rfind(|indent| fits(&self.cells, &digits[*indent..])).unwrap_or(0);
        if align == Align::Right {
            return room;
        }
        // Off centre is better than a time whose colons miss those of the glass.
        let taken = |indent: usize| lay(self.cells.iter().copied(), &digits[indent..]).0.len();
        (0..=room)
            .filter(|indent| fits(&self.cells, &digits[*indent..]))
            .min_by_key(|indent| (taken(*indent), indent.abs_diff(room / 2)))
            .unwrap_or(0)
    }

    /// How many cells the text has to move before its end shows.
    pub fn overhang(&self, align: Align, digits: &[Digit]) -> usize {
        // Marks may find their digits only with the indent.
        if digits.is_empty() || fits(&self.cells, &digits[self.indent(align, digits)..]) {
            return 0;
        }
        let least = self.cells.len().saturating_sub(digits.len());
        (least..self.cells.len()).find(|start| fits(&self.cells[*start..], digits)).unwrap_or(least)
    }

    /// The farthest that the text scrolls.
    pub fn last(&self, style: Style, digits: &[Digit]) -> usize {
        match self.overhang(style.align, digits) {
            1.. if style.motion.overflow == Overflow::Loop => self.cells.len() + GAP - 1,
            overhang => overhang,
        }
    }

    /// What `digits` show after `elapsed`, and for how much longer.
    pub fn paint(&self, style: Style, digits: &[Digit], elapsed: Duration) -> (Vec<Cell>, Option<Duration>) {
        let last = self.last(style, digits);
        let period = (last > 0 && style.motion.overflow == Overflow::Loop).then_some(last + 1);
        let (offset, remaining) = style.motion.position(last, elapsed);
        let indent = repeat_n(Cell::BLANK, self.indent(style.align, digits));
        let (mut laid, _) = lay(indent.chain(scrolled(&self.cells, offset, period)), digits);
        laid.resize(digits.len(), Cell::BLANK);
        (laid, remaining)
    }
}

/// `cells` from `offset` on. With a `period` they repeat, with blanks to make it up.
pub fn scrolled(cells: &[Cell], offset: usize, period: Option<usize>) -> impl Iterator<Item = Cell> {
    (offset..).map_while(move |at| match period {
        Some(period) => Some(cells.get(at % period).copied().unwrap_or(Cell::BLANK)),
        None => cells.get(at).copied(),
    })
}

fn trimmed(cells: &[Cell]) -> &[Cell] {
    &cells[..cells.iter().rposition(|cell| *cell != Cell::BLANK).map_or(0, |last| last + 1)]
}
