//! Fonts for digits of 7, 14 and 16 segments.

use std::collections::BTreeMap;
use std::iter::once;
use std::sync::LazyLock;

use vfd_drivers::Segments;
use vfd_drivers::font::Font;

use super::{REPLACEMENT, alike, plain};

type Shapes = BTreeMap<char, Segments>;

static SEVEN: LazyLock<Shapes> = LazyLock::new(|| Font::SEVEN.shapes().collect());
static FOURTEEN: LazyLock<Shapes> = LazyLock::new(|| Font::FOURTEEN.shapes().collect());
static SIXTEEN: LazyLock<Shapes> =
    LazyLock::new(|| Font::FOURTEEN.shapes().chain(Font(include_str!("data/segments16.txt")).shapes()).collect());

/// A font for one kind of segment digit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SegmentFont {
    /// A figure of eight.
    Seven = 7,
    /// With diagonals, stems and a split middle segment.
    Fourteen = 14,
    /// With the top and bottom segments split as well.
    Sixteen = 16,
}

impl SegmentFont {
    fn shapes(self) -> &'static Shapes {
        match self {
            Self::Seven => &SEVEN,
            Self::Fourteen => &FOURTEEN,
            Self::Sixteen => &SIXTEEN,
        }
    }

    /// This font, and then each that has fewer segments.
    pub fn and_coarser(self) -> impl Iterator<Item = Self> {
        [Self::Sixteen, Self::Fourteen, Self::Seven].into_iter().skip_while(move |font| *font != self)
    }

    /// The shape of `c` itself, of its capital, or of a character that looks like either.
    fn own(self, c: char) -> Option<Segments> {
        // The capital of ß is two letters.
        let capital = Some(c.to_uppercase()).filter(|capital| capital.len() == 1).into_iter().flatten();
        once(c).chain(capital).flat_map(alike).find_map(|c| self.shapes().get(&c).copied())
    }

    /// Whether `c` needs no stand-in.
    pub fn has(self, c: char) -> bool {
        self.own(c).is_some()
    }

    /// The segments for `c`, or for the nearest thing that the font has.
    pub fn segments(self, c: char) -> Segments {
        let segments = once(c).chain(plain(c)).chain([REPLACEMENT]).find_map(|c| self.own(c)).unwrap_or_default();
        // The centre dot joins the segments that meet there; without it a bar or a stem has a gap.
        let meeting = (segments & (Segments::INNER | Segments::G)).count();
        if meeting >= 2 { segments | Segments::CENTRE } else { segments }
    }

    /// The characters that have a shape of their own: digits first, then capitals, then the rest.
    pub fn characters(self) -> impl Iterator<Item = char> {
        once(' ').chain('0'..='9').chain('A'..='Z').chain('a'..='z').chain(self.shapes().keys().copied())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FONTS: [SegmentFont; 3] = [SegmentFont::Seven, SegmentFont::Fourteen, SegmentFont::Sixteen];

    #[test]
    fn all_of_ascii_and_the_degree_sign_have_shapes() {
        for font in FONTS {
            for c in ('!'..='~').chain(['°', '█', REPLACEMENT]) {
                assert!(font.shapes().get(&c).is_some_and(|shape| *shape != Segments::NONE), "{font:?} {c}");
            }
        }
    }

    #[test]
    fn letters_without_a_shape_take_a_plain_one() {
        for font in FONTS {
            assert_eq!(font.segments('é'), font.segments('e'));
            assert_eq!(font.segments('Н'), font.segments('H'));
            assert_eq!(font.segments('中'), font.segments(REPLACEMENT));
        }
    }

    #[test]
    fn each_font_keeps_to_the_segments_of_its_digit() {
        let whole = |shape: &Segments, both| [Segments::NONE, both].contains(&(*shape & both));
        assert!(SEVEN.values().all(|shape| !shape.meets(Segments::INNER) && whole(shape, Segments::G)));
        assert!(SEVEN.values().chain(FOURTEEN.values()).all(|s| whole(s, Segments::A) && whole(s, Segments::D)));
    }
}
