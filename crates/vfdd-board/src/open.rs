//! From a wiring to one of the drivers' buses.

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::PinState::{self, High, Low};
use embedded_hal::digital::{ErrorType, OutputPin};
use embedded_hal::i2c::{self, I2c};
use vfd_drivers::Error;
use vfd_drivers::bus::{BackpackBus, BitBangBus, Bus, DataLines, ParallelBus, ParallelPins, Strobes, UartBus};

use super::batched_spi::BatchedSpiBus;
use super::{
    Board, BusWiring, Delay, Fault, GpioWiring, Line, OutputLine, ParallelWiring, Port, Result, SerialWiring,
    WriteOnlyDevice,
};

pub type AnyBus = Box<dyn Bus<Error = Fault>>;

/// Claims what `wiring` names, and leaves the bus idle.
pub fn open_bus(board: &mut dyn Board, wiring: &BusWiring) -> Result<AnyBus, Error<Fault>> {
    match wiring {
        BusWiring::Serial(SerialWiring::Spi(wiring)) => Ok(Box::new(BatchedSpiBus::open(board, wiring)?)),
        BusWiring::Serial(SerialWiring::Gpio(wiring)) => open_bit_banged(board, wiring),
        BusWiring::Parallel(wiring) => open_parallel(board, wiring),
        BusWiring::I2c(wiring) => {
            let (device, delay) = (Device(board.i2c(wiring)?), BoardDelay(board.delay()));
            Ok(Box::new(BackpackBus::new(device, delay, wiring.backpack, wiring.address)?))
        }
        BusWiring::Tty(wiring) => Ok(Box::new(UartBus::new(Device(board.tty(wiring)?), BoardDelay(board.delay())))),
    }
}

fn open_bit_banged(board: &mut dyn Board, wiring: &GpioWiring) -> Result<AnyBus, Error<Fault>> {
    // Chip select goes first, so that the chip ignores what the other lines do as they settle.
    let cs = Pin::claim(board, wiring.cs, High)?;
    let clk = Pin::claim(board, wiring.clk, High)?;
    let lines = board.port(&[wiring.din])?;
    let dout = wiring.dout.filter(|dout| dout.offset != wiring.din.offset);
    let data = Data { lines, count: 1, dout: dout.map(|line| board.port(&[line])).transpose()? };
    Ok(Box::new(BitBangBus::new(cs, clk, data, BoardDelay(board.delay()), wiring.speed_hz)?))
}

fn open_parallel(board: &mut dyn Board, wiring: &ParallelWiring) -> Result<AnyBus, Error<Fault>> {
    let cs = Pin::claim_if_wired(board, wiring.cs, High)?;
    let strobes = match wiring.strobes {
        Strobes::M68 { e, rw } => {
            Strobes::M68 { e: Pin::claim(board, e, Low)?, rw: Pin::claim_if_wired(board, rw, Low)? }
        }
        Strobes::I80 { wr, rd } => {
            Strobes::I80 { wr: Pin::claim(board, wr, High)?, rd: Pin::claim_if_wired(board, rd, High)? }
        }
    };
    let rs = Pin::claim(board, wiring.rs, Low)?;
    let data = Data { lines: board.port(&wiring.data)?, count: wiring.data.len(), dout: None };
    let bus = ParallelBus::new(ParallelPins { strobes, rs, cs, data }, BoardDelay(board.delay()))?;
    Ok(Box::new(match Pin::claim_if_wired(board, wiring.backlight, Low)? {
        Some(pin) => bus.with_backlight(pin),
        None => bus,
    }))
}

/// A board's device, as embedded-hal's I2C bus and as embedded-io's port.
struct Device(Box<dyn WriteOnlyDevice>);

impl i2c::ErrorType for Device {
    type Error = Fault;
}

impl I2c for Device {
    /// The device has been opened for the one address, and a backpack is sent one write at a time.
    fn transaction(&mut self, _: u8, operations: &mut [i2c::Operation]) -> Result<()> {
        match operations {
            [i2c::Operation::Write(bytes)] => self.0.write(bytes),
            _ => Err(Fault::new("i2c", "a backpack is only written to")),
        }
    }
}

impl embedded_io::ErrorType for Device {
    type Error = Fault;
}

impl embedded_io::Write for Device {
    fn write(&mut self, bytes: &[u8]) -> Result<usize> {
        self.0.write(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> Result<()> {
        Ok(())
    }
}

/// A board's line, as embedded-hal's pin. That has no such impl for a box.
struct Pin(OutputLine);

impl Pin {
    fn claim(board: &mut dyn Board, line: Line, level: PinState) -> Result<Self> {
        board.output(line, level).map(Self)
    }

    fn claim_if_wired(board: &mut dyn Board, line: Option<Line>, level: PinState) -> Result<Option<Self>> {
        line.map(|line| Self::claim(board, line, level)).transpose()
    }
}

impl ErrorType for Pin {
    type Error = Fault;
}

impl OutputPin for Pin {
    fn set_low(&mut self) -> Result<()> {
        self.0.set_low()
    }

    fn set_high(&mut self) -> Result<()> {
        self.0.set_high()
    }
}

struct BoardDelay(Delay);

impl DelayNs for BoardDelay {
    fn delay_ns(&mut self, ns: u32) {
        self.0.delay_ns(ns);
    }
}

struct Data {
    lines: Box<dyn Port>,
    count: usize,
    /// A line of its own for a serial chip's answers. Without one, `lines` turn around.
    dout: Option<Box<dyn Port>>,
}

impl DataLines for Data {
    type Error = Fault;

    fn count(&self) -> usize {
        self.count
    }

    fn drive(&mut self, levels: u8) -> Result<(), Error<Fault>> {
        Ok(self.lines.drive(levels)?)
    }

    fn release(&mut self) -> Result<(), Error<Fault>> {
        match self.dout {
            // High, in case a resistor or a level shifter joins the two lines at the chip.
            Some(_) => self.drive(1),
            None => Ok(self.lines.release()?),
        }
    }

    fn sense(&mut self) -> Result<u8, Error<Fault>> {
        Ok(self.dout.as_mut().unwrap_or(&mut self.lines).sense()?)
    }
}
