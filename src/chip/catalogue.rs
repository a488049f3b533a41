//! The chips that vfdd drives.

use std::fmt;
use std::ops::Deref;

use super::description::Description;
use super::{futaba, hd44780, pt6302, segment};
use crate::font::Rom;

/// The chips of each kind.
static KINDS: [&[Description]; 4] = [&pt6302::CHIPS, &hd44780::CHIPS, &segment::CHIPS, &futaba::CHIPS];

/// One of the chips. It dereferences to its description.
#[derive(Clone, Copy)]
pub struct Chip(&'static Description);

impl Chip {
    /// Every chip.
    pub fn all() -> impl Iterator<Item = Self> {
        KINDS.into_iter().flatten().map(Self)
    }

    /// The chip with this name of its own, in either case.
    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|chip| chip.name.eq_ignore_ascii_case(name))
    }

    /// The chip to name where a message needs one as an example.
    pub fn example() -> Self {
        Self(&hd44780::CHIPS[0])
    }

    /// The ROM of an HD44780, for which programs that send bare codes were written.
    pub fn hd44780_rom() -> Option<Rom> {
        hd44780::CHIPS[0].rom("001")
    }

    pub(super) fn description(self) -> &'static Description {
        self.0
    }
}

impl Deref for Chip {
    type Target = Description;

    fn deref(&self) -> &Description {
        self.0
    }
}

impl PartialEq for Chip {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Chip {}

impl fmt::Display for Chip {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Chip {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_rom_map_loads_and_can_be_drawn() {
        for chip in Chip::all() {
            for name in chip.rom_names() {
                let rom = chip.rom(name).unwrap_or_else(|| panic!("{chip} {name}"));
                assert!(('A'..='Z').chain('a'..='z').chain('0'..='9').all(|c| rom.code(c).is_some()), "{chip} {name}");
                assert_eq!(String::from_iter(rom.characters_beyond_font()), "", "{chip} {name}");
            }
        }
    }

    #[test]
    fn the_known_traps_of_the_roms_are_mapped() {
        let rom = |chip, name| Chip::named(chip).unwrap().rom(name).unwrap();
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
