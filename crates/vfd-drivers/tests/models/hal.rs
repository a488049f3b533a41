//! A simulated chip behind embedded-hal's traits, as a microcontroller's HAL would offer them.

use std::convert::Infallible;

use embedded_hal::digital::{self, InputPin, OutputPin};
use embedded_hal::i2c;
use embedded_hal::spi::{self, Operation, SpiDevice};
use vfd_sim::Simulator;

pub struct Spi {
    pub simulator: Simulator,
    pub hz: u32,
}

impl spi::ErrorType for Spi {
    type Error = Infallible;
}

impl SpiDevice for Spi {
    fn transaction(&mut self, operations: &mut [Operation<u8>]) -> Result<(), Infallible> {
        let mut bench = self.simulator.bench();
        bench.spi_select(true);
        for operation in operations {
            match operation {
                Operation::Write(bytes) => drop(bench.spi_transfer(bytes, self.hz, 0)),
                Operation::TransferInPlace(bytes) => {
                    let received = bench.spi_transfer(bytes, self.hz, 0);
                    bytes.copy_from_slice(&received);
                }
                Operation::DelayNs(ns) => bench.wait((*ns).into()),
                other => panic!("no driver uses {other:?}"),
            }
        }
        bench.spi_select(false);
        Ok(())
    }
}

pub struct Pin {
    simulator: Simulator,
    line: u32,
    is_open_drain: bool,
}

impl Pin {
    pub fn push_pull(simulator: &Simulator, line: u32) -> Self {
        Self { simulator: simulator.clone(), line, is_open_drain: false }
    }

    pub fn open_drain(simulator: &Simulator, line: u32) -> Self {
        Self { is_open_drain: true, ..Self::push_pull(simulator, line) }
    }
}

impl digital::ErrorType for Pin {
    type Error = Infallible;
}

impl OutputPin for Pin {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.simulator.bench().set_line(self.line, Some(false));
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.simulator.bench().set_line(self.line, (!self.is_open_drain).then_some(true));
        Ok(())
    }
}

impl InputPin for Pin {
    fn is_high(&mut self) -> Result<bool, Infallible> {
        Ok(self.simulator.bench().sense_line(self.line))
    }

    fn is_low(&mut self) -> Result<bool, Infallible> {
        self.is_high().map(|is_high| !is_high)
    }
}

/// An I2C bus, or a serial port at 9600 baud.
pub struct Wire(pub Simulator);

impl i2c::ErrorType for Wire {
    type Error = Infallible;
}

impl i2c::I2c for Wire {
    fn transaction(&mut self, address: u8, operations: &mut [i2c::Operation]) -> Result<(), Infallible> {
        let (0x27, [i2c::Operation::Write(bytes)]) = (address, operations) else { panic!("it is not one write") };
        self.0.bench().i2c_write(bytes);
        Ok(())
    }
}

impl embedded_io::ErrorType for Wire {
    type Error = Infallible;
}

impl embedded_io::Write for Wire {
    /// As a small FIFO does, it takes only so many bytes at a time.
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        let taken = &bytes[..bytes.len().min(16)];
        self.0.bench().uart_write(taken, 1_041_667);
        Ok(taken.len())
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}
