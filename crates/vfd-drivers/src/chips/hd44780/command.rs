use crate::bus::Register;

/// A write to the PT6314 (datasheet V1.6, section 6) or to a CU-U. Values are cut to the bits that the chip has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    /// Fills DDRAM with spaces, and does what `Home` does.
    Clear,
    /// Undoes any shift and points at DDRAM address 0.
    Home,
    /// Sets what happens after each access to RAM.
    EntryMode {
        /// Where the address moves.
        direction: Direction,
        /// Whether the display shifts, so that the cursor seems to stand still.
        shift: bool,
    },
    /// Switches the display and the cursor.
    Display {
        /// Whether anything is lit.
        on: bool,
        /// A line under the addressed cell.
        cursor: bool,
        /// A block blinking over the addressed cell.
        blink: bool,
    },
    /// Moves the cursor by a cell.
    MoveCursor(Direction),
    /// Moves the whole picture by a cell.
    ShiftDisplay(Direction),
    /// Sets the bus width, the rows and the brightness. A CU-U looks only at the width.
    Function {
        /// Whether a parallel bus is eight bits wide rather than four.
        eight_bits: bool,
        /// Whether there are two rows rather than one.
        two_rows: bool,
        /// The brightness.
        brightness: Brightness,
    },
    /// Points at CGRAM: eight times the slot, plus the pixel row.
    CgramAddress(u8),
    /// Points at DDRAM. The second row starts at 0x40.
    DdramAddress(u8),
    /// Writes a byte where the address points.
    Data(u8),
}

/// A direction on the display of a PT6314.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Towards lower addresses.
    Left = 0,
    /// Towards higher addresses.
    Right = 1,
}

/// The steps of brightness. A CU-U with "brightness boost" gives twice as much.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Brightness {
    /// 100 %.
    Full = 0,
    /// 75 %.
    ThreeQuarters = 1,
    /// 50 %.
    Half = 2,
    /// 25 %.
    Quarter = 3,
}

impl Command {
    /// What sets a CU-U's brightness, if it comes straight after [`Command::Function`].
    pub fn brightness_byte(brightness: Brightness) -> Self {
        Self::Data(brightness as u8)
    }

    /// The byte on the data lines. RS is high for [`Command::Data`] and low for the rest.
    pub fn encode(self) -> u8 {
        let bit = |set: bool, at: u8| u8::from(set) << at;
        match self {
            Self::Clear => 0x01,
            Self::Home => 0x02,
            Self::EntryMode { direction, shift } => 0x04 | (direction as u8) << 1 | bit(shift, 0),
            Self::Display { on, cursor, blink } => 0x08 | bit(on, 2) | bit(cursor, 1) | bit(blink, 0),
            Self::MoveCursor(direction) => 0x10 | (direction as u8) << 2,
            Self::ShiftDisplay(direction) => 0x18 | (direction as u8) << 2,
            Self::Function { eight_bits, two_rows, brightness } => {
                0x20 | bit(eight_bits, 4) | bit(two_rows, 3) | brightness as u8
            }
            Self::CgramAddress(address) => 0x40 | address & 0x3F,
            Self::DdramAddress(address) => 0x80 | address,
            Self::Data(byte) => byte,
        }
    }

    pub(super) fn access(self) -> (Register, u8) {
        let register = if let Self::Data(_) = self { Register::Data } else { Register::Instruction };
        (register, self.encode())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_has_its_datasheet_byte() {
        let cases = [
            (Command::Clear, 0x01),
            (Command::Home, 0x02),
            (Command::EntryMode { direction: Direction::Right, shift: false }, 0x06),
            (Command::Display { on: true, cursor: false, blink: true }, 0x0D),
            (Command::MoveCursor(Direction::Right), 0x14),
            (Command::ShiftDisplay(Direction::Left), 0x18),
            (Command::ShiftDisplay(Direction::Right), 0x1C),
            (Command::Function { eight_bits: true, two_rows: true, brightness: Brightness::Half }, 0x3A),
            (Command::CgramAddress(9), 0x49),
            (Command::DdramAddress(0x40), 0xC0),
            (Command::Data(b'H'), 0x48),
            (Command::brightness_byte(Brightness::Quarter), 0x03),
        ];
        for (command, byte) in cases {
            assert_eq!(command.encode(), byte, "{command:?}");
        }
    }
}
