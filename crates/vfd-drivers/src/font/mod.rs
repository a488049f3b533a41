//! Which code or which segments show a character.
//!
//! Both are kept as text. A line that starts with `# ` is a comment, and a character is written as itself or as
//! `U+XXXX`.

use crate::Segments;

/// The map of a dot chip's character ROM.
#[non_exhaustive]
pub struct RomMap {
    /// What the datasheet calls it, such as `001`.
    pub name: &'static str,
    /// Lines of a hex code and the characters from that code on, with `--` for none.
    pub map: &'static str,
    /// The number by which a till display is told to use it, if it is one of several code pages.
    pub page: Option<u8>,
}

/// A font for segment digits: lines of a character and the [names](Segments::named) of its segments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Font(pub &'static str);

impl RomMap {
    pub(crate) const fn new(name: &'static str, map: &'static str) -> Self {
        Self { name, map, page: None }
    }

    pub(crate) const fn on_page(self, page: u8) -> Self {
        Self { page: Some(page), ..self }
    }

    /// The code that shows a character.
    pub fn code(&self, character: char) -> Option<u8> {
        lines(self.map).find_map(|(_, line)| {
            let mut words = line.split_whitespace();
            let first = u8::from_str_radix(words.next()?, 16).ok()?;
            (first..=u8::MAX).zip(words).find(|(_, word)| token(word) == Some(character)).map(|(code, _)| code)
        })
    }
}

impl Font {
    /// For digits that are a figure of eight.
    pub const SEVEN: Self = Self(include_str!("segments7.txt"));
    /// For digits with diagonals and stems, of 14 or 16 segments.
    pub const FOURTEEN: Self = Self(include_str!("segments14.txt"));

    /// Each character with its shape.
    pub fn shapes(self) -> impl Iterator<Item = (char, Segments)> {
        lines(self.0).filter_map(|(_, line)| read_shape(line))
    }

    /// The shape of a character.
    pub fn shape(self, character: char) -> Option<Segments> {
        let is_for_it = |line: &&str| line.split_whitespace().next().and_then(token) == Some(character);
        let (_, shape) = read_shape(lines(self.0).map(|(_, line)| line).find(is_for_it)?)?;
        Some(shape)
    }
}

fn read_shape(line: &str) -> Option<(char, Segments)> {
    let mut words = line.split_whitespace();
    Some((token(words.next()?)?, words.map(Segments::named).collect::<Option<Segments>>()?))
}

/// The lines that are neither blank nor comments, each with its number from 1.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..)
        .zip(text.lines().map(str::trim))
        .filter(|(_, line)| !(line.is_empty() || *line == "#" || line.starts_with("# ")))
}

/// Reads one character, written as itself or as `U+XXXX`.
pub fn token(word: &str) -> Option<char> {
    match word.strip_prefix("U+").or_else(|| word.strip_prefix("u+")) {
        Some(hex) => char::from_u32(u32::from_str_radix(hex, 16).ok()?),
        None => word.parse().ok(),
    }
}
