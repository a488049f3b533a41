//! The host's side of the bench: GPIO lines, a clock, an SPI controller with the Pi's limits, I2C and a serial port.

use std::time::Duration;

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{ErrorType, OutputPin, PinState};
use vfdd_board::{
    Board, Clock, Delay, Fault, I2cWiring, Line, OutputLine, Port, Result, Spi, SpiWiring, Transfer, TtyWiring,
    WriteOnlyDevice,
};

use super::bench::Pin;
use super::rules::Rule;
use super::{Bench, SimulatedFault, Simulator};

/// How long the kernel releases chip select for between two transfers of a message.
const CS_CHANGE_NS: u64 = 10_000;

/// spidev's buffer, and the size to which each transfer is rounded up on arm64.
const BUFFER_BYTES: usize = 4096;
const DMA_ALIGNMENT: usize = 128;

/// No host opens a device and claims a line faster than this.
const CLAIM_NS: u64 = 1_000;

impl Bench {
    /// Asserts or releases the SPI controller's own chip select.
    pub fn spi_select(&mut self, selected: bool) {
        if !self.is_wired(Pin::Select) {
            self.set_pin(Pin::Select, Some(!selected));
        }
    }

    /// Clocks bytes in mode 3, high bit first, and then pauses. Returns what came back.
    pub fn spi_transfer(&mut self, bytes: &[u8], speed_hz: u32, delay_ns: u64) -> Vec<u8> {
        let half_period = 500_000_000 / u64::from(speed_hz.max(1));
        let mut exchange = |byte: &u8| {
            (0..8).rev().fold(0, |received, bit| {
                // Each bit ends on its rising edge, so that only `delay_ns` follows the last.
                self.wait(half_period);
                self.set_pin(Pin::Clock, Some(false));
                self.set_pin(Pin::DataIn, Some(byte >> bit & 1 != 0));
                self.wait(half_period);
                let level = self.sense_pin(Pin::DataOut);
                self.set_pin(Pin::Clock, Some(true));
                received << 1 | u8::from(level)
            })
        };
        let received = bytes.iter().map(&mut exchange).collect();
        self.wait(delay_ns);
        self.spi_bytes += bytes.len();
        received
    }
}

impl Simulator {
    fn claim(&self, key: &'static str) -> Result<Self> {
        let mut bench = self.bench();
        bench.wait(CLAIM_NS);
        if bench.is_broken(SimulatedFault::Unplugged) {
            return Err(Fault::new(key, "the simulated device does not exist"));
        }
        Ok(self.clone())
    }

    fn operate<T>(&self, key: &'static str, operation: impl FnOnce(&mut Bench) -> T) -> Result<T> {
        let mut bench = self.bench();
        if bench.operation_succeeds() { Ok(operation(&mut bench)) } else { Err(Fault::new(key, "simulated I/O error")) }
    }

    fn lines(&self, lines: &[Line]) -> Result<Lines> {
        let key = lines.first().map_or("gpiochip", |line| line.key);
        Ok(Lines { simulator: self.claim(key)?, key, offsets: lines.iter().map(|line| line.offset).collect() })
    }
}

impl Board for Simulator {
    fn output(&mut self, line: Line, level: PinState) -> Result<OutputLine> {
        let mut output = self.lines(&[line])?;
        output.set_state(level)?;
        Ok(Box::new(output))
    }

    fn port(&mut self, lines: &[Line]) -> Result<Box<dyn Port>> {
        let mut port = self.lines(lines)?;
        port.release()?;
        Ok(Box::new(port))
    }

    fn spi(&mut self, _: &SpiWiring) -> Result<Box<dyn Spi>> {
        Ok(Box::new(self.claim("spi")?))
    }

    fn i2c(&mut self, _: &I2cWiring) -> Result<Box<dyn WriteOnlyDevice>> {
        Ok(Box::new(I2cDevice(self.claim("i2c")?)))
    }

    fn tty(&mut self, wiring: &TtyWiring) -> Result<Box<dyn WriteOnlyDevice>> {
        Ok(Box::new(Tty { simulator: self.claim("tty")?, byte_ns: wiring.settings.byte_ns() }))
    }

    fn delay(&self) -> Delay {
        Box::new(self.clone())
    }
}

impl DelayNs for Simulator {
    fn delay_ns(&mut self, ns: u32) {
        self.bench().wait(ns.into());
    }
}

impl Clock for Simulator {
    fn now(&self) -> Duration {
        Duration::from_nanos(self.bench().report.now)
    }
}

impl Spi for Simulator {
    fn message(&mut self, transfers: &[Transfer], reply: &mut [u8]) -> Result<()> {
        let size: usize = transfers.iter().map(|transfer| transfer.bytes.len().next_multiple_of(DMA_ALIGNMENT)).sum();
        if size > BUFFER_BYTES {
            let what = format!("{} transfers do not fit one message on arm64", transfers.len());
            self.bench().report.breach(Rule::MessageTooLong.broken(what));
            return Err(Fault::new("spi", "message too long"));
        }
        self.operate("spi", |bench| {
            bench.spi_messages += 1;
            for (number, transfer) in (1..).zip(transfers) {
                bench.spi_select(true);
                let received =
                    bench.spi_transfer(transfer.bytes, transfer.speed_hz, u64::from(transfer.delay_us) * 1000);
                let last = number == transfers.len();
                if last {
                    for (to, byte) in reply.iter_mut().zip(received) {
                        *to = byte;
                    }
                }
                if transfer.cs_change != last {
                    bench.spi_select(false);
                    bench.wait(if last { 0 } else { CS_CHANGE_NS });
                }
            }
        })
    }
}

struct I2cDevice(Simulator);

impl WriteOnlyDevice for I2cDevice {
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        if self.0.bench().is_broken(SimulatedFault::NoChip) {
            return Err(Fault::new("address", "the simulated backpack does not answer"));
        }
        self.0.operate("i2c", |bench| bench.i2c_write(bytes))
    }
}

struct Tty {
    simulator: Simulator,
    byte_ns: u64,
}

impl WriteOnlyDevice for Tty {
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.simulator.operate("tty", |bench| bench.uart_write(bytes, self.byte_ns))
    }
}

struct Lines {
    simulator: Simulator,
    key: &'static str,
    offsets: Vec<u32>,
}

impl Lines {
    fn set(&mut self, levels: Option<u8>) -> Result<()> {
        self.simulator.operate(self.key, |bench| {
            for (bit, offset) in self.offsets.iter().enumerate() {
                bench.set_line(*offset, levels.map(|levels| levels >> bit & 1 != 0));
            }
        })
    }
}

impl Port for Lines {
    fn drive(&mut self, levels: u8) -> Result<()> {
        self.set(Some(levels))
    }

    fn release(&mut self) -> Result<()> {
        self.set(None)
    }

    fn sense(&mut self) -> Result<u8> {
        self.simulator.operate(self.key, |bench| {
            self.offsets.iter().rev().fold(0, |levels, offset| levels << 1 | u8::from(bench.sense_line(*offset)))
        })
    }
}

impl ErrorType for Lines {
    type Error = Fault;
}

impl OutputPin for Lines {
    fn set_low(&mut self) -> Result<()> {
        self.drive(0)
    }

    fn set_high(&mut self) -> Result<()> {
        self.drive(1)
    }
}
