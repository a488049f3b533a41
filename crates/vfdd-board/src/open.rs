//! From a wiring to one of the drivers' buses.

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::PinState::{self, High, Low};
use embedded_hal::digital::{ErrorType, OutputPin};
use vfd_drivers::Error;
use vfd_drivers::bus::{BitBangBus, Bus, DataLines, ParallelBus, ParallelPins, Strobes};

use super::batched_spi::BatchedSpiBus;
use super::{Board, BusWiring, Delay, Fault, GpioWiring, Line, OutputLine, ParallelWiring, Port, Result, SerialWiring};

pub type AnyBus = Box<dyn Bus<Error = Fault>>;

/// Claims what `wiring` names, and leaves the bus idle.
pub fn open_bus(board: &mut dyn Board, wiring: &BusWiring) -> Result<AnyBus, Error<Fault>> {
    match wiring {
        BusWiring::Serial(SerialWiring::Spi(wiring)) => Ok(Box::new(BatchedSpiBus::open(board, wiring)?)),
        BusWiring::Serial(SerialWiring::Gpio(wiring)) => open_bit_banged(board, wiring),
        BusWiring::Parallel(wiring) => open_parallel(board, wiring),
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
    Ok(Box::new(ParallelBus::new(ParallelPins { strobes, rs, cs, data }, BoardDelay(board.delay()))?))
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
