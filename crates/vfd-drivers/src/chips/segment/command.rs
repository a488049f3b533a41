use alloc::vec;
use alloc::vec::Vec;

/// A command of the segment drivers. Values are cut to the bits that the chips have.
///
/// The test mode is left out, since the datasheets do not say what it does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Command {
    /// Command 1: divides the shared pins between grids and segments. The codes differ by chip.
    Mode(u8),
    /// Command 2: says what the following data is for.
    Data(DataMode),
    /// Command 2 with its byte for the LED port. A 0 bit lights an LED.
    Leds(u8),
    /// Command 3: writes display RAM.
    Write {
        /// The first address.
        address: u8,
        /// The bytes from there on.
        bytes: Vec<u8>,
    },
    /// Command 4: switches and dims the display.
    Display {
        /// Whether anything is lit.
        on: bool,
        /// From 0 (a pulse width of 1/16) to 7 (14/16).
        dimming: u8,
    },
}

/// What a segment driver does with data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DataMode {
    /// Writes display RAM at rising addresses.
    WriteIncrementing = 0,
    /// Answers with the key matrix, in the same frame.
    ReadKeys = 2,
    /// Answers with the switch inputs, in the same frame.
    ReadSwitches = 3,
    /// Writes display RAM at one address.
    WriteFixed = 4,
}

impl DataMode {
    pub(super) fn byte(self) -> u8 {
        0x40 | self as u8
    }
}

impl Command {
    /// The bytes of one strobe frame, each to be sent low bit first.
    pub fn encode(&self) -> Vec<u8> {
        match self {
            Self::Mode(code) => vec![code & 0x0F],
            Self::Data(mode) => vec![mode.byte()],
            Self::Leds(levels) => vec![0x41, *levels],
            Self::Write { address, bytes } => [&[0xC0 | address], &bytes[..]].concat(),
            Self::Display { on, dimming } => vec![0x80 | u8::from(*on) << 3 | dimming & 0x07],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_has_its_datasheet_bytes() {
        let cases: [(Command, &[u8]); 9] = [
            (Command::Mode(5), &[0x05]),
            (Command::Data(DataMode::WriteIncrementing), &[0x40]),
            (Command::Data(DataMode::ReadKeys), &[0x42]),
            (Command::Data(DataMode::ReadSwitches), &[0x43]),
            (Command::Data(DataMode::WriteFixed), &[0x44]),
            (Command::Leds(0x0E), &[0x41, 0x0E]),
            (Command::Write { address: 0x12, bytes: vec![1, 2] }, &[0xD2, 1, 2]),
            (Command::Display { on: true, dimming: 7 }, &[0x8F]),
            (Command::Display { on: false, dimming: 0 }, &[0x80]),
        ];
        for (command, bytes) in cases {
            assert_eq!(command.encode(), bytes, "{command:?}");
        }
    }
}
