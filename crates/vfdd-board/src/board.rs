//! The few things that the buses ask of the hardware.

use std::sync::{Arc, RwLock};
use std::time::Duration;

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{self, OutputPin, PinState};
use embedded_hal::i2c;

use super::{I2cWiring, Line, SpiWiring, TtyWiring};

/// The outcome of touching hardware.
pub type Result<T, E = Fault> = std::result::Result<T, E>;

/// A GPIO line that we only drive.
pub type OutputLine = Box<dyn OutputPin<Error = Fault>>;

/// A board's clock.
pub type Delay = Box<dyn Clock>;

/// Waits at least as long as asked, and tells the time.
pub trait Clock: DelayNs {
    /// The time since some fixed moment.
    fn now(&self) -> Duration;
}

/// Why a chip cannot be reached.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{problem}")]
pub struct Fault {
    /// The config key of the connection that failed.
    pub key: &'static str,
    /// What failed, and what to do about it.
    pub problem: String,
    /// Whether another vfdd holds the connection.
    pub rival: bool,
}

impl Fault {
    /// A fault of the connection that the config calls `key`.
    pub fn new(key: &'static str, problem: impl Into<String>) -> Self {
        Self { key, problem: problem.into(), rival: false }
    }
}

impl digital::Error for Fault {
    fn kind(&self) -> digital::ErrorKind {
        digital::ErrorKind::Other
    }
}

impl i2c::Error for Fault {
    fn kind(&self) -> i2c::ErrorKind {
        i2c::ErrorKind::Other
    }
}

impl embedded_io::Error for Fault {
    fn kind(&self) -> embedded_io::ErrorKind {
        embedded_io::ErrorKind::Other
    }
}

/// Hands out connections. Each is held until it is dropped.
pub trait Board: Send {
    /// Claims a line and drives it to `level`.
    fn output(&mut self, line: Line, level: PinState) -> Result<OutputLine>;
    /// Claims up to eight lines, as inputs at first.
    fn port(&mut self, lines: &[Line]) -> Result<Box<dyn Port>>;
    /// Opens an SPI device in mode 3, most significant bit first.
    fn spi(&mut self, wiring: &SpiWiring) -> Result<Box<dyn Spi>>;
    /// Opens one address on an I2C bus. Each write is one transfer.
    fn i2c(&mut self, wiring: &I2cWiring) -> Result<Box<dyn WriteOnlyDevice>>;
    /// Opens a serial port, raw and with no flow control.
    fn tty(&mut self, wiring: &TtyWiring) -> Result<Box<dyn WriteOnlyDevice>>;
    /// The board's clock.
    fn delay(&self) -> Delay;
    /// Hears that the bus will now be idle for a while.
    fn rest(&mut self) {}
}

/// Data lines that change together and can turn around. The first line is bit 0.
pub trait Port {
    /// Drives the lines.
    fn drive(&mut self, levels: u8) -> Result<()>;
    /// Stops driving the lines.
    fn release(&mut self) -> Result<()>;
    /// Reads the lines.
    fn sense(&mut self) -> Result<u8>;
}

/// An open SPI device.
pub trait Spi {
    /// Runs `transfers` as one message. `reply` is empty, or receives what the last one clocks in.
    fn message(&mut self, transfers: &[Transfer], reply: &mut [u8]) -> Result<()>;

    /// A lock that all the devices on one controller share.
    fn controller_lock(&self) -> Arc<RwLock<()>> {
        Arc::default()
    }
}

/// An open serial port or I2C device.
pub trait WriteOnlyDevice {
    /// Returns once the bytes have gone over the wire, so that no queue builds.
    fn write(&mut self, bytes: &[u8]) -> Result<()>;
}

/// One part of an SPI message, as in `struct spi_ioc_transfer`.
#[derive(Clone, Copy, Debug)]
pub struct Transfer<'a> {
    /// The bytes to shift out.
    pub bytes: &'a [u8],
    /// The clock rate.
    pub speed_hz: u32,
    /// A pause after the last bit and before chip select changes.
    pub delay_us: u16,
    /// Releases chip select before the next transfer. On a message's last, it *keeps* it asserted.
    pub cs_change: bool,
}
