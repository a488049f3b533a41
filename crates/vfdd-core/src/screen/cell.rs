//! Cells of text, and how points and colons find the marks on the display.

use std::collections::BTreeMap;

use vfd_drivers::{Bitmap, Segments};
use vfdd_text::symbols;

use crate::font;
use crate::panel::{Digit, DigitKind, Panel};

/// One character, and the point or colon after it if that takes no cell of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    /// The character.
    pub symbol: char,
    /// `.`, `,` or `:`.
    pub mark: Option<char>,
}

impl Cell {
    /// A space.
    pub const BLANK: Self = Self::new(' ');

    /// A character with no mark.
    pub const fn new(symbol: char) -> Self {
        Self { symbol, mark: None }
    }

    /// The mark on the display that can show `c`, or none.
    pub fn mark_for(c: char) -> Segments {
        match c {
            '.' | ',' => Segments::POINT,
            ':' => Segments::COLON,
            _ => Segments::NONE,
        }
    }

    /// This cell followed by `c`, if one of `marks` can show that.
    pub fn marked(self, c: char, marks: Segments) -> Option<Self> {
        let free = self.mark.is_none() && Self::mark_for(self.symbol) == Segments::NONE;
        (free && marks.meets(Self::mark_for(c))).then_some(Self { mark: Some(c), ..self })
    }
}

/// A screen's own shapes.
pub type Glyphs = BTreeMap<char, Bitmap>;

/// A row of digits, and all that decides which characters they can show.
#[derive(Clone, Copy)]
pub struct Typeface<'a> {
    /// The display that they are on.
    pub panel: &'a Panel,
    /// The digits.
    pub digits: &'a [Digit],
    /// The shapes that the screen has added.
    pub glyphs: &'a Glyphs,
}

impl<'a> Typeface<'a> {
    /// That of a row of the text, on a screen that has no shapes of its own.
    pub fn plain(panel: &'a Panel, row: usize) -> Self {
        static NONE: Glyphs = Glyphs::new();
        Self { panel, digits: &panel.rows[row], glyphs: &NONE }
    }

    /// Splits text into cells. A point or colon joins the cell before it if any of the digits has
    /// such a mark; [`lay`] parts them again where it lands on one that has not.
    pub fn cells(self, text: &str) -> Vec<Cell> {
        let marks = self.digits.iter().map(Digit::segments).collect();
        let mut cells: Vec<Cell> = Vec::with_capacity(text.len());
        let spelled =
            if text.is_ascii() { symbols(text) } else { font::spell_out(symbols(text), |c| self.can_show(c)) };
        for symbol in spelled {
            match cells.last_mut().and_then(|last| Some((last.marked(symbol, marks)?, last))) {
                Some((marked, last)) => *last = marked,
                None => cells.push(Cell::new(symbol)),
            }
        }
        cells
    }

    /// The capital of a letter, if that is one character which has a shape.
    pub(super) fn capital(self, letter: char) -> Option<char> {
        // The capital of the micro sign would be read as mega, and a screen's own glyph may be any picture.
        if letter == 'µ' || self.glyphs.contains_key(&letter) {
            return None;
        }
        let mut capitals = letter.to_uppercase();
        let capital = capitals.next().filter(|_| capitals.next().is_none())?;
        (self.can_show(capital) && !self.glyphs.contains_key(&capital)).then_some(capital)
    }

    fn can_show(self, c: char) -> bool {
        // Where the digits differ, one of them has to speak for all. The first may be only a leading 1.
        self.digits.last().is_some_and(|digit| match digit.face {
            DigitKind::Dots { .. } => {
                font::dots(c).is_some() || self.glyphs.contains_key(&c) || self.panel.rom_only_characters.contains(&c)
            }
            DigitKind::Segments(font) => font.has(c),
        })
    }
}

/// The text of some cells.
pub fn spell(cells: &[Cell]) -> String {
    let mut text = String::with_capacity(cells.len());
    for cell in cells {
        text.push(cell.symbol);
        text.extend(cell.mark);
    }
    text
}

/// What each of `digits` shows of `cells`, from the left.
pub fn fit_to_digits(cells: impl IntoIterator<Item = Cell>, digits: &[Digit]) -> impl Iterator<Item = Cell> {
    let mut cells = cells.into_iter();
    let mut parted = None;
    digits.iter().map_while(move |digit| {
        let mut cell = parted.take().or_else(|| cells.next())?;
        parted = cell.mark.take_if(|mark| !has_mark(digit, *mark)).map(Cell::new);
        Some(cell)
    })
}

/// Whether `digits` can show all of `cells`.
pub fn fits(cells: &[Cell], digits: &[Digit]) -> bool {
    if cells.len() > digits.len() {
        return false;
    }
    let mut digits = digits.iter();
    cells.iter().all(|cell| match (digits.next(), cell.mark) {
        (None, _) => false,
        // The mark then takes a digit of its own.
        (Some(digit), Some(mark)) if !has_mark(digit, mark) => digits.next().is_some(),
        (Some(_), _) => true,
    })
}

fn has_mark(digit: &Digit, mark: char) -> bool {
    digit.segments().meets(Cell::mark_for(mark))
}
