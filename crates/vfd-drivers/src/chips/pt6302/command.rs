use alloc::vec;
use alloc::vec::Vec;

use crate::image::Bitmap;

/// A command of the PT6302 (datasheet V2.1, "Commands"). Values are cut to the bits that the chip has.
///
/// The test mode is left out: the datasheet calls it internal, and gives one code for entering and leaving it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Command {
    /// Writes character codes. Codes 0 to 7 show CGRAM.
    Dcram {
        /// The first grid, 0 to 15.
        address: u8,
        /// A code for each grid from there on.
        codes: Vec<u8>,
    },
    /// Writes a pattern.
    Cgram {
        /// 0 to 7.
        slot: u8,
        /// The chip has no eighth row.
        pattern: Bitmap,
    },
    /// Writes the symbol outputs.
    Adram {
        /// The first grid, 0 to 15.
        address: u8,
        /// For each grid from there on, AD1 in bit 0 and AD2 in bit 1.
        symbols: Vec<u8>,
    },
    /// Sets the general outputs; `true` is high.
    Ports {
        /// Pin P1.
        p1: bool,
        /// Pin P2.
        p2: bool,
    },
    /// Sets the duty, from 0 (8/16) to 7 (15/16).
    Duty(u8),
    /// Sets how many grids are scanned, 9 to 16.
    Digits(u8),
    /// Overrides the RAM, or stops doing so.
    Lights(Lighting),
}

/// What the PT6302's outputs follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lighting {
    /// The RAM.
    Normal = 0,
    /// Nothing is lit, as after a reset.
    AllOff = 1,
    /// Everything is lit.
    AllOn = 2,
}

impl Command {
    /// The bytes of one chip-select frame, each to be sent low bit first.
    pub fn encode(&self) -> Vec<u8> {
        match self {
            Self::Dcram { address, codes } => [&[0x10 | address & 0x0F], &codes[..]].concat(),
            Self::Cgram { slot, pattern } => [&[0x20 | slot & 0x07], &pattern.columns()[..]].concat(),
            Self::Adram { address, symbols } => [&[0x30 | address & 0x0F], &symbols[..]].concat(),
            Self::Ports { p1, p2 } => vec![0x40 | u8::from(*p2) << 1 | u8::from(*p1)],
            Self::Duty(duty) => vec![0x50 | duty & 0x07],
            // 9 to 15 are sent as 1 to 7, and 16 as 0.
            Self::Digits(digits) => vec![0x60 | digits & 0x07],
            Self::Lights(lighting) => vec![0x70 | *lighting as u8],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_has_its_datasheet_bytes() {
        let letter_l = Bitmap::new(&[0x10, 0x10, 0x10, 0x10, 0x10, 0x10, 0x1F]);
        let cases: [(Command, &[u8]); 9] = [
            (Command::Dcram { address: 3, codes: b"AB".into() }, &[0x13, 0x41, 0x42]),
            (Command::Cgram { slot: 7, pattern: letter_l }, &[0x27, 0x7F, 0x40, 0x40, 0x40, 0x40]),
            (Command::Adram { address: 15, symbols: vec![2] }, &[0x3F, 0x02]),
            (Command::Ports { p1: true, p2: false }, &[0x41]),
            (Command::Duty(6), &[0x56]),
            (Command::Digits(9), &[0x61]),
            (Command::Digits(16), &[0x60]),
            (Command::Lights(Lighting::AllOff), &[0x71]),
            (Command::Lights(Lighting::AllOn), &[0x72]),
        ];
        for (command, bytes) in cases {
            assert_eq!(command.encode(), bytes, "{command:?}");
        }
    }
}
