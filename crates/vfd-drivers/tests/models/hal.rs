//! A simulated chip behind embedded-hal's traits, as a microcontroller's HAL would offer them.

use std::convert::Infallible;

use embedded_hal::digital::{self, InputPin, OutputPin};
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
