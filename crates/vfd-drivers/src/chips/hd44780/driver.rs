use alloc::vec;
use alloc::vec::Vec;

use super::{Brightness, Command, Direction};
use crate::bus::{Bus, Register, Width};
use crate::description::Transport;
use crate::image::Image;
use crate::update::{ChipState, changed_runs};
use crate::{Chip, Error};

/// How the chips of this kind differ on the bus.
pub struct Variant {
    /// The DDRAM address at which each line starts.
    pub line_starts: &'static [u8],
    /// The wait after Clear, and on an LCD after Home.
    pub clear_us: u32,
    pub dimmer: Dimmer,
}

/// How a chip is told its brightness.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dimmer {
    /// By two bits of Function Set.
    FunctionBits,
    /// By a byte of data straight after Function Set.
    DataByte,
    /// It is an LCD, and has only its backlight.
    Backlight,
}

/// The waits after each step of an HD44780's start, by figures 23 and 24 of its datasheet, with some to spare.
const START_WAITS_US: [u32; 3] = [5_000, 200, 200];

pub struct Driver<'a, B> {
    pub chip: Chip,
    pub variant: &'static Variant,
    pub bus: &'a mut B,
}

impl<B: Bus> Driver<'_, B> {
    fn address(&self, line: usize, cell: usize) -> u8 {
        self.variant.line_starts[line] + cell as u8
    }

    fn cursor_address(&self, image: &Image) -> Option<u8> {
        image.cursor.map(|cursor| self.address(cursor.row, cursor.column))
    }

    fn send(&mut self, commands: impl IntoIterator<Item = Command>) -> Result<(), Error<B::Error>> {
        let writes: Vec<_> = commands.into_iter().map(Command::access).collect();
        self.bus.write_registers(&self.chip.interface.transports, &writes)
    }

    /// Whether it gets the waits of an LCD. A backpack is made for one, and beside its own time they cost nothing.
    fn is_slow(&self) -> bool {
        self.variant.dimmer == Dimmer::Backlight || self.bus.transport() == Transport::I2c
    }

    /// Brings a chip in any state to our bus width, in the way of Hitachi's datasheet.
    fn start_slowly(&mut self) -> Result<(), Error<B::Error>> {
        let width = |eight_bits| Command::Function { eight_bits, two_rows: false, brightness: Brightness::Full };
        for wait in START_WAITS_US {
            self.bus.write_in_one_strobe(width(true).encode())?;
            self.bus.delay_us(wait);
        }
        if self.bus.width() == Width::Four {
            self.bus.write_in_one_strobe(width(false).encode())?;
            self.bus.delay_us(START_WAITS_US[2]);
        }
        Ok(())
    }

    fn start(&mut self, want: &Image) -> Result<(), Error<B::Error>> {
        let mut commands = Vec::new();
        if self.is_slow() {
            self.start_slowly()?;
        } else {
            // The datasheet wants Function Set first. On four bits, this is the one whose nibbles both say so.
            commands.push(match self.bus.width() {
                Width::Four => Command::Function { eight_bits: true, two_rows: false, brightness: Brightness::Quarter },
                Width::Serial | Width::Eight => self.function(want),
            });
            commands.extend(self.synchronise(want));
        }
        // Clear blanks the cells beyond ours, for a display that is wider than the config says.
        // Function Set is repeated, since the first frame on a Pi 5 may carry a stray clock edge.
        commands.extend([self.function(want), display(&Image::default()), Command::Clear]);
        self.send(commands)?;
        self.bus.delay_us(self.variant.clear_us);
        Ok(())
    }

    fn function(&self, image: &Image) -> Command {
        let (eight_bits, two_rows) = (self.bus.width() != Width::Four, image.codes.len() > 1);
        let brightness = if self.variant.dimmer == Dimmer::Backlight { Brightness::Full } else { brightness(image) };
        Command::Function { eight_bits, two_rows, brightness }
    }

    /// Brings the chip to our bus width and in step with us, unseen if it already is.
    fn synchronise(&self, want: &Image) -> Vec<Command> {
        match self.bus.width() {
            Width::Serial => Vec::new(),
            // A chip in step takes the nibbles 8 3 8 2 as two addresses. One that is half a byte out
            // pairs up 3 8, which puts it into 8-bit mode; and in 8-bit mode the final 2 selects
            // 4-bit mode, in step. The usual 3 3 3 2 would flash a healthy chip to one dim row.
            Width::Four => vec![Command::DdramAddress(3), Command::DdramAddress(2)],
            // A chip in 4-bit mode sees the nibble 3 thrice, and two of them pair up to select 8 bits.
            Width::Eight => vec![self.function(want); 3],
        }
    }

    fn plan(&self, known: ChipState, want: &Image) -> Vec<Command> {
        let held = known.image();
        let mut commands = Vec::with_capacity(128);
        if let ChipState::Doubtful = known {
            commands.extend(self.synchronise(want));
        }
        // Only while the cursor shows is the address counter left at a known place.
        let mut counter = held.and_then(|held| self.cursor_address(held));
        if held.map(|held| self.function(held)) != Some(self.function(want)) {
            commands.push(self.function(want));
            if self.variant.dimmer == Dimmer::DataByte {
                commands.push(Command::brightness_byte(brightness(want)));
            }
            // So that an address comes next, and no look-alike takes a character for its brightness.
            counter = None;
        }
        if held.is_none() {
            commands.push(Command::EntryMode { direction: Direction::Right, shift: false });
        }
        for (slot, pattern) in want.new_glyphs(held) {
            commands.push(Command::CgramAddress(slot * 8));
            commands.extend(pattern.rows().map(Command::Data));
            counter = None;
        }
        for (row, codes) in want.codes.iter().enumerate() {
            for run in changed_runs(held.and_then(|held| held.codes.get(row)).map(Vec::as_slice), codes, 0) {
                if counter != Some(self.address(row, run.start)) {
                    commands.push(Command::DdramAddress(self.address(row, run.start)));
                }
                counter = Some(self.address(row, run.end));
                commands.extend(codes[run].iter().copied().map(Command::Data));
            }
        }
        if let ChipState::Doubtful = known {
            // Undoes a shift.
            commands.push(Command::Home);
            counter = Some(0);
        }
        commands.extend(self.cursor_address(want).filter(|at| Some(*at) != counter).map(Command::DdramAddress));
        if held.map(display) != Some(display(want)) {
            commands.push(display(want));
        }
        commands
    }

    fn read(&mut self, register: Register) -> Result<u8, Error<B::Error>> {
        self.bus.read_register(&self.chip.interface.transports, register)
    }

    pub fn apply(&mut self, known: ChipState, want: &Image) -> Result<(), Error<B::Error>> {
        if known.image().is_none() {
            self.bus.set_up()?;
        }
        if let ChipState::Nothing = known {
            self.start(want)?;
        }
        let mut plan = self.plan(known, want);
        if let Some(home) = plan.iter().position(|command| *command == Command::Home).filter(|_| self.is_slow()) {
            self.send(plan.drain(..=home))?;
            self.bus.delay_us(self.variant.clear_us);
        }
        self.send(plan)?;
        self.bus.set_backlight(want.level > 0)
    }

    pub fn verify(&mut self, held: &Image) -> Result<(), Error<B::Error>> {
        // Between them these set and clear every address bit, and they exist however the RAM is divided.
        for address in [0x25, 0x4A, 0x10] {
            self.send([Command::DdramAddress(address)])?;
            let status = self.read(Register::Instruction)?;
            if status != address {
                return Err(Error::WrongAddress { sent: address, read: status });
            }
        }
        if let Some(&code) = held.codes.first().and_then(|row| row.first()) {
            self.send([Command::DdramAddress(0)])?;
            // The datasheet has a dummy read come first on the i80 bus, and is unclear about the others.
            let first = self.read(Register::Data)?;
            if first != code && self.read(Register::Data)? != code {
                return Err(Error::WrongCharacter { sent: code, read: first });
            }
        }
        self.send(self.cursor_address(held).map(Command::DdramAddress))
    }
}

fn brightness(image: &Image) -> Brightness {
    match image.level {
        0 | 1 => Brightness::Quarter,
        2 => Brightness::Half,
        3 => Brightness::ThreeQuarters,
        _ => Brightness::Full,
    }
}

fn display(image: &Image) -> Command {
    let cursor = image.cursor.unwrap_or_default();
    Command::Display { on: image.level > 0, cursor: cursor.underline, blink: cursor.blink }
}
