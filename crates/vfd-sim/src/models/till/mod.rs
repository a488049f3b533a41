//! The customer displays of tills. They take a stream of bytes, and never answer.

mod action;
mod characters;

use std::collections::BTreeMap;

pub use action::Action;
use action::{Language, Mode};
use fastrand::Rng;
use vfd_drivers::Bitmap;
use vfd_drivers::image::{Character, Cursor, Lights};

use super::Model;
use crate::rules::{Breach, Nanos, Rule};

const COLUMNS: usize = 20;
const BLANK: Character = Character::Letter(' ');

/// What switches or a set-up program may have chosen. A reset goes back to these.
#[derive(Clone, Copy)]
struct Settings {
    variant: u8,
    page: u8,
    level: u8,
    has_cursor: bool,
    mode: Mode,
}

pub struct Till {
    language: Language,
    stored: Settings,
    settings: Settings,
    /// On a Logic Controls display, a cell is a `Rom` code, whose glyph is looked up as it shows.
    cells: Vec<[Character; COLUMNS]>,
    row: usize,
    /// On a BA63 it may be one past the last, where characters are lost.
    column: usize,
    glyphs: BTreeMap<u8, Bitmap>,
    uses_glyphs: bool,
    is_dark: bool,
    is_selected: bool,
    /// Set by a CD5220's command for a whole row, until a clear.
    takes_only_rows: bool,
    /// The bytes of a command so far.
    pending: Vec<u8>,
    /// How many glyphs have been defined, each of which may wear an imitation's EEPROM.
    pub definitions: usize,
}

/// A command or a character that the display has taken.
pub struct Taken {
    pub bytes: Vec<u8>,
    pub action: Action,
    pub outcome: Result<(), Breach>,
}

impl Till {
    /// As it is sold, and just powered. `None` if the chip is no till display.
    pub fn named(chip: &str) -> Option<Self> {
        let usual = Settings { variant: 0, page: 0, level: 4, has_cursor: false, mode: Mode::Overwrite };
        let wincor = Settings { variant: 2, page: 0x30, level: 1, ..usual };
        let (language, rows, stored) = match chip {
            "escpos" => (Language::EscPos, 2, Settings { has_cursor: true, ..usual }),
            "cd5220" => (Language::Cd5220, 2, Settings { page: b'A', ..usual }),
            "logic-controls" => {
                (Language::LogicControls, 2, Settings { has_cursor: true, mode: Mode::ScrollUp, ..usual })
            }
            "ba63" => (Language::Wincor, 2, wincor),
            "ba66" => (Language::Wincor, 4, wincor),
            _ => return None,
        };
        Some(Self::new(language, rows, stored))
    }

    fn new(language: Language, rows: usize, stored: Settings) -> Self {
        Self {
            language,
            stored,
            settings: stored,
            cells: vec![[BLANK; COLUMNS]; rows],
            row: 0,
            column: 0,
            glyphs: BTreeMap::new(),
            uses_glyphs: false,
            is_dark: false,
            is_selected: true,
            takes_only_rows: false,
            pending: Vec::new(),
            definitions: 0,
        }
    }

    fn reset(&mut self) {
        *self = Self { definitions: self.definitions, ..Self::new(self.language, self.cells.len(), self.stored) };
    }

    /// The character that a code would show now, apart from any glyph.
    pub fn letter(&self, code: u8) -> char {
        characters::character(self.language, self.settings.variant, self.settings.page, code)
    }

    /// Whether a code would show a glyph now.
    pub fn is_glyph(&self, code: u8) -> bool {
        (self.uses_glyphs || self.language == Language::LogicControls) && self.glyphs.contains_key(&code)
    }

    /// Whether it is in the middle of a command.
    pub fn is_waiting(&self) -> bool {
        !self.pending.is_empty()
    }

    /// Returns what the byte completes.
    pub fn take(&mut self, byte: u8) -> Option<Taken> {
        self.pending.push(byte);
        let action = action::parse(self.language, &self.pending)?;
        let bytes = std::mem::take(&mut self.pending);
        let hex = || Vec::from_iter(bytes.iter().map(|byte| format!("{byte:02X}"))).join(" ");
        let outcome = match &action {
            Action::Unknown => Err(Rule::UnknownCommand.broken(format!("{} is no command", hex()))),
            Action::Forbidden(what) => Err(Rule::ForbiddenCommand.broken(format!("{} would {what}", hex()))),
            Action::Select { printer: true, .. } => {
                Err(Rule::ForbiddenCommand.broken(format!("{} sends what follows to a printer", hex())))
            }
            Action::GoTo { row, column } if self.language != Language::Wincor && !self.has_cell(*row, *column) => {
                Err(Rule::NoSuchAddress.broken(format!("there is no row {}, column {}", row + 1, column + 1)))
            }
            _ => Ok(()),
        };
        if self.listens_to(&action) {
            self.apply(&action);
        }
        Some(Taken { bytes, action, outcome })
    }

    fn has_cell(&self, row: usize, column: usize) -> bool {
        row < self.cells.len() && column < COLUMNS
    }

    fn listens_to(&self, action: &Action) -> bool {
        match action {
            Action::Select { .. } => true,
            Action::Clear | Action::ClearRow | Action::WholeRow { .. } => self.is_selected,
            _ => self.is_selected && !self.takes_only_rows,
        }
    }

    fn apply(&mut self, action: &Action) {
        let (last_row, is_wincor) = (self.cells.len() - 1, self.language == Language::Wincor);
        match *action {
            Action::Character(code) => self.write(code),
            Action::Left if is_wincor => self.column = self.column.saturating_sub(1),
            Action::Left => self.move_left(),
            Action::Erase => {
                self.move_left();
                self.cells[self.row][self.column] = BLANK;
            }
            Action::Right => self.move_right(),
            Action::Up => self.row = self.row.checked_sub(1).unwrap_or(last_row),
            Action::Down => self.move_down(),
            Action::StartOfRow => self.column = 0,
            Action::EndOfRow => self.column = COLUMNS - 1,
            Action::GoTo { row, column } if is_wincor || self.has_cell(row, column) => {
                self.row = row.min(last_row);
                self.column = column.min(COLUMNS - 1);
            }
            Action::Clear => {
                self.cells.fill([BLANK; COLUMNS]);
                self.takes_only_rows = false;
                if !is_wincor {
                    (self.row, self.column) = (0, 0);
                }
            }
            Action::ClearRow => {
                self.cells[self.row].fill(BLANK);
                self.column = 0;
                self.takes_only_rows = false;
            }
            Action::ClearToEndOfRow => self.cells[self.row][self.column..].fill(BLANK),
            Action::Reset => self.reset(),
            Action::Mode(mode) => self.settings.mode = mode,
            Action::Cursor(on) => self.settings.has_cursor = on,
            Action::Brightness(level) => self.settings.level = level,
            Action::Blink(time) => self.is_dark = time == 0xFF,
            Action::Variant(variant) => self.settings.variant = variant,
            Action::Page(page) => self.settings.page = page,
            Action::Define(ref glyphs) => {
                self.definitions += glyphs.len();
                self.glyphs.extend(glyphs.iter().copied());
            }
            Action::Undefine(code) => drop(self.glyphs.remove(&code)),
            Action::UseGlyphs(on) => self.uses_glyphs = on,
            Action::Select { display, .. } => self.is_selected = display,
            Action::WholeRow { row, ref text } => {
                self.cells[row] =
                    std::array::from_fn(|column| text.get(column).map_or(BLANK, |code| self.cell_for(*code)));
                self.takes_only_rows = true;
            }
            Action::GoTo { .. } | Action::Other(_) | Action::Forbidden(_) | Action::Unknown => {}
        }
    }

    /// Neither a later page nor a later definition alters it.
    fn cell_for(&self, code: u8) -> Character {
        match self.language {
            Language::LogicControls => Character::Rom(code),
            _ if self.is_glyph(code) => Character::Pattern(self.glyphs[&code]),
            _ => Character::Letter(self.letter(code)),
        }
    }

    fn write(&mut self, code: u8) {
        if self.column < COLUMNS {
            self.cells[self.row][self.column] = self.cell_for(code);
            self.move_right();
        }
    }

    fn move_right(&mut self) {
        if self.column + 1 < COLUMNS || self.language == Language::Wincor {
            self.column += 1;
        } else if self.settings.mode == Mode::ScrollLeft {
            self.cells[self.row].rotate_left(1);
            self.cells[self.row][COLUMNS - 1] = BLANK;
        } else {
            self.column = 0;
            self.move_down();
        }
    }

    fn move_left(&mut self) {
        let count = COLUMNS * self.cells.len();
        let place = (self.row * COLUMNS + self.column + count - 1) % count;
        (self.row, self.column) = (place / COLUMNS, place % COLUMNS);
    }

    fn move_down(&mut self) {
        if self.row + 1 < self.cells.len() {
            self.row += 1;
        } else if self.settings.mode == Mode::ScrollUp || self.language == Language::Wincor {
            self.cells.rotate_left(1);
            self.cells[self.row].fill(BLANK);
        } else {
            self.row = 0;
        }
    }

    fn any_settings(&self, rng: &mut Rng) -> Settings {
        let (variant, page) = (rng.u8(..13), rng.u8(..));
        let mode = [Mode::Overwrite, Mode::ScrollUp, Mode::ScrollLeft][rng.usize(..3)];
        match self.language {
            Language::EscPos | Language::Cd5220 => {
                Settings { variant, page, level: rng.u8(1..=4), has_cursor: rng.bool(), mode }
            }
            Language::LogicControls => Settings { level: rng.u8(1..=4), has_cursor: rng.bool(), ..self.stored },
            Language::Wincor => Settings { variant, page, ..self.stored },
        }
    }
}

impl Model for Till {
    fn power_up(&mut self, _: &mut Rng) {
        self.reset();
    }

    fn scramble(&mut self, rng: &mut Rng) {
        self.stored = self.any_settings(rng);
        self.reset();
        for row in 0..self.cells.len() {
            self.cells[row] = std::array::from_fn(|_| self.cell_for(rng.u8(0x20..)));
        }
        self.row = rng.usize(..self.cells.len());
        self.column = rng.usize(..COLUMNS);
        self.is_dark = self.language == Language::EscPos && rng.bool();
        self.is_selected = matches!(self.language, Language::LogicControls | Language::Wincor) || rng.bool();
    }

    fn power_up_time(&self) -> Nanos {
        0
    }

    fn reset_pulse(&self) -> Option<Nanos> {
        None
    }

    fn lights(&self) -> Lights {
        if self.is_dark {
            return Lights::default();
        }
        let look_up = |cell: &Character| match *cell {
            Character::Rom(code) if self.is_glyph(code) => Character::Pattern(self.glyphs[&code]),
            Character::Rom(code) => Character::Letter(self.letter(code)),
            other => other,
        };
        let cursor = Cursor { row: self.row, column: self.column, underline: true, blink: false };
        Lights {
            level: self.settings.level,
            characters: self.cells.iter().map(|row| row.iter().map(look_up).collect()).collect(),
            cursor: self.settings.has_cursor.then_some(cursor),
            ..Lights::default()
        }
    }
}
