//! From the bytes of one writer to operations. A write may end anywhere, even within a character.

use vfdd_core::font::rom_symbol;
use vfdd_text::Charset;

use super::charset::Decoder;

/// The characters that stand for the bytes 0 to 7, whose shapes writers define.
const FIRST_GLYPH: u32 = 0xE000;

/// The kernel gives up on an escape once this many bytes have followed the ESC.
const LONGEST_ESCAPE: usize = 24;
/// An ECMA-48 sequence or string that is longer than this was never meant as one.
const LONGEST_SKIP: usize = 256;

const ESC: u8 = 0x1B;

/// What a writer asks for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Operation {
    /// Writes a character.
    Print(char),
    /// Blanks the cell before the cursor.
    Backspace,
    /// Goes to the start of the row.
    Return,
    /// Blanks the rest of the row and goes to the next. After a `Return`, that is from where the cursor was.
    LineFeed,
    /// Blanks everything and goes home.
    Clear,
    /// Goes to a column or a row, or both.
    GoTo { column: Option<usize>, row: Option<usize> },
    /// Goes to the column and row on the display that are nearest to these.
    Position { column: usize, row: usize },
    /// Blanks the row up to the cursor.
    EraseToCursor,
    /// Blanks the row from the cursor on.
    EraseFromCursor,
    /// Blanks the whole row.
    EraseRow,
    /// Changes the top rows of one of the eight glyphs.
    Glyph(char, Vec<u8>),
    /// `ESC [ L` and this byte.
    Command(u8),
}

enum State {
    Text,
    /// After ESC.
    Escape,
    /// After ESC and an intermediate byte.
    Intermediate,
    /// After `ESC [`.
    Sequence,
    /// After `ESC [ L`.
    Kernel,
    /// Within a control string, such as a window title.
    String,
}

/// One writer's half-received character or escape.
pub struct Parser {
    state: State,
    /// The escape so far.
    held: Vec<u8>,
    decoder: Decoder,
    operations: Vec<Operation>,
}

fn glyph(slot: u8) -> char {
    char::from_u32(FIRST_GLYPH + u32::from(slot & 7)).unwrap_or(' ')
}

/// As in the kernel, a control code that means nothing takes a cell and shows what the ROM has there.
fn printed(c: char) -> Operation {
    Operation::Print(match u8::try_from(c) {
        Ok(code @ ..0x10) => glyph(code),
        Ok(code) if c.is_control() => rom_symbol(code),
        _ => c,
    })
}

impl Parser {
    /// `charset` is for text that is not UTF-8.
    pub fn new(charset: Option<Charset>) -> Self {
        Self { state: State::Text, held: Vec::new(), decoder: Decoder::new(charset), operations: Vec::new() }
    }

    /// Changes the charset, as a reload may between two writes.
    pub fn set_charset(&mut self, charset: &Option<Charset>) {
        self.decoder.charset.clone_from(charset);
    }

    /// Takes any bytes at all, and returns the operations that they complete.
    pub fn feed(&mut self, bytes: &[u8]) -> Vec<Operation> {
        for byte in bytes.iter() {
            self.step(*byte);
        }
        self.operations.extend(self.decoder.take().chars().map(printed));
        std::mem::take(&mut self.operations)
    }

    /// Ends the input. What might have begun a UTF-8 character turns out not to.
    pub fn finish(mut self) -> Vec<Operation> {
        self.decoder.finish().chars().map(printed).collect()
    }

    fn enter(&mut self, state: State) {
        self.state = state;
        self.held.clear();
    }

    fn step(&mut self, byte: u8) {
        match (&self.state, byte) {
            (State::Text, _) => self.text(byte),
            // A line feed ends any escape, so a line is the most that a stray ESC can cost.
            (_, b'\n') | (State::Escape | State::Intermediate | State::Sequence, 0x7F..) => {
                self.enter(State::Text);
                self.text(byte);
            }
            (State::Kernel, _) => self.kernel(byte),
            (_, ESC) => self.enter(State::Escape),
            (_, 0x18 | 0x1A) | (State::String, 0x07) => self.enter(State::Text),
            (State::Escape | State::Intermediate | State::Sequence, 0x08..=0x0D) => self.control(byte),
            (State::Escape, b'[') => self.enter(State::Sequence),
            (State::Escape, b']' | b'P' | b'X' | b'^' | b'_') => self.enter(State::String),
            (State::Escape | State::Intermediate, 0x20..=0x2F) => self.enter(State::Intermediate),
            (State::Escape | State::Intermediate, _) => self.enter(State::Text),
            (State::Sequence, b'L') if self.held.is_empty() => self.enter(State::Kernel),
            (State::Sequence, 0x40..) => {
                self.operations.extend(sequence(&self.held, byte));
                self.enter(State::Text);
            }
            _ if self.held.len() >= LONGEST_SKIP => self.enter(State::Text),
            _ => self.held.push(byte),
        }
    }

    fn text(&mut self, byte: u8) {
        if !byte.is_ascii_control() {
            return self.decoder.push(byte);
        }
        self.operations.extend(self.decoder.finish().chars().map(printed));
        if byte == ESC { self.enter(State::Escape) } else { self.control(byte) }
    }

    fn control(&mut self, byte: u8) {
        self.operations.push(match byte {
            0x08 => Operation::Backspace,
            b'\t' => Operation::Print(' '),
            b'\n' => Operation::LineFeed,
            0x0C => Operation::Clear,
            b'\r' => Operation::Return,
            _ => printed(byte.into()),
        });
    }

    fn kernel(&mut self, byte: u8) {
        self.held.push(byte);
        let operation = match &self.held[..] {
            [b'G', body @ .., b';'] => define_glyph(body),
            [body @ .., b';'] if !body.is_empty() => go_to(body),
            [b'x' | b'y' | b'G', ..] if self.held.len() + "[L".len() < LONGEST_ESCAPE => return,
            [command] => Some(Operation::Command(*command)),
            _ => None,
        };
        self.operations.extend(operation);
        self.enter(State::Text);
    }
}

/// The ECMA-48 sequences that mean something here.
fn sequence(parameters: &[u8], last: u8) -> Option<Operation> {
    let parameters = std::str::from_utf8(parameters).ok()?;
    let from_one = |number: &str| {
        if number.is_empty() { Some(0) } else { number.parse::<usize>().ok().map(|n| n.saturating_sub(1)) }
    };
    match (parameters, last) {
        ("2", b'J') => Some(Operation::Clear),
        ("" | "0", b'K') => Some(Operation::EraseFromCursor),
        ("1", b'K') => Some(Operation::EraseToCursor),
        ("2", b'K') => Some(Operation::EraseRow),
        (_, b'H') => {
            let (row, column) = parameters.split_once(';').unwrap_or((parameters, ""));
            Some(Operation::Position { column: from_one(column)?, row: from_one(row)? })
        }
        _ => None,
    }
}

/// Items such as `x12` and `y1`. If any is malformed, none counts.
fn go_to(mut body: &[u8]) -> Option<Operation> {
    let (mut x, mut y) = (None, None);
    while let [axis, rest @ ..] = body {
        let (digits, after) = rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
        body = after;
        let value = Some(std::str::from_utf8(digits).ok()?.parse().ok()?);
        match axis {
            b'x' => x = value,
            b'y' => y = value,
            _ => return None,
        }
    }
    Some(Operation::GoTo { column: x, row: y })
}

/// A slot digit, then a pair of hex digits for each row.
fn define_glyph(body: &[u8]) -> Option<Operation> {
    let [slot @ b'0'..=b'7', digits @ ..] = body else { return None };
    let (mut rows, mut pending) = (Vec::new(), 0);
    for (position, digit) in digits.iter().enumerate() {
        // As in the kernel, anything else still uses up a position.
        let Some(nibble) = char::from(*digit).to_digit(16).map(|nibble| nibble as u8) else { continue };
        if position % 2 == 0 {
            pending |= nibble << 4;
        } else {
            rows.push((std::mem::take(&mut pending) | nibble) & 0x1F);
        }
    }
    rows.truncate(8);
    Some(Operation::Glyph(glyph(*slot), rows))
}
