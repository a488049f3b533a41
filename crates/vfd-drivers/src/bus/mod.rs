//! The ways to reach a chip, each within the chip's timing.
//!
//! | Wiring | Bus |
//! |---|---|
//! | An SPI controller | [`SpiBus`] |
//! | The same signals on any pins | [`BitBangBus`] |
//! | Four or eight data lines, M68 or i80 | [`ParallelBus`] |

mod bit_bang;
mod frames;
mod lines;
mod parallel;
mod spi;
mod timing;

use alloc::boxed::Box;

pub use bit_bang::BitBangBus;
pub use frames::Frames;
pub use lines::{DataLines, OpenDrain, TwoPins, WriteOnly};
pub use parallel::{ParallelBus, ParallelPins, Strobes};
pub use spi::SpiBus;
pub use timing::{BitOrder, SerialTiming, StartTiming, half_period_ns};

use crate::Error;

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
pub trait Bus {
    /// The error of the hardware.
    type Error;

    /// How many bits it moves at a time.
    fn width(&self) -> Width {
        Width::Serial
    }

    /// Sends frames in order, each with a chip select of its own. An update is one call.
    fn write_frames(&mut self, timing: &SerialTiming, frames: Frames) -> Result<(), Error<Self::Error>>;

    /// Sends `command` and fills `reply`, of up to eight bytes, within the same frame.
    fn read_frame(&mut self, timing: &SerialTiming, command: u8, reply: &mut [u8]) -> Result<(), Error<Self::Error>>;

    /// Writes bytes to registers in order. A serial bus takes a frame for each.
    fn write_registers(&mut self, timing: &SerialTiming, writes: &[(Register, u8)]) -> Result<(), Error<Self::Error>> {
        let frames = writes.iter().map(|(register, byte)| [start_byte(false, *register), *byte]);
        self.write_frames(timing, frames.collect())
    }

    /// Reads a register.
    fn read_register(&mut self, timing: &SerialTiming, register: Register) -> Result<u8, Error<Self::Error>> {
        let mut reply = [0];
        self.read_frame(timing, start_byte(true, register), &mut reply)?;
        Ok(reply[0])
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

    fn width(&self) -> Width {
        B::width(self)
    }

    fn write_frames(&mut self, timing: &SerialTiming, frames: Frames) -> Result<(), Error<B::Error>> {
        B::write_frames(self, timing, frames)
    }

    fn read_frame(&mut self, timing: &SerialTiming, command: u8, reply: &mut [u8]) -> Result<(), Error<B::Error>> {
        B::read_frame(self, timing, command, reply)
    }

    fn write_registers(&mut self, timing: &SerialTiming, writes: &[(Register, u8)]) -> Result<(), Error<B::Error>> {
        B::write_registers(self, timing, writes)
    }

    fn read_register(&mut self, timing: &SerialTiming, register: Register) -> Result<u8, Error<B::Error>> {
        B::read_register(self, timing, register)
    }

    fn delay_us(&mut self, us: u32) {
        B::delay_us(self, us);
    }
}
