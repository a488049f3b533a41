//! The ways to reach a chip, each within the chip's timing.
//!
//! | Wiring | Bus |
//! |---|---|
//! | An SPI controller | [`SpiBus`] |
//! | The same signals on any pins | [`BitBangBus`] |
//! | Four or eight data lines, M68 or i80 | [`ParallelBus`] |
//! | An I2C backpack | [`BackpackBus`] |
//! | A serial port | [`UartBus`] |

mod backpack;
mod bit_bang;
mod frames;
mod lines;
mod parallel;
mod spi;
mod timing;
mod uart;

use alloc::boxed::Box;

pub use backpack::{Backpack, BackpackBus, Expander};
pub use bit_bang::BitBangBus;
pub use frames::Frames;
pub use lines::{DataLines, OpenDrain, TwoPins, WriteOnly};
pub use parallel::{ParallelBus, ParallelPins, Strobes};
pub use spi::SpiBus;
pub use timing::{BitOrder, ParallelTiming, SerialTiming, StartTiming, half_period_ns};
pub use uart::{Parity, UartBus, UartSettings};

use crate::Error;
use crate::description::{Transport, Transports};

/// How many bits a bus moves at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Width {
    /// One.
    Serial,
    /// On DB4 to DB7.
    Four,
    /// On DB0 to DB7.
    Eight,
}

/// The two registers of a chip that has the instructions of an HD44780. Its RS signal chooses between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Register {
    /// Instructions in, status out.
    Instruction = 0,
    /// DDRAM or CGRAM.
    Data = 1,
}

/// What a [`Driver`](crate::Driver) needs of its wires. Implement it to send a whole update at once, as by DMA.
///
/// A bus implements the methods of its transport. The others fail with [`Error::UnsupportedBus`].
pub trait Bus {
    /// The error of the hardware.
    type Error;

    /// What kind of connection it is.
    fn transport(&self) -> Transport {
        Transport::Serial
    }

    /// How many bits it moves at a time.
    fn width(&self) -> Width {
        Width::Serial
    }

    /// Sends frames in order, each with a chip select of its own. An update is one call.
    fn write_frames(&mut self, _timing: &SerialTiming, _frames: Frames) -> Result<(), Error<Self::Error>> {
        Err(Error::UnsupportedBus)
    }

    /// Sends `command` and fills `reply`, of up to eight bytes, within the same frame.
    fn read_frame(
        &mut self,
        _timing: &SerialTiming,
        _command: u8,
        _reply: &mut [u8],
    ) -> Result<(), Error<Self::Error>> {
        Err(Error::UnsupportedBus)
    }

    /// Writes bytes to registers in order. A serial bus takes a frame for each.
    fn write_registers(&mut self, chip: &Transports, writes: &[(Register, u8)]) -> Result<(), Error<Self::Error>> {
        let frames = writes.iter().map(|(register, byte)| [start_byte(false, *register), *byte]);
        self.write_frames(&chip.serial.ok_or(Error::UnsupportedBus)?, frames.collect())
    }

    /// Reads a register.
    fn read_register(&mut self, chip: &Transports, register: Register) -> Result<u8, Error<Self::Error>> {
        let mut reply = [0];
        self.read_frame(&chip.serial.ok_or(Error::UnsupportedBus)?, start_byte(true, register), &mut reply)?;
        Ok(reply[0])
    }

    /// Sends an instruction in one strobe, as for eight data lines. On four, only its high half goes.
    fn write_in_one_strobe(&mut self, _instruction: u8) -> Result<(), Error<Self::Error>> {
        Err(Error::UnsupportedBus)
    }

    /// Sends bytes on a serial port, and returns once they have left it.
    fn write_bytes(&mut self, _bytes: &[u8]) -> Result<(), Error<Self::Error>> {
        Err(Error::UnsupportedBus)
    }

    /// Sets up whatever lies between it and the chip, which may have lost its power. It does not show.
    fn set_up(&mut self) -> Result<(), Error<Self::Error>> {
        Ok(())
    }

    /// Switches an LCD's backlight, if it has a line for that.
    fn set_backlight(&mut self, _on: bool) -> Result<(), Error<Self::Error>> {
        Ok(())
    }

    /// Waits at least so long.
    fn delay_us(&mut self, us: u32);
}

/// Five ones, R/W, RS and a zero.
fn start_byte(is_read: bool, register: Register) -> u8 {
    0xF8 + 4 * u8::from(is_read) + 2 * register as u8
}

/// For a program that chooses its bus as it runs.
impl<B: Bus + ?Sized> Bus for Box<B> {
    type Error = B::Error;

    fn transport(&self) -> Transport {
        B::transport(self)
    }

    fn width(&self) -> Width {
        B::width(self)
    }

    fn write_frames(&mut self, timing: &SerialTiming, frames: Frames) -> Result<(), Error<B::Error>> {
        B::write_frames(self, timing, frames)
    }

    fn read_frame(&mut self, timing: &SerialTiming, command: u8, reply: &mut [u8]) -> Result<(), Error<B::Error>> {
        B::read_frame(self, timing, command, reply)
    }

    fn write_registers(&mut self, chip: &Transports, writes: &[(Register, u8)]) -> Result<(), Error<B::Error>> {
        B::write_registers(self, chip, writes)
    }

    fn read_register(&mut self, chip: &Transports, register: Register) -> Result<u8, Error<B::Error>> {
        B::read_register(self, chip, register)
    }

    fn write_in_one_strobe(&mut self, instruction: u8) -> Result<(), Error<B::Error>> {
        B::write_in_one_strobe(self, instruction)
    }

    fn write_bytes(&mut self, bytes: &[u8]) -> Result<(), Error<B::Error>> {
        B::write_bytes(self, bytes)
    }

    fn set_up(&mut self) -> Result<(), Error<B::Error>> {
        B::set_up(self)
    }

    fn set_backlight(&mut self, on: bool) -> Result<(), Error<B::Error>> {
        B::set_backlight(self, on)
    }

    fn delay_us(&mut self, us: u32) {
        B::delay_us(self, us);
    }
}
