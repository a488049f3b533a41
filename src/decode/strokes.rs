//! Reading digits of strokes as text, with nothing to say which of two look-alikes is meant.

use std::collections::BTreeMap;

use crate::font::{REPLACEMENT, SegmentFont};
use crate::glass::Strokes;
use crate::panel::Digit;

/// What one shape may be.
#[derive(Clone, Copy)]
pub struct Readings {
    /// A figure if it can be one.
    first: char,
    letter: Option<char>,
}

impl Readings {
    pub const fn only(character: char) -> Self {
        Self { first: character, letter: None }
    }
}

/// The shapes that one digit gives the characters of its font.
pub struct Shapes(BTreeMap<Strokes, Readings>);

impl Shapes {
    pub fn of(digit: &Digit, font: SegmentFont) -> Self {
        let mut shapes = BTreeMap::from([(Strokes::NONE, Readings::only(' '))]);
        for character in font.characters() {
            let shape = digit.lit_by(digit.shape(font, character)).unmarked();
            let readings = shapes.entry(shape).or_insert(Readings::only(character));
            if character.is_ascii_alphabetic() && shape != Strokes::NONE {
                readings.letter.get_or_insert(character);
            }
        }
        Self(shapes)
    }

    pub fn read(&self, lit: Strokes) -> Readings {
        self.0.get(&lit.unmarked()).copied().unwrap_or(Readings::only(REPLACEMENT))
    }
}

/// Reads a row. What may be 0 or O, or 5 or S, is a letter in a word whose other shapes are all letters.
pub fn read_row(shapes: &[Readings]) -> Vec<char> {
    let mut row = Vec::new();
    for word in shapes.chunk_by(|a, b| a.first.is_alphanumeric() == b.first.is_alphanumeric()) {
        let is_spelled =
            word.iter().all(|shape| shape.letter.is_some()) && word.iter().any(|shape| shape.first.is_alphabetic());
        row.extend(word.iter().map(|shape| shape.letter.filter(|_| is_spelled).unwrap_or(shape.first)));
    }
    row
}
