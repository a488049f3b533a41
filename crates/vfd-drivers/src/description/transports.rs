//! The ways to reach a chip, each with what the chip needs there.

use crate::bus::{ParallelTiming, SerialTiming, UartSettings};

/// A kind of connection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Transport {
    /// SPI, or the same signals on any pins.
    Serial,
    /// Four or eight data lines.
    Parallel,
    /// Four data lines behind a port expander on I2C.
    I2c,
    /// A serial port, such as RS-232 or its stand-in on USB.
    Uart,
}

/// Those that one chip has.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Transports {
    /// Its timing on [`Transport::Serial`].
    pub serial: Option<SerialTiming>,
    /// Its timing on [`Transport::Parallel`], which also puts it on [`Transport::I2c`].
    pub parallel: Option<ParallelTiming>,
    /// The settings of [`Transport::Uart`] with which it is sold.
    pub uart: Option<UartSettings>,
}

impl Transports {
    pub(crate) const NONE: Self = Self { serial: None, parallel: None, uart: None };

    pub(crate) const fn only_serial(timing: SerialTiming) -> Self {
        Self { serial: Some(timing), ..Self::NONE }
    }

    /// Whether the chip has this one.
    pub fn has(&self, transport: Transport) -> bool {
        match transport {
            Transport::Serial => self.serial.is_some(),
            Transport::Parallel | Transport::I2c => self.parallel.is_some(),
            Transport::Uart => self.uart.is_some(),
        }
    }
}
