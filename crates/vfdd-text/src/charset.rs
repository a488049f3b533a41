//! Bytes that may or may not be UTF-8.

use std::sync::{Arc, LazyLock};

use encoding_rs::{Encoding, WINDOWS_1252};

/// What each byte means in text that is not UTF-8.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Charset {
    characters: Arc<[char; 256]>,
    /// Whether the bytes are a ROM's codes, in which a stream never holds UTF-8.
    pub is_rom: bool,
}

/// Windows-1252, of which the printable part of Latin-1 is a subset.
static WESTERN: LazyLock<Charset> = LazyLock::new(|| Charset::of_code_page(WINDOWS_1252));

impl Charset {
    /// The code page with this name, such as `koi8-r`, if it has one byte for each character.
    pub fn named(name: &str) -> Option<Self> {
        let spellings = [name.to_string(), name.replace('_', "-"), name.replace(['-', '_', ' '], "")];
        let encoding = spellings.iter().find_map(|label| Encoding::for_label(label.as_bytes()))?;
        encoding.is_single_byte().then(|| Self::of_code_page(encoding))
    }

    fn of_code_page(encoding: &'static Encoding) -> Self {
        let character = |byte| encoding.decode_without_bom_handling(&[byte]).0.chars().next();
        Self { is_rom: false, ..Self::of_rom(|byte| character(byte).unwrap_or(char::REPLACEMENT_CHARACTER)) }
    }

    /// The codes of a character ROM.
    pub fn of_rom(character: impl Fn(u8) -> char) -> Self {
        Self { characters: Arc::new(std::array::from_fn(|byte| character(byte as u8))), is_rom: true }
    }

    /// A character for each byte.
    pub fn read(&self, bytes: &[u8]) -> String {
        bytes.iter().map(|byte| self.characters[usize::from(*byte)]).collect()
    }

    /// A whole string: as UTF-8 if it is that, else in this charset.
    pub fn decode(&self, bytes: &[u8]) -> String {
        std::str::from_utf8(bytes).map_or_else(|_| self.read(bytes), String::from)
    }
}

/// A whole string in no known charset: UTF-8, or else Windows-1252.
pub fn decode(bytes: &[u8]) -> String {
    match std::str::from_utf8(without_unfinished_character(bytes)) {
        // Programs that count bytes cut UTF-8 within a character.
        Ok(text) if !text.is_ascii() => text.into(),
        _ => WESTERN.decode(bytes),
    }
}

/// `bytes` without an end that more bytes could make into a UTF-8 character.
pub fn without_unfinished_character(bytes: &[u8]) -> &[u8] {
    let end = bytes.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
    let is_unfinished = std::str::from_utf8(end).is_err_and(|error| error.error_len().is_none());
    if is_unfinished { &bytes[..bytes.len() - end.len()] } else { bytes }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_whole_string_is_utf8_or_it_is_not() {
        assert_eq!(decode("Don’t – Cœur".as_bytes()), "Don’t – Cœur");
        assert_eq!(decode(b"Don\x92t \x96 C\x9Cur"), "Don’t – Cœur");
        assert_eq!(decode(b"\xAB\xC9T\xC9\xBB"), "«ÉTÉ»");
        assert_eq!(decode(b"caf\xE9"), "café");
        assert_eq!(decode(&"Привет".as_bytes()[..11]), "Приве");
    }

    #[test]
    fn a_code_page_goes_by_its_usual_names() {
        let decoded = |name, bytes| Charset::named(name).map(|charset| charset.decode(bytes));
        for name in ["koi8-r", "KOI8_R", "koi8"] {
            assert_eq!(decoded(name, b"\xC5\xA3 \xCD\xC9\xD2").as_deref(), Some("её мир"), "{name}");
        }
        for name in ["cp1251", "CP-1251", "windows-1251"] {
            assert_eq!(decoded(name, b"\xEC\xE8\xF0").as_deref(), Some("мир"), "{name}");
            assert_eq!(decoded(name, b"\xC4\xB3\xEC").as_deref(), Some("Дім"), "{name}");
            assert_eq!(decoded(name, "мир".as_bytes()).as_deref(), Some("мир"), "{name}");
        }
        assert_eq!([Charset::named("shift_jis"), Charset::named("klingon")], [None, None]);
    }
}
