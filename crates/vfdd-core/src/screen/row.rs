//! One row of a screen's text.

use std::iter::repeat_n;
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use super::cell::{fit_to_digits, fits};
use super::{Align, Cell, Overflow, Style, Typeface, spell};
use crate::panel::Digit;

/// The blanks between the end of looping text and its start.
const GAP: usize = 3;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Row {
    /// As it was given.
    pub text: Arc<str>,
    pub cells: Arc<[Cell]>,
    /// The text with its newlines, if this last row has taken lines that had no row. A taller display parts them again.
    pub joined_lines: Option<Arc<str>>,
    /// Set once cells have been written by column, after which alignment must not move them.
    pub pinned: bool,
    /// Set during an edit whose writer says that this is the old text with some part changed.
    pub keeps_scrolling: bool,
    /// What stands still at either end. The text has the digits between them.
    pub left: End,
    pub right: End,
}

/// A fixed part of a row.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct End {
    pub text: Arc<str>,
    cells: Arc<[Cell]>,
}

impl End {
    fn new(text: &str, face: Typeface) -> Self {
        if text.is_empty() { Self::default() } else { Self { text: text.into(), cells: face.cells(text).into() } }
    }
}

impl Row {
    pub fn new(text: &str, face: Typeface) -> Self {
        Self::between("", text, "", face)
    }

    pub fn between(left: &str, text: &str, right: &str, face: Typeface) -> Self {
        let ends = Self { left: End::new(left, face), right: End::new(right, face), ..Self::default() };
        let mut cells = face.cells(text);
        // Padding is no reason to scroll.
        if !fits(&cells, &face.digits[ends.window(face.digits)]) {
            cells.truncate(trimmed(&cells).len());
        }
        Self { text: text.into(), cells: cells.into(), ..ends }
    }

    pub fn pinned(cells: &[Cell]) -> Self {
        let cells = trimmed(cells);
        Self { text: spell(cells).into(), cells: cells.into(), pinned: true, ..Self::default() }
    }

    /// The same text, for digits that can now show other characters.
    pub fn reset_in(&self, face: Typeface) -> Self {
        let row = Self::between(&self.left.text, &self.text, &self.right.text, face);
        Self { pinned: self.pinned, joined_lines: self.joined_lines.clone(), ..row }
    }

    /// The text with its ends.
    pub fn whole_text(&self) -> String {
        [&*self.left.text, &self.text, &self.right.text].concat()
    }

    pub fn is_blank(&self) -> bool {
        [&self.left.cells, &self.cells, &self.right.cells].into_iter().all(|cells| trimmed(cells).is_empty())
    }

    /// The digits that the ends leave to the text. If they do not both fit, the left one comes first.
    pub fn window(&self, digits: &[Digit]) -> Range<usize> {
        let start = fit_to_digits(self.left.cells.iter().copied(), digits).count();
        let end = (start..=digits.len()).rfind(|end| fits(&self.right.cells, &digits[*end..])).unwrap_or(start);
        start..end
    }

    /// One cell for each of `digits`, without what would have to scroll into view.
    pub fn cells_at_rest(&self, align: Align, digits: &[Digit]) -> Vec<Cell> {
        let indent = self.indent(align, &digits[self.window(digits)]);
        self.with_ends(repeat_n(Cell::BLANK, indent).chain(self.cells.iter().copied()), digits)
    }

    /// One cell for each of `digits`, with as much of `middle` as there is room for.
    fn with_ends(&self, middle: impl Iterator<Item = Cell>, digits: &[Digit]) -> Vec<Cell> {
        let window = self.window(digits);
        let mut cells = Vec::with_capacity(digits.len());
        cells.extend(fit_to_digits(self.left.cells.iter().copied(), digits));
        cells.extend(middle.take(window.len()));
        cells.resize(window.end, Cell::BLANK);
        cells.extend(fit_to_digits(self.right.cells.iter().copied(), &digits[window.end..]));
        cells.resize(digits.len(), Cell::BLANK);
        cells
    }

    /// The blanks that alignment puts before the text, within its window.
    fn indent(&self, align: Align, digits: &[Digit]) -> usize {
        if self.pinned || align == Align::Left {
            return 0;
        }
        let room = (0..=digits.len()).rfind(|indent| fits(&self.cells, &digits[*indent..])).unwrap_or(0);
        if align == Align::Right {
            return room;
        }
        // Off centre is better than a time whose colons miss those of the display.
        let taken = |indent: usize| fit_to_digits(self.cells.iter().copied(), &digits[indent..]).count();
        (0..=room)
            .filter(|indent| fits(&self.cells, &digits[*indent..]))
            .min_by_key(|indent| (taken(*indent), indent.abs_diff(room / 2)))
            .unwrap_or(0)
    }

    /// How many cells the text has to move before its end shows.
    pub fn overhang(&self, align: Align, digits: &[Digit]) -> usize {
        let digits = &digits[self.window(digits)];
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
        let window = &digits[self.window(digits)];
        let indent = repeat_n(Cell::BLANK, self.indent(style.align, window));
        let laid = fit_to_digits(indent.chain(scrolled(&self.cells, offset, period)), window);
        (self.with_ends(laid, digits), remaining)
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
