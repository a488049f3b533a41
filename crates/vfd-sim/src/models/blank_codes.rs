//! The codes beside the space that light nothing, model-read from the font tables in the datasheets.

use std::ops::RangeInclusive;

/// For the ROM of this name in this chip.
pub fn blank_codes(chip: &str, rom: &str) -> impl Iterator<Item = u8> + use<> {
    let ranges: &[RangeInclusive<u8>] = match (chip, rom) {
        ("pt6314", "001" | "008") | ("cu-u" | "cu20045-uw4j", "katakana") => &[0xA0..=0xA0],
        ("pt6302", "002") => &[0x92..=0xA0, 0xB0..=0xB0, 0xE0..=0xFF],
        ("pt6302", "006") => &[0x40..=0x40],
        ("pt6302", "007") => &[0x10..=0x1F],
        ("8-md-06inkm" | "16-sd-13gink", "02") => &[0x10..=0x10, 0x1C..=0x1C, 0xCD..=0xCF, 0xEE..=0xEE, 0xFE..=0xFF],
        ("8-md-06inkm" | "16-sd-13gink", "07") => &[0x7F..=0x7F, 0x98..=0x9B, 0x9D..=0x9E],
        _ => &[],
    };
    ranges.iter().cloned().flatten()
}
