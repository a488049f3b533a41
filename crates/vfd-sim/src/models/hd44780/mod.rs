//! The PT6314, after its datasheets V1.5 and V1.6, the CU-U, after Noritake's application note and the
//! specification of the CU16025-UX6J, and the HD44780U, after Hitachi's datasheet.

mod explain;

use fastrand::Rng;
use vfd_drivers::Bitmap;
use vfd_drivers::image::{Character, Cursor, Lights};

use super::{Model, SerialModel};
use crate::models::limits::{ParallelLimits, SerialLimits};
use crate::rules::{Breach, Nanos, Rule};

/// The chips with these instructions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Make {
    Pt6314,
    CuU,
    /// A CU-U with four lines of RAM. Only its addresses are known, from Noritake's library.
    CuUFourLines,
    /// The HD44780 itself.
    Lcd,
}

/// The HD44780U's, at 2.7 to 4.5 V.
const LCD_M68: ParallelLimits = ParallelLimits {
    cycle: 1000,
    write_pulse: 450,
    read_pulse: 450,
    idle: 0,
    address_setup: 60,
    address_hold: 20,
    data_setup: 195,
    data_hold: 10,
    output_delay: 360,
};

/// An HD44780 takes this many cycles of its oscillator for most instructions, and for Clear and Home.
const LCD_INSTRUCTION_CYCLES: Nanos = 10;
const LCD_HOME_CYCLES: Nanos = 410;
const SLOWEST_LCD_HZ: Nanos = 190_000;
const USUAL_LCD_HZ: Nanos = 270_000;

/// The same on both: PT6314 V1.5, section 11.2, and CU16025-UX6J, sections 10.3 and 10.4.
const M68: ParallelLimits = ParallelLimits {
    cycle: 500,
    write_pulse: 230,
    read_pulse: 230,
    idle: 230,
    address_setup: 20,
    address_hold: 10,
    data_setup: 80,
    data_hold: 10,
    output_delay: 160,
};

const PT6314_I80: ParallelLimits = ParallelLimits {
    cycle: 168,
    write_pulse: 30,
    read_pulse: 70,
    idle: 100,
    address_setup: 10,
    address_hold: 10,
    data_setup: 55,
    data_hold: 55,
    output_delay: 70,
};

/// Of its times for reading and writing, the longer.
const CU_U_I80: ParallelLimits = ParallelLimits {
    cycle: 333,
    write_pulse: 60,
    read_pulse: 190,
    idle: 150,
    address_setup: 5,
    address_hold: 0,
    data_setup: 5,
    data_hold: 0,
    output_delay: 160,
};

/// The longest that a CU-U's Clear takes, by the specification of the CU16025-UX6J.
const SPECIFIED_CLEAR: Nanos = 100_000;

/// The wait after Clear that the application note advises for the whole series.
const ADVISED_CLEAR: Nanos = 2_300_000;

pub struct Hd44780 {
    make: Make,
    /// How long a CU-U is busy after Clear. Our own driver is held to the advice, a capture to the specification.
    clear_time: Nanos,
    /// An LCD's oscillator. Our own driver is held to the slowest, a capture to the usual one.
    lcd_hz: Nanos,
    /// By address. Those that the present mode lacks are never shown.
    ddram: [u8; 128],
    cgram: [u8; 64],
    counter: u8,
    in_cgram: bool,
    /// I/D and S.
    entry: u8,
    /// D, C and B.
    display: u8,
    /// DL, N, a spare bit, BR1 and BR0. A CU-U has no N, and sets the last two apart from DL.
    function: u8,
    /// Whether the last write was Function Set, after which a CU-U takes data for its brightness.
    follows_function_set: bool,
    /// Set by a fault, after which a 4-bit bus may be out of step and spell a Clear by chance.
    upset: bool,
    now: Nanos,
    /// What it is carrying out: since when, for how long, and the rule that says so.
    busy: Option<(Nanos, Nanos, Rule)>,
    /// How far the picture has moved left.
    shift: usize,
    /// The first half of a 4-bit transfer, or for a read the whole byte.
    half: Option<u8>,
    /// What the next i80 read of RAM returns.
    bus_holder: u8,
    /// Whether nothing has come since power-on, when Function Set has to come first.
    untouched: bool,
}

impl Hd44780 {
    pub fn new(make: Make) -> Self {
        Self {
            make,
            clear_time: ADVISED_CLEAR,
            lcd_hz: SLOWEST_LCD_HZ,
            ddram: [0x20; 128],
            cgram: [0; 64],
            counter: 0,
            in_cgram: false,
            entry: 0b10,
            display: 0,
            function: 0b11000,
            follows_function_set: false,
            upset: false,
            now: 0,
            busy: None,
            shift: 0,
            half: None,
            bus_holder: 0,
            untouched: true,
        }
    }

    pub fn parallel_limits(&self, i80: bool) -> &'static ParallelLimits {
        match self.make {
            Make::Lcd => &LCD_M68,
            _ if !i80 => &M68,
            Make::Pt6314 => &PT6314_I80,
            Make::CuU | Make::CuUFourLines => &CU_U_I80,
        }
    }

    fn is_noritake(&self) -> bool {
        matches!(self.make, Make::CuU | Make::CuUFourLines)
    }

    pub fn is_lcd(&self) -> bool {
        self.make == Make::Lcd
    }

    /// How long it is busy after this write, if at all, and the rule that says so.
    fn execution_time(&self, rs: bool, byte: u8) -> Option<(Nanos, Rule)> {
        let cycles = |count: Nanos| count * 1_000_000_000 / self.lcd_hz;
        // After a fault, any bytes may pair up to a Clear or a Home.
        let is_meant = !rs && !self.upset;
        match (self.make, byte) {
            (Make::Pt6314, _) => None,
            (Make::Lcd, _) if self.upset => None,
            (Make::Lcd, 0x01..=0x03) if is_meant => Some((cycles(LCD_HOME_CYCLES), Rule::AfterClear)),
            (Make::Lcd, _) => Some((cycles(LCD_INSTRUCTION_CYCLES), Rule::AfterInstruction)),
            (_, 0x01) if is_meant => Some((self.clear_time, Rule::AfterClear)),
            _ => Some((666, Rule::AfterInstruction)),
        }
    }

    fn check_not_busy(&self) -> Result<(), Breach> {
        match self.busy.filter(|_| self.is_busy()) {
            Some((since, least, rule)) => Err(Breach::Short { rule, passed: self.now - since, least }),
            None => Ok(()),
        }
    }

    fn takes_brightness(&self) -> bool {
        self.is_noritake() && self.follows_function_set
    }

    /// The first address of each line, and how long the lines are.
    fn lines(&self) -> (&'static [u8], u8) {
        match self.make {
            Make::Pt6314 | Make::Lcd if self.function & 0b1000 == 0 => (&[0x00], 80),
            Make::Pt6314 | Make::CuU | Make::Lcd => (&[0x00, 0x40], 40),
            Make::CuUFourLines => (&[0x00, 0x20, 0x40, 0x60], 20),
        }
    }

    fn step_counter(&mut self, up: bool) {
        let (starts, length) = self.lines();
        let start = |line: usize| starts[line % starts.len()];
        let ends_line = starts.iter().position(|start| start + length - 1 == self.counter);
        let starts_line = starts.iter().position(|start| *start == self.counter);
        self.counter = match (up, ends_line, starts_line) {
            (true, ..) if self.in_cgram => (self.counter + 1) % 64,
            (false, ..) if self.in_cgram => (self.counter + 63) % 64,
            (true, Some(line), _) => start(line + 1),
            (false, _, Some(line)) => start(line + starts.len() - 1) + length - 1,
            (true, None, _) => (self.counter + 1) % 128,
            (false, _, None) => self.counter - 1,
        };
    }

    fn shift_display(&mut self, left: bool) {
        self.shift = (self.shift + if left { 1 } else { 79 }) % 80;
    }

    fn cell(&mut self) -> &mut u8 {
        let at = usize::from(self.counter);
        if self.in_cgram { &mut self.cgram[at % 64] } else { &mut self.ddram[at] }
    }

    fn write(&mut self, rs: bool, byte: u8) -> Result<(), Breach> {
        let premature = std::mem::take(&mut self.untouched) && (rs || byte >> 5 != 1);
        let timely = self.check_not_busy();
        self.busy = self.execution_time(rs, byte).map(|(time, rule)| (self.now, time, rule));
        let increment = self.entry & 0b10 != 0;
        let takes_brightness = self.takes_brightness();
        self.follows_function_set = !rs && byte >> 5 == 1;
        match byte {
            _ if rs && takes_brightness => self.function = self.function & !3 | byte & 3,
            _ if rs => {
                *self.cell() = byte;
                self.step_counter(increment);
                if !self.in_cgram && self.entry & 1 != 0 {
                    self.shift_display(increment);
                }
            }
            0x80.. => (self.in_cgram, self.counter) = (false, byte & 0x7F),
            0x40.. => (self.in_cgram, self.counter) = (true, byte & 0x3F),
            0x20.. if self.is_noritake() => self.function = byte & 0x10 | self.function & 3,
            0x20.. => self.function = byte & 0x1F,
            0x18.. => self.shift_display(byte & 4 == 0),
            0x10.. => self.step_counter(byte & 4 != 0),
            0x08.. => self.display = byte & 7,
            0x04.. => self.entry = byte & 3,
            0x01.. => {
                self.in_cgram = false;
                self.counter = 0;
                self.shift = 0;
                if byte == 0x01 {
                    self.ddram.fill(0x20);
                    self.entry |= 0b10;
                }
            }
            0 => {}
        }
        if premature {
            Err(Rule::FunctionSetFirst.broken("the first instruction was not Function Set"))
        } else {
            timely
        }
    }

    fn is_busy(&self) -> bool {
        self.busy.is_some_and(|(since, time, _)| self.now - since < time)
    }

    fn read(&mut self, rs: bool) -> u8 {
        if !rs {
            return u8::from(self.is_busy()) << 7 | self.counter;
        }
        let byte = *self.cell();
        self.step_counter(self.entry & 0b10 != 0);
        byte
    }

    fn pattern(&self, slot: u8) -> Bitmap {
        let mut rows = self.cgram.as_chunks::<8>().0[usize::from(slot)];
        // A CU-U's eighth row is one bar, which the first bit lights.
        if self.is_noritake() {
            rows[7] = if rows[7] & 0x10 == 0 { 0 } else { 0x1F };
        }
        Bitmap::new(&rows)
    }

    fn four_bits(&self) -> bool {
        self.function & 0b10000 == 0
    }

    /// A write strobe on the parallel interface.
    pub fn write_pins(&mut self, rs: bool, pins: u8) -> Result<(), Breach> {
        match self.half.take() {
            Some(high) => self.write(rs, high & 0xF0 | pins >> 4),
            None if self.four_bits() => {
                self.half = Some(pins);
                if self.is_lcd() { self.check_not_busy() } else { Ok(()) }
            }
            None => self.write(rs, pins),
        }
    }

    /// A read strobe on the parallel interface. On a PT6314's i80 bus, RAM arrives one read late.
    pub fn read_pins(&mut self, rs: bool, i80: bool) -> u8 {
        if let Some(byte) = self.half.take() {
            return byte << 4;
        }
        let mut byte = self.read(rs);
        if rs && i80 && !self.is_noritake() {
            byte = std::mem::replace(&mut self.bus_holder, byte);
        }
        self.half = self.four_bits().then_some(byte);
        byte
    }
}

impl Model for Hd44780 {
    fn power_up(&mut self, rng: &mut Rng) {
        // The datasheet promises a blank DDRAM, but only after a clean rise of the supply.
        self.scramble(rng);
        *self = Self {
            ddram: self.ddram,
            cgram: self.cgram,
            bus_holder: rng.u8(..),
            now: self.now,
            ..Self::new(self.make)
        };
    }

    fn scramble(&mut self, rng: &mut Rng) {
        rng.fill(&mut self.ddram);
        rng.fill(&mut self.cgram);
        self.counter = rng.u8(..64);
        self.in_cgram = rng.bool();
        self.shift = rng.usize(..80);
        self.entry = rng.u8(..4);
        self.display = rng.u8(..8);
        self.function = rng.u8(..32);
        self.half = (self.four_bits() && rng.bool()).then(|| rng.u8(..));
        self.follows_function_set = self.is_noritake() && rng.bool();
    }

    fn excuse(&mut self) {
        self.untouched = false;
        self.upset = true;
    }

    fn run_until(&mut self, now: Nanos) {
        self.now = now;
    }

    fn power_up_time(&self) -> Nanos {
        match self.make {
            Make::Pt6314 => 100_000,
            Make::CuU | Make::CuUFourLines => 260_000_000,
            Make::Lcd => 40_000_000,
        }
    }

    fn power_off_time(&self) -> Nanos {
        1_000_000
    }

    fn reset_pulse(&self) -> Option<Nanos> {
        match self.make {
            Make::Pt6314 => Some(500),
            Make::CuU | Make::CuUFourLines => Some(10_000),
            Make::Lcd => None,
        }
    }

    fn lights(&self) -> Lights {
        if self.display & 0b100 == 0 {
            return Lights::default();
        }
        let (starts, length) = (self.lines().0, usize::from(self.lines().1));
        let address = |row: usize, column: usize| usize::from(starts[row]) + (column + self.shift) % length;
        let character = |row, column| match self.ddram[address(row, column)] {
            code @ ..0x10 => Character::Pattern(self.pattern(code & 7)),
            code => Character::Rom(code),
        };
        let rows = 0..starts.len();
        let (underline, blink) = (self.display & 0b10 != 0, self.display & 0b01 != 0);
        let mut cells = rows.clone().flat_map(|row| (0..length).map(move |column| (row, column)));
        let addressed = cells.find(|(row, column)| address(*row, *column) == usize::from(self.counter));
        Lights {
            level: if self.is_lcd() { 1 } else { 4 - (self.function & 3) },
            characters: rows.map(|row| (0..length).map(|column| character(row, column)).collect()).collect(),
            cursor: addressed.filter(|_| underline || blink).map(|(row, column)| Cursor {
                row,
                column,
                underline,
                blink,
            }),
            ..Lights::default()
        }
    }
}

impl SerialModel for Hd44780 {
    fn limits(&self) -> &'static SerialLimits {
        &SerialLimits {
            lsb_first: false,
            clock_cycle: 500,
            clock_pulse: 200,
            data_setup: 100,
            data_hold: 100,
            select_setup: 100,
            select_hold: 500,
            deselect: 500,
            byte_gap: 0,
            read_wait: 1_000,
            output_delay: 150,
        }
    }

    fn reply(&mut self, command: u8) -> Option<Vec<u8>> {
        matches!(command, 0xFC | 0xFE).then(|| vec![self.read(command == 0xFE)])
    }

    fn execute(&mut self, frame: &[u8]) -> Result<(), Breach> {
        match *frame {
            [] => {}
            [0xF8, address @ 0xE8..=0xFF] if self.make != Make::CuUFourLines => {
                return Err(Rule::NoSuchAddress.broken(format!("there is no DDRAM address {:02X}", address & 0x7F)));
            }
            [start @ (0xF8 | 0xFA), byte] => self.write(start == 0xFA, byte)?,
            [0xF8 | 0xFA, ..] => {
                return Err(Rule::FrameLength.broken(format!("a frame had {} bytes, and must have 2", frame.len())));
            }
            [start, ..] => return Err(Rule::UnknownCommand.broken(format!("{start:02X} is not a start byte"))),
        }
        Ok(())
    }
}
