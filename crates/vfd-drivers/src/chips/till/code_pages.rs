//! The code pages that till displays have in place of one ROM.

use crate::font::RomMap;

pub const ASCII: RomMap = RomMap::new("ascii", include_str!("roms/ascii.txt"));

/// ASCII, and the upper half of this name.
macro_rules! page {
    ($name:literal) => {
        RomMap::new($name, concat!(include_str!("roms/ascii.txt"), include_str!(concat!("roms/", $name, ".txt"))))
    };
}

pub const CP437: RomMap = page!("cp437");
pub const CP737: RomMap = page!("cp737");
pub const CP850: RomMap = page!("cp850");
pub const CP852: RomMap = page!("cp852");
pub const CP857: RomMap = page!("cp857");
pub const CP858: RomMap = page!("cp858");
pub const CP860: RomMap = page!("cp860");
pub const CP863: RomMap = page!("cp863");
pub const CP865: RomMap = page!("cp865");
pub const CP866: RomMap = page!("cp866");
pub const CP1252: RomMap = page!("cp1252");
pub const KATAKANA: RomMap = page!("katakana");
