use alloc::vec;
use alloc::vec::Vec;

use crate::image::Bitmap;

/// A command of Futaba's 8-MD-06INKM and 16-SD-13GINK (their specifications, "Commands"). Values are cut to the
/// bits that the chip has.
///
/// The universal RAM and "all lights on" are left out, since both specifications forbid them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Command {
    /// Writes character codes. Codes 0 to 7 show CGRAM.
    Dcram {
        /// The first digit, from 0.
        address: u8,
        /// A code for each digit from there on.
        codes: Vec<u8>,
    },
    /// Writes a pattern.
    Cgram {
        /// 0 to 7.
        slot: u8,
        /// The display has no eighth row.
        pattern: Bitmap,
    },
    /// Writes the symbol outputs.
    Adram {
        /// The first digit, from 0.
        address: u8,
        /// For each digit from there on, AD1 to AD4 in bits 0 to 3.
        symbols: Vec<u8>,
    },
    /// Sets how many digits are scanned, 1 to 16.
    Digits(u8),
    /// Sets the duty, in 255ths. Anything above 240 gives 240.
    Duty(u8),
    /// Lets the outputs follow the RAM, or with `false` turns them all off.
    Lights(bool),
    /// Stops the chip's oscillator, or with `false` runs it.
    Standby(bool),
}

impl Command {
    /// The bytes of one chip-select frame, each to be sent low bit first.
    pub fn encode(&self) -> Vec<u8> {
        match self {
            Self::Dcram { address, codes } => [&[0x20 | address & 0x1F], &codes[..]].concat(),
            Self::Cgram { slot, pattern } => [&[0x40 | slot & 0x07], &pattern.columns()[..]].concat(),
            Self::Adram { address, symbols } => [&[0x60 | address & 0x1F], &symbols[..]].concat(),
            Self::Digits(digits) => vec![0xE0, digits.wrapping_sub(1) & 0x0F],
            Self::Duty(duty) => vec![0xE4, *duty],
            Self::Lights(on) => vec![if *on { 0xE8 } else { 0xEA }],
            Self::Standby(stopped) => vec![0xEC | u8::from(*stopped)],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_has_its_datasheet_bytes() {
        let letter_l = Bitmap::new(&[0x10, 0x10, 0x10, 0x10, 0x10, 0x10, 0x1F]);
        let cases: [(Command, &[u8]); 10] = [
            (Command::Dcram { address: 3, codes: b"AB".into() }, &[0x23, 0x41, 0x42]),
            (Command::Cgram { slot: 7, pattern: letter_l }, &[0x47, 0x7F, 0x40, 0x40, 0x40, 0x40]),
            (Command::Adram { address: 15, symbols: vec![1] }, &[0x6F, 0x01]),
            (Command::Digits(8), &[0xE0, 0x07]),
            (Command::Digits(16), &[0xE0, 0x0F]),
            (Command::Duty(50), &[0xE4, 0x32]),
            (Command::Lights(true), &[0xE8]),
            (Command::Lights(false), &[0xEA]),
            (Command::Standby(false), &[0xEC]),
            (Command::Standby(true), &[0xED]),
        ];
        for (command, bytes) in cases {
            assert_eq!(command.encode(), bytes, "{command:?}");
        }
    }
}
