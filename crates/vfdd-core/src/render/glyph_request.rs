//! How a dot matrix shows a character: from the chip's ROM, as a glyph in CGRAM, or as a plainer character.

use std::iter::once;

use vfd_drivers::Bitmap;
use vfd_drivers::description::Dots;

use crate::font::{self, Rom};

/// Where Unicode's Latin letters end, and the Greek ones begin.
const AFTER_LATIN: char = '\u{370}';

/// With fewer slots than a bar has shapes, each move of it would define a glyph anew.
const SLOTS_FOR_BARS: usize = 8;

/// What a cell of a dot matrix is asked to show.
#[derive(Clone, Copy)]
pub enum GlyphRequest {
    /// A character of the ROM.
    Code(u8),
    /// A shape that needs a CGRAM slot. If there are too few, those of the lowest priority show their fallback code.
    Glyph { shape: Bitmap, priority: GlyphPriority, fallback: u8 },
}

/// How much is lost if a shape gets no slot.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum GlyphPriority {
    /// An accent or some detail, since the ROM has a plainer form.
    Detail,
    /// The alphabet, since the ROM has only a Latin letter for it.
    Alphabet,
    /// The character.
    Character,
    /// What an app has drawn.
    Drawing,
    /// A whole grid of the panel's segments and icons.
    Grid,
}

impl GlyphRequest {
    /// The best way to show `symbol`, for which the screen may have a glyph of its own. The first that exists wins.
    pub fn for_symbol(symbol: char, own_glyph: Option<&Bitmap>, dots: &Dots, rom: &Rom) -> Self {
        // 1. The screen's own glyph.
        if let Some(glyph) = own_glyph {
            let fallback = rom.code(symbol).or_else(|| plainer_code(symbol, rom)).unwrap_or_else(|| question_mark(rom));
            return Self::Glyph { shape: glyph.cut_to(dots.height), priority: GlyphPriority::Drawing, fallback };
        }
        // 2. A symbol that stands for a code of the ROM. The codes below the ROM's are the CGRAM slots.
        if let Some(code) = font::rom_code(symbol) {
            return Self::Code(if code < dots.first_rom_code { rom.blank() } else { code });
        }
        // 3. The character itself, its ever plainer forms, and the replacement mark: each from the ROM, or else our font.
        for candidate in once(symbol).chain(once(symbol).flat_map(font::plain)).chain([font::REPLACEMENT]) {
            if let Some(code) = rom.code(candidate) {
                return Self::Code(code);
            }
            if let Some(shape) = font::dots(candidate) {
                let rows_above = if dots.height > 7 { rom.top } else { 0 };
                let fallback = plainer_code(symbol, rom).unwrap_or_else(|| question_mark(rom));
                if is_block(symbol) && dots.glyph_slots < SLOTS_FOR_BARS {
                    return Self::Code(fallback);
                }
                return Self::Glyph {
                    shape: shape.lowered(rows_above),
                    priority: priority(symbol, candidate, rom),
                    fallback,
                };
            }
        }
        Self::Code(question_mark(rom))
    }
}

/// The priority of our font's shape of `drawn`, which stands for `symbol`.
fn priority(symbol: char, drawn: char, rom: &Rom) -> GlyphPriority {
    let has_plainer_code = plainer_code(symbol, rom).is_some();
    let is_beyond_latin = symbol >= AFTER_LATIN && symbol.is_alphabetic();
    if has_plainer_code && is_beyond_latin && same_alphabet_code(symbol, rom).is_none() {
        GlyphPriority::Alphabet
    } else if has_plainer_code || drawn == font::REPLACEMENT {
        GlyphPriority::Detail
    } else {
        GlyphPriority::Character
    }
}

/// The nearest character that the ROM has: from the same alphabet, or else any.
fn plainer_code(symbol: char, rom: &Rom) -> Option<u8> {
    let mut plainer = coarser_block(symbol).into_iter().chain(font::plain(symbol));
    same_alphabet_code(symbol, rom).or_else(|| plainer.find_map(|plain| rom.code(plain)))
}

/// Whether it is a piece of a bar or of a big digit.
fn is_block(symbol: char) -> bool {
    matches!(symbol, '▀'..='▟' | '\u{1FB00}'..='\u{1FBAF}')
}

/// For a piece of a bar or a big digit, the half or whole block that code pages have.
fn coarser_block(symbol: char) -> Option<char> {
    match symbol {
        '▍' | '▋' | '▊' => Some('▌'),
        '▃' | '▅' => Some('▄'),
        '▆' | '▇' | '▉' => Some('█'),
        '\u{1FB82}' => Some('▀'),
        _ => None,
    }
}

fn same_alphabet_code(symbol: char, rom: &Rom) -> Option<u8> {
    font::same_alphabet(symbol).find_map(|letter| rom.code(letter))
}

fn question_mark(rom: &Rom) -> u8 {
    rom.code('?').unwrap_or(rom.blank())
}
