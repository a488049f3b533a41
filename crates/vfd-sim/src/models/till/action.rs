//! From the bytes of each command set to what they ask for, after the manuals of Epson's DM-D110, the CD5220, the LD220,
//! Logic Controls' LD9000 and Wincor Nixdorf's BA63.

use vfd_drivers::Bitmap;

/// A display's language.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    EscPos,
    Cd5220,
    LogicControls,
    Wincor,
}

/// What happens after a character in the last cell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Overwrite,
    ScrollUp,
    ScrollLeft,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Action {
    Character(u8),
    Left,
    /// Left, and the cell there is blanked.
    Erase,
    Right,
    Up,
    Down,
    StartOfRow,
    EndOfRow,
    /// From 0. One that is out of range has a large number.
    GoTo {
        row: usize,
        column: usize,
    },
    Clear,
    ClearRow,
    ClearToEndOfRow,
    Reset,
    Mode(Mode),
    Cursor(bool),
    /// From 1 to 4.
    Brightness(u8),
    Blink(u8),
    /// By Epson's numbers, in which 0 is plain ASCII and 2 German.
    Variant(u8),
    Page(u8),
    Define(Vec<(u8, Bitmap)>),
    Undefine(u8),
    UseGlyphs(bool),
    Select {
        display: bool,
        printer: bool,
    },
    WholeRow {
        row: usize,
        text: Vec<u8>,
    },
    /// What changes nothing that the model keeps, in words.
    Other(&'static str),
    /// What no driver should send, in words.
    Forbidden(&'static str),
    Unknown,
}

/// What these bytes ask for, or `None` if more are to come.
pub fn parse(language: Language, bytes: &[u8]) -> Option<Action> {
    match (bytes, language) {
        ([code @ 0x20..=0xFF], _) => Some(Action::Character(*code)),
        (_, Language::EscPos) => esc_pos(bytes),
        (_, Language::Cd5220) => cd5220(bytes),
        (_, Language::LogicControls) => logic_controls(bytes),
        (_, Language::Wincor) => wincor(bytes),
    }
}

fn go_to(column: u8, row: u8) -> Action {
    Action::GoTo { row: row.wrapping_sub(1).into(), column: column.wrapping_sub(1).into() }
}

/// What ESC/POS and the CD5220's set have in common.
fn common(bytes: &[u8]) -> Option<Action> {
    Some(match *bytes {
        [0x08] => Action::Left,
        [0x09] => Action::Right,
        [0x0A] => Action::Down,
        [0x0B] => go_to(1, 1),
        [0x0C] => Action::Clear,
        [0x0D] => Action::StartOfRow,
        [0x18] => Action::ClearRow,
        [0x1B] | [0x1B, 0x3D | 0x25 | 0x3F | 0x73] => return None,
        [0x1B, 0x40] => Action::Reset,
        [0x1B, 0x3D, devices] => Action::Select { display: devices & 2 != 0, printer: devices & 1 != 0 },
        [0x1B, 0x25, on] => Action::UseGlyphs(on & 1 != 0),
        [0x1B, 0x3F, code] => Action::Undefine(code),
        [0x1B, 0x26, ref rest @ ..] => return definitions(rest),
        [0x1B, 0x73, _] => Action::Forbidden("store the glyphs in EEPROM"),
        _ => Action::Unknown,
    })
}

/// A 1, the first and the last code, and for each code a count and so many columns, whose top dot is bit 6.
fn definitions(bytes: &[u8]) -> Option<Action> {
    let (&[height, first, last], mut rest) = bytes.split_first_chunk()?;
    if height != 1 || first < 0x20 || last < first {
        return Some(Action::Unknown);
    }
    let mut glyphs = Vec::new();
    for code in first..=last {
        let count = usize::from(*rest.split_off_first()?);
        if count > 5 {
            return Some(Action::Unknown);
        }
        let columns = rest.split_off(..count)?;
        glyphs.push((code, Bitmap::from_fn(|x, y| y < 7 && columns.get(x).is_some_and(|dots| dots & 0x40 >> y != 0))));
    }
    Some(Action::Define(glyphs))
}

fn esc_pos(bytes: &[u8]) -> Option<Action> {
    Some(match *bytes {
        [0x1B, 0x52 | 0x74]
        | [0x1F]
        | [0x1F, 0x24 | 0x28 | 0x43 | 0x45 | 0x54 | 0x58 | 0x72]
        | [0x1F, 0x24 | 0x54, _] => {
            return None;
        }
        [0x1B, 0x52, variant] => Action::Variant(variant),
        [0x1B, 0x74, page] => Action::Page(page),
        [0x1F, 0x01] => Action::Mode(Mode::Overwrite),
        [0x1F, 0x02] => Action::Mode(Mode::ScrollUp),
        [0x1F, 0x03] => Action::Mode(Mode::ScrollLeft),
        [0x1F, 0x0A] => Action::Up,
        [0x1F, 0x0D] => Action::EndOfRow,
        [0x1F, 0x24, column, row] => go_to(column, row),
        [0x1F, 0x42] => go_to(20, 2),
        [0x1F, 0x43, on] => Action::Cursor(on & 1 != 0),
        [0x1F, 0x45, time] => Action::Blink(time),
        [0x1F, 0x58, level @ 1..=4] => Action::Brightness(level),
        [0x1F, 0x72, _] => Action::Other("reverse the characters, or end that"),
        [0x1F, 0x28, _] => Action::Forbidden("change the stored settings"),
        [0x1F, 0x3A] => Action::Forbidden("start or end a macro"),
        [0x1F, 0x40] => Action::Forbidden("run the self-test"),
        [0x1F, 0x54, _, _] => Action::Forbidden("show the clock"),
        _ => return common(bytes),
    })
}

fn cd5220(bytes: &[u8]) -> Option<Action> {
    Some(match *bytes {
        [0x1B, 0x2A | 0x51 | 0x5B | 0x5F | 0x63 | 0x66 | 0x6C] | [0x1B, 0x6C, _] => return None,
        [0x1B, 0x11] => Action::Mode(Mode::Overwrite),
        [0x1B, 0x12] => Action::Mode(Mode::ScrollUp),
        [0x1B, 0x13] => Action::Mode(Mode::ScrollLeft),
        [0x1B, 0x2A, level @ 1..=4] => Action::Brightness(level),
        [0x1B, 0x51, row @ (b'A' | b'B'), ref text @ .., 0x0D] => {
            Action::WholeRow { row: (row - b'A').into(), text: text.into() }
        }
        [0x1B, 0x51, b'A' | b'B', ref text @ ..] if text.len() <= 20 => return None,
        [0x1B, 0x5B, b'A'] => Action::Up,
        [0x1B, 0x5B, b'B'] => Action::Down,
        [0x1B, 0x5B, b'C'] => Action::Right,
        [0x1B, 0x5B, b'D'] => Action::Left,
        [0x1B, 0x5B, b'H'] => go_to(1, 1),
        [0x1B, 0x5B, b'K'] => go_to(20, 2),
        [0x1B, 0x5B, b'L'] => Action::StartOfRow,
        [0x1B, 0x5B, b'R'] => Action::EndOfRow,
        [0x1B, 0x5F, on] => Action::Cursor(on & 1 != 0),
        [0x1B, 0x63, page] => Action::Page(page),
        [0x1B, 0x66, b'A'] => Action::Variant(0),
        [0x1B, 0x66, b'G'] => Action::Variant(2),
        [0x1B, 0x66, letter] => Action::Variant(letter | 0x80),
        [0x1B, 0x6C, column, row] => go_to(column, row),
        _ => return common(bytes),
    })
}

fn logic_controls(bytes: &[u8]) -> Option<Action> {
    Some(match *bytes {
        [0x01] => Action::Select { display: false, printer: true },
        [0x03, code, a, b, c, d, e] => {
            let dots = u64::from_le_bytes([a, b, c, d, e, 0, 0, 0]);
            Action::Define(vec![(code, Bitmap::from_fn(|x, y| y < 7 && dots >> (5 * y + x) & 1 != 0))])
        }
        [0x03, ..] | [0x04 | 0x10] => return None,
        [0x04, 0x20] => Action::Brightness(1),
        [0x04, 0x40] => Action::Brightness(2),
        [0x04, 0x60] => Action::Brightness(3),
        [0x04, 0xFF] => Action::Brightness(4),
        [0x08] => Action::Erase,
        [0x09] => Action::Right,
        [0x0A] => Action::Down,
        [0x0D] => Action::StartOfRow,
        [0x10, place] => Action::GoTo { row: (place / 20).into(), column: (place % 20).into() },
        [0x11] => Action::Mode(Mode::Overwrite),
        [0x12] => Action::Mode(Mode::ScrollUp),
        [0x13] => Action::Cursor(true),
        [0x14] => Action::Cursor(false),
        [0x1F] => Action::Reset,
        _ => Action::Unknown,
    })
}

fn wincor(bytes: &[u8]) -> Option<Action> {
    Some(match *bytes {
        [0x08] => Action::Left,
        [0x0A] => Action::Down,
        [0x0D] => Action::StartOfRow,
        [0x1B] | [0x1B, b'R' | b'['] => return None,
        [0x1B, b'R', variant @ ..=0x0C] => Action::Variant(variant),
        [0x1B, b'R', page] => Action::Page(page),
        [0x1B, b'[', b'2', b'J'] => Action::Clear,
        [0x1B, b'[', b'0', b'K'] => Action::ClearToEndOfRow,
        [0x1B, b'[', b'0', b'c'] => Action::Other("ask for its identity"),
        [0x1B, b'[', b'?', .., b'c'] => Action::Forbidden("run the self-test"),
        [0x1B, b'[', ref numbers @ .., b'H'] => {
            let mut numbers =
                numbers.split(|byte| *byte == b';').map(|digits| str::from_utf8(digits).ok()?.parse().ok());
            let mut next = || numbers.next().flatten().unwrap_or(1_usize).saturating_sub(1);
            Action::GoTo { row: next(), column: next() }
        }
        [0x1B, b'[', .., b'0'..=b'9' | b';' | b'?'] if bytes.len() < 24 => return None,
        _ => Action::Unknown,
    })
}

impl Action {
    pub fn in_words(&self) -> String {
        let on_or_off = |on: bool| if on { "on" } else { "off" };
        match self {
            Self::Character(_) => "write".into(),
            Self::Left => "move left".into(),
            Self::Erase => "move left, and erase".into(),
            Self::Right => "move right".into(),
            Self::Up => "move up".into(),
            Self::Down => "move down".into(),
            Self::StartOfRow => "go to the start of the row".into(),
            Self::EndOfRow => "go to the end of the row".into(),
            Self::GoTo { row, column } => format!("go to row {}, column {}", row + 1, column + 1),
            Self::Clear => "clear".into(),
            Self::ClearRow => "clear the row".into(),
            Self::ClearToEndOfRow => "clear to the end of the row".into(),
            Self::Reset => "reset".into(),
            Self::Mode(Mode::Overwrite) => "overwrite mode".into(),
            Self::Mode(Mode::ScrollUp) => "vertical scroll mode".into(),
            Self::Mode(Mode::ScrollLeft) => "horizontal scroll mode".into(),
            Self::Cursor(on) => format!("cursor {}", on_or_off(*on)),
            Self::Brightness(level) => format!("brightness {level} of 4"),
            Self::Blink(0) => "do not blink".into(),
            Self::Blink(0xFF) => "go dark".into(),
            Self::Blink(_) => "blink".into(),
            Self::Variant(0) => "plain ASCII".into(),
            Self::Variant(_) => "a national variant of ASCII".into(),
            Self::Page(page) => format!("code page {page:02X}"),
            Self::Define(glyphs) => {
                format!(
                    "define the glyph of {}",
                    Vec::from_iter(glyphs.iter().map(|(code, _)| format!("{code:02X}"))).join(", ")
                )
            }
            Self::Undefine(code) => format!("delete the glyph of {code:02X}"),
            Self::UseGlyphs(on) => format!("glyphs {}", on_or_off(*on)),
            Self::Select { printer: true, .. } => "select the printer".into(),
            Self::Select { display: true, .. } => "select the display".into(),
            Self::Select { .. } => "select nothing".into(),
            Self::WholeRow { row, .. } => format!("write all of row {}", row + 1),
            Self::Other(words) | Self::Forbidden(words) => (*words).into(),
            Self::Unknown => "no command of this display".into(),
        }
    }
}
