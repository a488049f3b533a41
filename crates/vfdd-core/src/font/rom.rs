//! Which character each code of a dot chip's ROM shows.

use std::collections::{BTreeMap, BTreeSet};

use vfd_drivers::{Bitmap, Chip, chips};
use vfdd_text::{Charset, quoted};

use super::{REPLACEMENT, alike, dots, table};

/// Codes below this one address CGRAM on every dot chip.
const FIRST_CODE: u8 = 8;

/// U+F000 to U+F0FF show the ROM's codes directly, as on the Linux console.
const ROM_ZONE: u32 = 0xF000;

/// The character that shows whatever the ROM has at `code`.
pub fn rom_symbol(code: u8) -> char {
    char::from_u32(ROM_ZONE + u32::from(code)).unwrap_or(' ')
}

/// The code that such a character stands for.
pub fn rom_code(symbol: char) -> Option<u8> {
    u8::try_from(u32::from(symbol).checked_sub(ROM_ZONE)?).ok()
}

/// The map of a character ROM.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rom {
    codes: BTreeMap<char, u8>,
    characters: BTreeMap<u8, char>,
    /// By code, as our own font draws them.
    shapes: Vec<Bitmap>,
    /// The pixel row on which capitals start.
    pub top: usize,
    /// The number by which a till display is told to use it, if it is one of several code pages.
    pub page: Option<u8>,
}

/// What is wrong with a ROM map.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("{line}: {problem}")]
pub struct MapError {
    /// From 1.
    pub line: usize,
    /// What is wrong, and what to do.
    pub problem: String,
}

impl Rom {
    /// Reads a map: lines of a hex code and the characters from that code on, with `--` for none.
    pub fn parse(text: &str) -> Result<Self, MapError> {
        let mut rom = Self::default();
        for (line, words) in table::lines(text) {
            rom.add_line(words).map_err(|problem| MapError { line, problem })?;
        }
        if !rom.codes.contains_key(&' ') {
            return Err(MapError { line: 1, problem: "no code is blank; name the space as U+0020".into() });
        }
        let shape = |code| rom.character(code).and_then(dots).or_else(|| dots(REPLACEMENT)).unwrap_or_default();
        rom.shapes = (0..=u8::MAX).map(|code| shape(code).lowered(rom.top)).collect();
        Ok(rom)
    }

    /// One of those that a chip is made with.
    pub fn built_in(chip: Chip, name: &str) -> Option<Self> {
        let map = chip.rom(name)?;
        Some(Self { page: map.page, ..Self::parse(map.map).ok()? })
    }

    /// That of an HD44780, for which programs that send bare codes were written.
    pub fn of_hd44780() -> Option<Self> {
        Self::built_in(chips::PT6314, "001")
    }

    fn add_line(&mut self, line: &str) -> Result<(), String> {
        let mut words = line.split_whitespace();
        let first = words.next().unwrap_or_default();
        if first.eq_ignore_ascii_case("top") {
            self.top =
                words.next().and_then(|top| top.parse().ok()).filter(|top| *top <= 1).ok_or("`top` is 0 or 1")?;
            return Ok(());
        }
        if first.eq_ignore_ascii_case("page") {
            let page = words.next().and_then(|page| u8::from_str_radix(page, 16).ok());
            self.page = Some(page.ok_or("`page` is followed by two hex digits")?);
            return Ok(());
        }
        let start = u8::from_str_radix(first, 16)
            .map_err(|_| format!("{} is not a code; start the line with two hex digits", quoted(first)))?;
        for (code, word) in (usize::from(start)..).zip(words).filter(|(_, word)| *word != "--") {
            let code = u8::try_from(code).map_err(|_| "the line runs past code FF")?;
            let c = table::token(word)
                .ok_or_else(|| format!("{} is not one character; write U+XXXX, or -- for none", quoted(word)))?;
            if code < FIRST_CODE {
                return Err(format!("code {code:02X} is CGRAM, not ROM; write -- for it"));
            }
            if self.characters.insert(code, c).is_some() {
                return Err(format!("code {code:02X} is given twice"));
            }
            self.codes.entry(c).or_insert(code);
        }
        Ok(())
    }

    /// Reads `code` as a space from now on. No text is written with it.
    pub fn add_blank(&mut self, code: u8) {
        self.characters.insert(code, ' ');
        if let Some(shape) = self.shapes.get_mut(usize::from(code)) {
            *shape = Bitmap::BLANK;
        }
    }

    /// The code that shows `c`, or a character that looks the same.
    pub fn code(&self, c: char) -> Option<u8> {
        alike(c).find_map(|c| self.codes.get(&c).copied())
    }

    /// The characters that it has and our own font lacks, as a custom ROM may.
    pub fn characters_beyond_font(&self) -> BTreeSet<char> {
        self.codes.keys().copied().filter(|c| dots(*c).is_none()).collect()
    }

    /// The code that lights nothing.
    pub fn blank(&self) -> u8 {
        self.code(' ').unwrap_or(b' ')
    }

    /// The character that `code` shows, if the map knows it.
    pub fn character(&self, code: u8) -> Option<char> {
        self.characters.get(&code).copied()
    }

    /// How a code looks, as far as our own font can tell.
    pub fn shape(&self, code: u8) -> Bitmap {
        self.shapes.get(usize::from(code)).copied().unwrap_or_default()
    }

    /// The text of a program that sends this ROM's codes.
    pub fn charset(&self) -> Charset {
        let is_in_ascii_order = self.code('A') == Some(b'A');
        Charset::of_rom(|code| match self.character(code) {
            _ if code.is_ascii_control() || code.is_ascii() && !is_in_ascii_order => code.into(),
            // The Japanese ROMs have one shape for this and for a voicing mark.
            _ if self.code('°') == Some(code) => '°',
            Some(character) => character,
            None => rom_symbol(code),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bad_map_names_its_line() {
        let error = |text| Rom::parse(text).unwrap_err().to_string();
        assert_eq!(error("20 U+0020\nFF a b"), "2: the line runs past code FF");
        assert_eq!(error("20 U+0020 a\n21 b"), "2: code 21 is given twice");
        assert!(error("# map\n\n20 ab").starts_with("3: \"ab\" is not one character"));
        assert!(error("41 A").contains("U+0020"));
    }

    #[test]
    fn every_rom_map_loads_and_can_be_drawn() {
        for chip in Chip::all() {
            for name in chip.rom_names() {
                let rom = Rom::built_in(chip, name).unwrap_or_else(|| panic!("{chip} {name}"));
                assert!(('A'..='Z').chain('a'..='z').chain('0'..='9').all(|c| rom.code(c).is_some()), "{chip} {name}");
                assert_eq!(String::from_iter(rom.characters_beyond_font()), "", "{chip} {name}");
            }
        }
    }

    #[test]
    fn the_known_traps_of_the_roms_are_mapped() {
        let rom = |chip, name| Rom::built_in(Chip::named(chip).unwrap(), name).unwrap();
        for (chip, name, character, code) in [
            ("pt6302", "003", ' ', Some(0x10)),
            ("pt6302", "003", '0', Some(0x20)),
            ("pt6302", "002", '\\', Some(0x84)),
            ("pt6302", "006", '@', None),
            ("pt6302", "007", '$', Some(0xAB)),
            ("pt6314", "001", '¥', Some(0x5C)),
            ("pt6314", "001", 'カ', Some(0xB6)),
            ("pt6314", "001", '°', Some(0xDF)),
            ("pt6314", "002", 'é', Some(0xE9)),
            ("pt6314", "007", 'А', Some(b'A')),
            ("8-md-06inkm", "02", 'ä', Some(0x84)),
            ("8-md-06inkm", "02", '°', Some(0xEF)),
            ("8-md-06inkm", "02", 'П', Some(0xE2)),
            ("16-sd-13gink", "07", 'ä', Some(0xE4)),
            ("16-sd-13gink", "07", 'П', Some(0x10)),
            ("16-sd-13gink", "07", ' ', Some(0x20)),
        ] {
            assert_eq!(rom(chip, name).code(character), code, "{character} on the {chip} with ROM {name}");
        }
        assert_eq!(rom("pt6314", "002").top, 1);
    }
}
