//! Our own 5x7 font.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use vfd_drivers::Bitmap;

use super::{alike, table};

static FONT: LazyLock<BTreeMap<char, Bitmap>> = LazyLock::new(|| {
    let lines: Vec<&str> = table::lines(include_str!("data/dots.txt")).map(|(_, line)| line).collect();
    let mut font = BTreeMap::new();
    for [heading, rows @ ..] in lines.as_chunks::<8>().0 {
        for (index, c) in table::tokens(heading).skip(1).enumerate() {
            let left = index * (Bitmap::WIDTH + 1);
            let lit = |x, y: usize| rows.get(y).is_some_and(|row| row.as_bytes().get(left + x) == Some(&b'@'));
            font.insert(c, Bitmap::from_fn(lit));
        }
    }
    font
});

/// Our glyph for `c`, or for a character that looks the same.
pub fn dots(c: char) -> Option<Bitmap> {
    alike(c).find_map(|c| FONT.get(&c).copied())
}

/// The first character whose glyph is `bitmap`.
pub fn read_dots(bitmap: Bitmap) -> Option<char> {
    static BY_SHAPE: LazyLock<BTreeMap<Bitmap, char>> =
        LazyLock::new(|| FONT.iter().rev().map(|(c, glyph)| (*glyph, *c)).collect());
    BY_SHAPE.get(&bitmap).copied()
}

/// A shape apart from its height and its place: its rows without blank ends and without repeats.
fn outline(bitmap: Bitmap) -> Vec<u8> {
    let mut rows = [&[0], &bitmap.rows()[..], &[0]].concat();
    rows.dedup();
    rows
}

/// The same, or else the only character with its outline, which someone else may have drawn taller.
pub fn recognise_dots(bitmap: Bitmap) -> Option<char> {
    static BY_OUTLINE: LazyLock<BTreeMap<Vec<u8>, BTreeSet<Bitmap>>> = LazyLock::new(|| {
        let mut glyphs = BTreeMap::<_, BTreeSet<_>>::new();
        for glyph in FONT.values() {
            glyphs.entry(outline(*glyph)).or_default().insert(*glyph);
        }
        glyphs
    });
    read_dots(bitmap)
        .or_else(|| read_dots(*BY_OUTLINE.get(&outline(bitmap)).filter(|glyphs| glyphs.len() == 1)?.first()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_promised_scripts_are_covered() {
        let ranges =
            [' '..='~', '¡'..='¬', '®'..='ſ', 'Α'..='Ρ', 'Σ'..='ώ', 'Ѐ'..='џ', '←'..='↙', '▁'..='▏', 'ァ'..='オ'];
        let symbols = "▶◀⏸⏹⏺⏏⏩⏪⏭⏮♪♥€…\u{FFFD}".chars();
        let missing: String = ranges.into_iter().flatten().chain(symbols).filter(|c| dots(*c).is_none()).collect();
        assert_eq!(missing, "");
    }

    #[test]
    fn another_hand_s_heart_is_recognised_and_a_face_is_not() {
        assert_eq!(recognise_dots(Bitmap::new(&[0x00, 0x0A, 0x1F, 0x1F, 0x1F, 0x0E, 0x04])), Some('♥'));
        assert_eq!(recognise_dots(Bitmap::new(&[0x00, 0x00, 0x0A, 0x00, 0x00, 0x11, 0x0E])), None);
    }

    #[test]
    fn accents_tell_letters_apart() {
        for family in ["EЁÉÈÊeё", "OÖŐÓÕoöő", "gğĝģGĞ", "UÜŰuüű"] {
            let shapes: std::collections::BTreeSet<_> = family.chars().map(dots).collect();
            assert_eq!(shapes.len(), family.chars().count(), "{family}");
        }
    }

    #[test]
    fn a_glyph_is_read_the_right_way_round() {
        assert_eq!(dots('L').unwrap().rows(), [0x10, 0x10, 0x10, 0x10, 0x10, 0x10, 0x1F, 0]);
    }
}
