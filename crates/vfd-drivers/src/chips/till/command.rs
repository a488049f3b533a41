//! What a till display is told, in each of the four command sets.

use alloc::vec::Vec;
use alloc::{format, vec};

use crate::Bitmap;

const ESC: u8 = 0x1B;
const US: u8 = 0x1F;

/// A display's language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CommandSet {
    /// Epson's, which most others offer too.
    EscPos,
    /// Partner Tech's.
    Cd5220,
    LogicControls,
    /// That of Wincor Nixdorf's BA63 and BA66.
    Wincor,
}

/// None of these writes a stored setting or selects a printer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    /// Keeps what follows from a printer behind the display.
    SelectDisplay,
    /// Blanks it, and goes back to whatever its switches and stored settings say.
    Reset,
    Clear,
    /// A character in the last cell scrolls nothing.
    OverwriteMode,
    HideCursor,
    StopBlinking,
    /// No national variant, in which `[` may be `Ä`.
    PlainAscii,
    /// The same, and the code page for the upper half. A BA63 has one command for both, so they go together.
    PlainAsciiAndPage(u8),
    /// From 1 to 4.
    Brightness(u8),
    /// Both count from 0.
    GoTo {
        row: u8,
        column: u8,
    },
    /// To the start of the next row. On the last, it would scroll.
    NextRow,
    DefineGlyph {
        code: u8,
        shape: Bitmap,
    },
    /// Whether the characters that follow show their glyphs, or the ROM.
    UseGlyphs(bool),
    /// A code that a glyph has been defined for.
    Glyph(u8),
    /// A code that could be taken for a command goes as a space.
    Character(u8),
}

impl Command {
    /// Its bytes. There are none in a set that lacks it.
    pub fn encode(self, set: CommandSet) -> Vec<u8> {
        use CommandSet::{Cd5220, EscPos, LogicControls, Wincor};
        match (self, set) {
            (Self::Character(..0x20 | 0x7F), _) => vec![b' '],
            (Self::Character(code) | Self::Glyph(code), _) => vec![code],

            (Self::SelectDisplay, EscPos | Cd5220) => vec![ESC, b'=', 2],
            (Self::Reset, EscPos | Cd5220) => vec![ESC, b'@'],
            (Self::Clear, EscPos | Cd5220) => vec![0x0C],
            (Self::UseGlyphs(on), EscPos | Cd5220) => vec![ESC, b'%', on.into()],
            (Self::DefineGlyph { code, shape }, EscPos | Cd5220) => {
                // The top dot of each column is bit 6.
                let columns = shape.columns().map(|column| column.reverse_bits() >> 1);
                [&[ESC, b'&', 1, code, code, 5], &columns[..]].concat()
            }

            (Self::OverwriteMode, EscPos) => vec![US, 0x01],
            (Self::HideCursor, EscPos) => vec![US, b'C', 0],
            (Self::StopBlinking, EscPos) => vec![US, b'E', 0],
            (Self::PlainAscii, EscPos | Wincor) => vec![ESC, b'R', 0],
            (Self::PlainAsciiAndPage(page), EscPos) => vec![ESC, b'R', 0, ESC, b't', page],
            (Self::Brightness(level), EscPos) => vec![US, b'X', level],
            (Self::GoTo { row: 0, column: 0 }, EscPos | Cd5220) => vec![0x0B],
            (Self::GoTo { row, column }, EscPos) => vec![US, b'$', column + 1, row + 1],

            (Self::OverwriteMode, Cd5220) => vec![ESC, 0x11],
            (Self::HideCursor, Cd5220) => vec![ESC, b'_', 0],
            (Self::PlainAscii, Cd5220) => vec![ESC, b'f', b'A'],
            (Self::PlainAsciiAndPage(page), Cd5220) => vec![ESC, b'f', b'A', ESC, b'c', page],
            (Self::Brightness(level), Cd5220) => vec![ESC, b'*', level],
            (Self::GoTo { row, column }, Cd5220) => vec![ESC, b'l', column + 1, row + 1],

            (Self::Reset, LogicControls) => vec![US],
            (Self::OverwriteMode, LogicControls) => vec![0x11],
            (Self::HideCursor, LogicControls) => vec![0x14],
            (Self::Brightness(level @ ..4), LogicControls) => vec![0x04, 0x20 * level],
            (Self::Brightness(_), LogicControls) => vec![0x04, 0xFF],
            (Self::GoTo { row, column }, LogicControls) => vec![0x10, 20 * row + column],
            (Self::DefineGlyph { code, shape }, LogicControls) => {
                // The 35 dots run along the rows from the top left, and fill each byte from bit 0.
                [&[0x03, code], &shape.outputs().0.to_le_bytes()[..5]].concat()
            }

            (Self::Clear, Wincor) => b"\x1B[2J".into(),
            (Self::PlainAsciiAndPage(page), Wincor) => vec![ESC, b'R', 0, ESC, b'R', page],
            (Self::GoTo { row, column }, Wincor) => format!("\x1B[{};{}H", row + 1, column + 1).into(),
            (Self::NextRow, Wincor) => b"\r\n".into(),

            _ => Vec::new(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manuals_examples_of_glyphs_have_their_bytes() {
        let stem_with_curls = Bitmap::new(&[0x0A, 0x15, 0x04, 0x04, 0x04, 0x04, 0x0E]);
        let glyph = Command::DefineGlyph { code: 0x20, shape: stem_with_curls };
        assert_eq!(
            glyph.encode(CommandSet::EscPos),
            [0x1B, 0x26, 0x01, 0x20, 0x20, 0x05, 0x20, 0x41, 0x3F, 0x41, 0x20]
        );
        let eight =
            Command::DefineGlyph { code: 0x7C, shape: Bitmap::new(&[0x0E, 0x11, 0x11, 0x0E, 0x11, 0x11, 0x0E]) };
        assert_eq!(eight.encode(CommandSet::LogicControls), [0x03, 0x7C, 0x2E, 0x46, 0x17, 0xA3, 0x03]);
    }

    #[test]
    fn no_character_is_a_command() {
        for code in 0..=u8::MAX {
            let [sent] = Command::Character(code).encode(CommandSet::EscPos)[..] else { panic!("{code}") };
            assert_eq!(sent, if code.is_ascii_control() { b' ' } else { code });
        }
    }
}
