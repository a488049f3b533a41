//! Reading segment digits as text, in whatever font the captured driver has.

use std::collections::BTreeMap;

use vfd_drivers::Segments;
use vfd_drivers::font::Font;
use vfdd_core::font::{REPLACEMENT, SegmentFont};
use vfdd_core::panel::Digit;

const COMMON_SHAPES: Font = Font(include_str!("common_shapes.txt"));

/// What one shape may be.
#[derive(Clone, Copy)]
pub struct Readings {
    /// What it is where the shapes around it do not tell.
    usual: char,
    figure: Option<char>,
    letter: Option<char>,
    /// The letter of another alphabet that has just this shape, where that is not the usual reading.
    foreign: Option<char>,
}

impl Readings {
    pub const fn only(character: char) -> Self {
        Self { usual: character, figure: None, letter: None, foreign: None }
    }

    fn add(&mut self, character: char) {
        if character.is_ascii_digit() {
            self.figure.get_or_insert(character);
        } else if character.is_ascii_alphabetic() {
            self.letter.get_or_insert(character);
        }
    }

    /// Whether it can be a figure and a letter, as 0 and O can.
    fn is_ambiguous(&self) -> bool {
        self.figure.is_some() && self.letter.is_some()
    }
}

fn is_foreign(character: char) -> bool {
    character.is_alphabetic() && !character.is_ascii()
}

/// The shapes that one digit gives the characters of its font, and those that other fonts commonly have.
pub struct Shapes {
    known: BTreeMap<Segments, Readings>,
    /// By how many segments a shape may differ from the character that it is read as.
    tolerance: u32,
}

/// The segments that make a character. The centre dot follows from those that meet there.
fn outline(segments: Segments) -> Segments {
    segments.unmarked().without(Segments::CENTRE)
}

/// In how many segments two shapes differ. Most digits have the top and the bottom in one piece.
fn distance(a: Segments, b: Segments) -> u32 {
    let different = Segments(a.0 ^ b.0);
    let whole_bars = [Segments::A, Segments::D].into_iter().filter(|bar| different & *bar == *bar);
    different.count() - whole_bars.count() as u32
}

impl Shapes {
    pub fn of(digit: &Digit, font: SegmentFont) -> Self {
        let mut shapes: Vec<(char, Segments)> = font.characters().map(|c| (c, digit.shape(font, c))).collect();
        // On seven segments nearly any shape is one segment away from a character.
        let is_fine = font != SegmentFont::Seven;
        if is_fine {
            let after_latin = shapes.iter().position(|(c, _)| *c == 'z').map_or(0, |last| last + 1);
            shapes.splice(after_latin..after_latin, COMMON_SHAPES.shapes());
        }
        let mut known = BTreeMap::new();
        for (character, shape) in shapes {
            let lit = outline(digit.lit_by(shape));
            known.entry(lit).or_insert(Readings::only(character)).add(character);
        }
        known.insert(Segments::NONE, Readings::only(' '));
        Self { known, tolerance: if is_fine { 2 } else { 0 } }
    }

    pub fn read(&self, lit: Segments) -> Readings {
        let lit = outline(lit);
        match self.known.get(&lit) {
            Some(exact) if is_foreign(exact.usual) => {
                let latin = self.nearest_latin(lit, self.tolerance.min(1));
                latin.map_or(*exact, |latin| Readings { foreign: Some(exact.usual), ..latin })
            }
            Some(exact) => *exact,
            None => self.nearest_latin(lit, self.tolerance).unwrap_or(Readings::only(REPLACEMENT)),
        }
    }

    /// The figure or Latin letter that differs least from `lit`. Of equals, a small letter is the least likely.
    fn nearest_latin(&self, lit: Segments, tolerance: u32) -> Option<Readings> {
        // A stray segment or two are no letter.
        let tolerance = tolerance.min(distance(lit, Segments::NONE).saturating_sub(1) / 2);
        let latin = self.known.iter().filter(|(_, readings)| readings.usual.is_ascii_alphanumeric());
        let near = latin.filter(|(shape, _)| distance(**shape, lit) <= tolerance);
        near.min_by_key(|(shape, readings)| (distance(**shape, lit), readings.usual)).map(|(_, readings)| *readings)
    }
}

/// Reads a row. What may be 0 or O, or 5 or S, is of the same kind as its neighbours in the word.
pub fn read_row(shapes: &[Readings]) -> Vec<char> {
    let is_foreign_text = shapes.iter().any(|shape| is_foreign(shape.usual));
    let mut row = Vec::new();
    for word in shapes.chunk_by(|a, b| a.usual.is_alphanumeric() == b.usual.is_alphanumeric()) {
        for (index, shape) in word.iter().enumerate() {
            let foreign = shape.foreign.filter(|_| is_foreign_text);
            row.push(foreign.or_else(|| by_neighbours(word, index)).unwrap_or(shape.usual));
        }
    }
    row
}

fn by_neighbours(word: &[Readings], index: usize) -> Option<char> {
    let is_certain = |shape: &&Readings| !shape.is_ambiguous();
    let neighbours = [word[..index].iter().rfind(is_certain), word[index + 1..].iter().find(is_certain)];
    let is_beside_letter = neighbours.iter().flatten().any(|shape| shape.usual.is_alphabetic());
    let is_beside_figure = neighbours.iter().flatten().any(|shape| shape.usual.is_ascii_digit());
    match (is_beside_letter, is_beside_figure) {
        (true, false) => word[index].letter,
        (false, _) => word[index].figure,
        (true, true) => None,
    }
}

#[cfg(test)]
mod tests {
    use vfdd_testkit::{SPI, display};

    use super::*;

    /// Reads shapes that are separated by `|`. Each is a character of our font, or a list of segments.
    fn read(row: &str) -> String {
        let panel = display(&format!("chip = 'pt6315'\npanel = 'aotom-20070'\n{SPI}")).panel;
        let (digit, font) = (&panel.rows[0][0], SegmentFont::Fourteen);
        let shape = |text: &str| match text.parse::<char>() {
            Ok(character) => font.segments(character),
            Err(_) => Segments::named(text).unwrap(),
        };
        let shapes = Shapes::of(digit, font);
        let readings: Vec<Readings> = row.split('|').map(|text| shapes.read(digit.lit_by(shape(text)))).collect();
        read_row(&readings).into_iter().collect()
    }

    #[test]
    fn other_fonts_are_read_as_latin_letters_and_figures() {
        for (row, text) in [
            ("H|a+d+e+f+g1|L|L|O|b+c|2|a+b+c+d+g", "HELLO123"),
            ("O|b+c| |O|O| |5|T|O|P| |a+ur+lc|a+b+c+f+g", "01 00 STOP 79"),
            // These two are in no table.
            ("a+b+c+d+g+uc+lc|b+c+e+f+ul+ur+uc", "BM"),
            ("П|Р|И|В|Е|Т", "ΠPИBET"),
            ("-|°|ul+e|a+b+e+uc+ur+ll+lr", "-°\u{FFFD}\u{FFFD}"),
        ] {
            assert_eq!(read(row), text);
        }
    }

    #[test]
    fn our_own_font_is_read_back() {
        for text in ["ABCDEFGHIJKLMNOPQRSTUVWXYZ", "0123456789"] {
            assert_eq!(read(&Vec::from_iter(text.chars().map(String::from)).join("|")), text);
        }
    }
}
