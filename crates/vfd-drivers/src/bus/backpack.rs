//! The small boards that put a character module on I2C: a port expander on its parallel pins.

use alloc::vec::Vec;
use core::ops::RangeInclusive;

use embedded_hal::delay::DelayNs;
use embedded_hal::i2c::I2c;

use super::{Bus, Register, Width};
use crate::Error;
use crate::description::{Transport, Transports};

/// The MCP23008's registers for the pins' directions, its own behaviour, and the pins' levels.
const IODIR: u8 = 0x00;
const IOCON: u8 = 0x05;
const GPIO: u8 = 0x09;

/// The bit of IOCON that keeps a transfer's bytes going to one register.
const SEQOP: u8 = 0x20;

/// The chip on a backpack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expander {
    /// Or a PCF8574A. Each byte that it is sent becomes its pins.
    Pcf8574,
    /// It has registers.
    Mcp23008,
}

/// A kind of backpack: its chip, and which of that chip's pins goes where. R/W is always held low.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Backpack {
    /// What it is called here, in lower case.
    pub name: &'static str,
    /// Its chip.
    pub expander: Expander,
    /// Its address with no solder link made. A board with a PCF8574A is at 0x3F instead.
    pub usual_address: u8,
    rs: u8,
    e: u8,
    /// DB5 to DB7 follow.
    db4: u8,
    backlight: u8,
    is_backlight_inverted: bool,
}

impl Backpack {
    /// The usual one, as from YwRobot, DFRobot, SainSmart and Funduino.
    pub const PCF8574: Self = Self {
        name: "pcf8574",
        expander: Expander::Pcf8574,
        usual_address: 0x27,
        rs: 0,
        e: 2,
        db4: 4,
        backlight: 3,
        is_backlight_inverted: false,
    };

    /// The same with its backlight the other way round, as on boards marked "Robot Arduino LCM1602".
    pub const PCF8574_INVERTED: Self = Self { name: "pcf8574-inverted", is_backlight_inverted: true, ..Self::PCF8574 };

    /// Boards marked mjkdz or GY-I2CLCD.
    pub const MJKDZ: Self = Self { name: "mjkdz", rs: 6, e: 4, db4: 0, backlight: 7, ..Self::PCF8574_INVERTED };

    /// ElectroFun's LCDXIO, whose pins are also LCDproc's default.
    pub const LCDXIO: Self = Self { name: "lcdxio", rs: 4, e: 6, db4: 0, backlight: 7, ..Self::PCF8574_INVERTED };

    /// Adafruit's, number 292.
    pub const MCP23008: Self = Self {
        name: "mcp23008",
        expander: Expander::Mcp23008,
        usual_address: 0x20,
        rs: 1,
        e: 2,
        db4: 3,
        backlight: 7,
        is_backlight_inverted: false,
    };

    /// Each of them.
    pub const ALL: [Self; 5] = [Self::PCF8574, Self::PCF8574_INVERTED, Self::MJKDZ, Self::LCDXIO, Self::MCP23008];
}

impl Expander {
    /// The addresses at which it can be.
    pub fn addresses(self) -> &'static [RangeInclusive<u8>] {
        match self {
            Self::Pcf8574 => &[0x20..=0x27, 0x38..=0x3F],
            Self::Mcp23008 => &[0x20..=0x27],
        }
    }

    /// Whether it can be at this one.
    pub fn can_be_at(self, address: u8) -> bool {
        self.addresses().iter().any(|range| range.contains(&address))
    }
}

/// A PT6314, a CU-U or an HD44780 behind a backpack. An update is one transfer.
///
/// Set the bus to 100 kHz, which is all that a PCF8574 allows. Two bytes then take longer than any instruction but Clear
/// and Home, so no other wait is made.
pub struct BackpackBus<I, D> {
    i2c: I,
    delay: D,
    backpack: Backpack,
    address: u8,
    is_backlight_on: bool,
    /// What RS is known to be set for.
    register: Option<Register>,
}

impl<I: I2c, D: DelayNs> BackpackBus<I, D> {
    /// Refuses an address at which the backpack cannot be, since that would be some other device.
    pub fn new(i2c: I, delay: D, backpack: Backpack, address: u8) -> Result<Self, Error<I::Error>> {
        if !backpack.expander.can_be_at(address) {
            return Err(Error::OutOfRange);
        }
        Ok(Self { i2c, delay, backpack, address, is_backlight_on: false, register: None })
    }

    /// Gives back what it was made from.
    pub fn release(self) -> (I, D) {
        (self.i2c, self.delay)
    }

    /// The pins while E is low.
    fn levels(&self, register: Register, nibble: u8) -> u8 {
        let Backpack { rs, db4, backlight, is_backlight_inverted, .. } = self.backpack;
        let is_backlight_high = self.is_backlight_on != is_backlight_inverted;
        ((register as u8) << rs) + (nibble << db4) + (u8::from(is_backlight_high) << backlight)
    }

    fn strobe(&mut self, nibbles: impl Iterator<Item = (Register, u8)>) -> Result<(), Error<I::Error>> {
        let (mut levels, mut set_for) = (Vec::new(), self.register.take());
        for (register, nibble) in nibbles {
            let idle = self.levels(register, nibble);
            // RS has to be steady before E rises. The data only has to be before it falls.
            if set_for.replace(register) != Some(register) {
                levels.push(idle);
            }
            levels.extend([idle + (1 << self.backpack.e), idle]);
        }
        self.write_levels(levels)?;
        self.register = set_for;
        Ok(())
    }

    fn write_levels(&mut self, mut levels: Vec<u8>) -> Result<(), I::Error> {
        if levels.is_empty() {
            return Ok(());
        }
        if self.backpack.expander == Expander::Mcp23008 {
            levels.insert(0, GPIO);
        }
        self.i2c.write(self.address, &levels)
    }

    fn write_idle_levels(&mut self) -> Result<(), I::Error> {
        self.register = None;
        self.write_levels([self.levels(Register::Instruction, 0)].into())
    }
}

impl<I: I2c, D: DelayNs> Bus for BackpackBus<I, D> {
    type Error = I::Error;

    fn transport(&self) -> Transport {
        Transport::I2c
    }

    fn width(&self) -> Width {
        Width::Four
    }

    fn write_registers(&mut self, _: &Transports, writes: &[(Register, u8)]) -> Result<(), Error<I::Error>> {
        self.strobe(writes.iter().flat_map(|(register, byte)| [(*register, byte >> 4), (*register, byte & 0x0F)]))
    }

    fn read_register(&mut self, _: &Transports, _: Register) -> Result<u8, Error<I::Error>> {
        Err(Error::NoReadLine)
    }

    fn write_in_one_strobe(&mut self, instruction: u8) -> Result<(), Error<I::Error>> {
        self.strobe([(Register::Instruction, instruction >> 4)].into_iter())
    }

    fn set_up(&mut self) -> Result<(), Error<I::Error>> {
        self.register = None;
        if self.backpack.expander == Expander::Mcp23008 {
            self.i2c.write(self.address, &[IOCON, SEQOP])?;
            // The levels come first, so that E is low from the moment that it is an output.
            self.write_idle_levels()?;
            self.i2c.write(self.address, &[IODIR, 0x00])?;
        }
        Ok(())
    }

    fn set_backlight(&mut self, on: bool) -> Result<(), Error<I::Error>> {
        if core::mem::replace(&mut self.is_backlight_on, on) != on {
            self.write_idle_levels()?;
        }
        Ok(())
    }

    fn delay_us(&mut self, us: u32) {
        self.delay.delay_us(us);
    }
}
