//! The PT6314, after its datasheets V1.5 and V1.6.

use fastrand::Rng;

use super::{Model, SerialModel};
use crate::glass::{Bitmap, Character, Cursor, Lights};
use crate::sim::ports::SerialLimits;
use crate::sim::report::Nanos;

pub struct Pt6314 {
    /// By address. Those that the present mode lacks are never shown.
    ddram: [u8; 128],
    cgram: [u8; 64],
    counter: u8,
    in_cgram: bool,
    /// I/D and S.
    entry: u8,
    /// D, C and B.
    display: u8,
    /// DL, N, a spare bit, BR1 and BR0.
    function: u8,
    /// How far the picture has moved left.
    shift: usize,
    /// The first half of a 4-bit transfer, or for a read the whole byte.
    half: Option<u8>,
    /// What the next i80 read of RAM returns.
    bus_holder: u8,
    /// Whether nothing has come since power-on, when Function Set has to come first.
    untouched: bool,
}

impl Default for Pt6314 {
    fn default() -> Self {
        Self {
            ddram: [0x20; 128],
            cgram: [0; 64],
            counter: 0,
            in_cgram: false,
            entry: 0b10,
            display: 0,
            function: 0b11000,
            shift: 0,
            half: None,
            bus_holder: 0,
            untouched: true,
        }
    }
}

impl Pt6314 {
    fn two_lines(&self) -> bool {
        self.function & 0b1000 != 0
    }

    fn line_length(&self) -> usize {
        if self.two_lines() { 40 } else { 80 }
    }

    fn step_counter(&mut self, up: bool) {
        self.counter = match (self.in_cgram, self.two_lines(), up, self.counter) {
            (true, _, true, at) => (at + 1) % 64,
            (true, _, false, at) => (at + 63) % 64,
            (_, true, true, 0x27) => 0x40,
            (_, true, true, 0x67) | (_, false, true, 0x4F) => 0,
            (_, true, false, 0x40) => 0x27,
            (_, true, false, 0) => 0x67,
            (_, false, false, 0) => 0x4F,
            (_, _, true, at) => (at + 1) % 128,
            (_, _, false, at) => at - 1,
        };
    }

    fn shift_display(&mut self, left: bool) {
        self.shift = (self.shift + if left { 1 } else { 79 }) % 80;
    }

    fn cell(&mut self) -> &mut u8 {
        let at = usize::from(self.counter);
        if self.in_cgram { &mut self.cgram[at % 64] } else { &mut self.ddram[at] }
    }

    fn write(&mut self, rs: bool, byte: u8) -> Result<(), String> {
        let premature = std::mem::take(&mut self.untouched) && (rs || byte >> 5 != 1);
        let increment = self.entry & 0b10 != 0;
        match byte {
            _ if rs => {
                *self.cell() = byte;
                self.step_counter(increment);
                if !self.in_cgram && self.entry & 1 != 0 {
                    self.shift_display(increment);
                }
            }
            0x80.. => (self.in_cgram, self.counter) = (false, byte & 0x7F),
            0x40.. => (self.in_cgram, self.counter) = (true, byte & 0x3F),
            0x20.. => self.function = byte & 0x1F,
            0x18.. => self.shift_display(byte & 4 == 0),
            0x10.. => self.step_counter(byte & 4 != 0),
            0x08.. => self.display = byte & 7,
            0x04.. => self.entry = byte & 3,
            0x01.. => {
                (self.in_cgram, self.counter, self.shift) = (false, 0, 0);
                if byte == 0x01 {
                    self.ddram.fill(0x20);
                    self.entry |= 0b10;
                }
            }
            0 => {}
        }
        if premature { Err("the first instruction was not Function Set".into()) } else { Ok(()) }
    }

    fn read(&mut self, rs: bool) -> u8 {
        if !rs {
            // The busy flag, bit 7, is always 0.
            return self.counter;
        }
        let byte = *self.cell();
        self.step_counter(self.entry & 0b10 != 0);
        byte
    }

    fn four_bits(&self) -> bool {
        self.function & 0b10000 == 0
    }

    /// A write strobe on the parallel interface.
    pub fn write_pins(&mut self, rs: bool, pins: u8) -> Result<(), String> {
        match self.half.take() {
            Some(high) => self.write(rs, high & 0xF0 | pins >> 4),
            None if self.four_bits() => {
                self.half = Some(pins);
                Ok(())
            }
            None => self.write(rs, pins),
        }
    }

    /// A read strobe on the parallel interface. On the i80 bus, RAM arrives one read late.
    pub fn read_pins(&mut self, rs: bool, i80: bool) -> u8 {
        if let Some(byte) = self.half.take() {
            return byte << 4;
        }
        let mut byte = self.read(rs);
        if rs && i80 {
            byte = std::mem::replace(&mut self.bus_holder, byte);
        }
        self.half = self.four_bits().then_some(byte);
        byte
    }
}

impl Model for Pt6314 {
    fn power_up(&mut self, rng: &mut Rng) {
        // The datasheet promises a blank DDRAM, but only after a clean rise of the supply.
        self.scramble(rng);
        *self = Self { ddram: self.ddram, cgram: self.cgram, bus_holder: rng.u8(..), ..Self::default() };
    }

    fn scramble(&mut self, rng: &mut Rng) {
        rng.fill(&mut self.ddram);
        rng.fill(&mut self.cgram);
        (self.counter, self.in_cgram, self.shift) = (rng.u8(..64), rng.bool(), rng.usize(..80));
        (self.entry, self.display, self.function) = (rng.u8(..4), rng.u8(..8), rng.u8(..32));
        self.half = (self.four_bits() && rng.bool()).then(|| rng.u8(..));
    }

    fn excuse(&mut self) {
        self.untouched = false;
    }

    fn power_up_time(&self) -> Nanos {
        100_000
    }

    fn power_off_time(&self) -> Nanos {
        1_000_000
    }

    fn reset_pulse(&self) -> Option<Nanos> {
        Some(500)
    }

    fn lights(&self) -> Lights {
        if self.display & 0b100 == 0 {
            return Lights::default();
        }
        let length = self.line_length();
        let address = |row: usize, column: usize| row * 0x40 + (column + self.shift) % length;
        let character = |row, column| match self.ddram[address(row, column)] {
            code @ ..0x10 => Character::Pattern(Bitmap::new(&self.cgram[usize::from(code & 7) * 8..][..8])),
            code => Character::Rom(code),
        };
        let rows = 0..80 / length;
        let (underline, blink) = (self.display & 0b10 != 0, self.display & 0b01 != 0);
        let mut cells = rows.clone().flat_map(|row| (0..length).map(move |column| (row, column)));
        let addressed = cells.find(|(row, column)| address(*row, *column) == usize::from(self.counter));
        Lights {
            level: 4 - (self.function & 3),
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

impl SerialModel for Pt6314 {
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

    fn execute(&mut self, frame: &[u8]) -> Result<(), String> {
        match *frame {
            [] => {}
            [0xF8, address @ 0xE8..=0xFF] => return Err(format!("there is no DDRAM address {:02X}", address & 0x7F)),
            [start @ (0xF8 | 0xFA), byte] => self.write(start == 0xFA, byte)?,
            [0xF8 | 0xFA, ..] => return Err(format!("a frame had {} bytes, and must have 2", frame.len())),
            [start, ..] => return Err(format!("{start:02X} is not a start byte")),
        }
        Ok(())
    }
}
