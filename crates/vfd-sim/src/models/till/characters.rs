//! Which character a code is, in a till display's national variant and code page.

use oem_cp::code_table::*;

use super::action::Language;

/// The codes that a national variant may replace, and what they are in the German one.
const NATIONAL: &str = "#$@[\\]^`{|}~";
const GERMAN: &str = "#$§ÄÖÜ^`äöüß";

const UNKNOWN: char = char::REPLACEMENT_CHARACTER;

/// The upper half of a code page.
enum Page {
    Table(&'static [char; 128]),
    TableWithGaps(&'static [Option<char>; 128]),
    Windows1252,
    Katakana,
    Unknown,
}

fn page(language: Language, number: u8) -> Page {
    use Language::{Cd5220, EscPos, Wincor};
    match (language, number) {
        (EscPos, 0) | (Cd5220, b'A') | (Wincor, 0x30) => Page::Table(&DECODING_TABLE_CP437),
        (EscPos, 1) | (Cd5220, b'J') | (Wincor, 0x63) => Page::Katakana,
        (EscPos, 2) | (Wincor, 0x31) => Page::Table(&DECODING_TABLE_CP850),
        (EscPos, 3) => Page::Table(&DECODING_TABLE_CP860),
        (EscPos, 4) => Page::Table(&DECODING_TABLE_CP863),
        (EscPos, 5) => Page::Table(&DECODING_TABLE_CP865),
        (EscPos, 16) | (Cd5220, b'W') => Page::Windows1252,
        (EscPos, 17) | (Wincor, 0x29 | 0x35) => Page::Table(&DECODING_TABLE_CP866),
        (EscPos, 18) | (Wincor, 0x32) => Page::Table(&DECODING_TABLE_CP852),
        (EscPos, 19) | (Cd5220, b'P') | (Wincor, 0x34) => Page::Table(&DECODING_TABLE_CP858),
        (Wincor, 0x33) => Page::TableWithGaps(&DECODING_TABLE_CP857),
        (Wincor, 0x36) => Page::Table(&DECODING_TABLE_CP737),
        _ => Page::Unknown,
    }
}

/// Of the national variants, only plain ASCII and the German one are known.
pub fn character(language: Language, variant: u8, page_number: u8, code: u8) -> char {
    let Some(upper) = code.checked_sub(0x80).map(usize::from) else {
        return match (NATIONAL.find(char::from(code)), variant) {
            _ if code == 0x7F => UNKNOWN,
            (None, _) | (_, 0) => code.into(),
            (Some(index), 2) => GERMAN.chars().nth(index).unwrap_or(UNKNOWN),
            (Some(_), _) => UNKNOWN,
        };
    };
    let known = match page(language, page_number) {
        Page::Table(table) => Some(table[upper]),
        Page::TableWithGaps(table) => table[upper],
        Page::Windows1252 => encoding_rs::WINDOWS_1252.decode_without_bom_handling(&[code]).0.chars().next(),
        Page::Katakana => ('｡'..='ﾟ').zip(0xA1..=0xDF).find(|(_, own)| *own == code).map(|(kana, _)| kana),
        Page::Unknown => None,
    };
    known.unwrap_or(UNKNOWN)
}
