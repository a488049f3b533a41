//! How a chip is connected.

use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use embedded_hal::digital::PinState;
use vfd_drivers::bus::{Backpack, Strobes, UartSettings};
use vfd_drivers::description::Transport;

/// A GPIO line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Line {
    /// The config key that names it, for error messages.
    pub key: &'static str,
    /// Its offset on the GPIO chip, which on a Pi is the BCM number.
    pub offset: u32,
}

/// Which GPIO chip the lines are on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum GpioChip {
    /// The 40-pin header of any Raspberry Pi.
    PiHeader,
    /// The chip with this label.
    Label(String),
    /// This device node.
    Path(PathBuf),
}

impl GpioChip {
    /// The header's label on the Pi 3 and earlier, the Pi 4 and the Pi 5. Its number has changed between kernels.
    pub const PI_LABELS: [&str; 3] = ["pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1"];
}

/// Every connection to one chip.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wiring {
    /// What carries the commands.
    pub bus: BusWiring,
    /// Where all the lines are.
    pub gpiochip: GpioChip,
    /// Resets the chip while low.
    pub reset: Option<Line>,
    /// Switches the module's supply or its filament.
    pub power: Option<PowerWiring>,
}

/// A line that switches a supply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PowerWiring {
    /// The line.
    pub line: Line,
    /// The level at which the supply is on.
    pub active: PinState,
    /// The least time for which it stays off, so that the module's capacitors empty.
    pub off_time: Duration,
}

/// What carries the commands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum BusWiring {
    /// A bit at a time.
    Serial(SerialWiring),
    /// Four or eight bits at a time.
    Parallel(ParallelWiring),
    /// The same through a backpack.
    I2c(I2cWiring),
    /// A serial port.
    Tty(TtyWiring),
}

/// A module behind an I2C backpack.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct I2cWiring {
    /// The i2c-dev node.
    pub path: PathBuf,
    /// Of seven bits.
    pub address: u8,
    /// Which kind it is.
    pub backpack: Backpack,
}

/// A display on a serial port.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TtyWiring {
    /// The tty, or a link to it.
    pub path: PathBuf,
    /// Its rate and parity.
    pub settings: UartSettings,
}

/// What clocks a serial bus.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SerialWiring {
    /// An SPI controller.
    Spi(SpiWiring),
    /// The processor.
    Gpio(GpioWiring),
}

/// A chip on an SPI controller.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SpiWiring {
    /// The spidev node.
    pub path: PathBuf,
    /// A line that selects the chip in place of the controller's own chip select.
    pub cs: Option<Line>,
    /// The clock rate.
    pub speed_hz: u32,
}

/// A serial bus on GPIO lines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GpioWiring {
    /// STB or CSB.
    pub cs: Line,
    /// The clock.
    pub clk: Line,
    /// Data to the chip.
    pub din: Line,
    /// Data from the chip; the same offset as `din` where the two are joined.
    pub dout: Option<Line>,
    /// The highest clock rate.
    pub speed_hz: u32,
}

/// A parallel bus on GPIO lines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParallelWiring {
    /// The lines that time a transfer.
    pub strobes: Strobes<Line>,
    /// Register select.
    pub rs: Line,
    /// DB4 to DB7, or DB0 to DB7.
    pub data: Vec<Line>,
    /// Chip select, unless it is tied low.
    pub cs: Option<Line>,
    /// Lights an LCD's backlight while high.
    pub backlight: Option<Line>,
}

impl Wiring {
    /// The SPI side, if that is its bus.
    pub fn spi(&self) -> Option<&SpiWiring> {
        if let BusWiring::Serial(SerialWiring::Spi(spi)) = &self.bus { Some(spi) } else { None }
    }

    /// Every GPIO line, once.
    pub fn lines(&self) -> Vec<Line> {
        let mut lines = match &self.bus {
            BusWiring::Serial(SerialWiring::Spi(spi)) => vec![spi.cs],
            BusWiring::Serial(SerialWiring::Gpio(gpio)) => {
                vec![Some(gpio.cs), Some(gpio.clk), Some(gpio.din), gpio.dout.filter(|dout| *dout != gpio.din)]
            }
            BusWiring::Parallel(bus) => {
                let (strobe, reader) = match bus.strobes {
                    Strobes::M68 { e, rw } => (e, rw),
                    Strobes::I80 { wr, rd } => (wr, rd),
                };
                [bus.cs, Some(bus.rs), Some(strobe), reader, bus.backlight]
                    .into_iter()
                    .chain(bus.data.iter().copied().map(Some))
                    .collect()
            }
            BusWiring::I2c(_) | BusWiring::Tty(_) => Vec::new(),
        };
        lines.extend([self.reset, self.power.map(|power| power.line)]);
        lines.into_iter().flatten().collect()
    }
}

impl BusWiring {
    /// What kind of connection it is.
    pub fn transport(&self) -> Transport {
        match self {
            Self::Serial(_) => Transport::Serial,
            Self::Parallel(_) => Transport::Parallel,
            Self::I2c(_) => Transport::I2c,
            Self::Tty(_) => Transport::Uart,
        }
    }

    /// The device node that it goes through, unless it is on GPIO lines.
    pub fn node(&self) -> Option<&Path> {
        match self {
            Self::Serial(SerialWiring::Spi(SpiWiring { path, .. }))
            | Self::I2c(I2cWiring { path, .. })
            | Self::Tty(TtyWiring { path, .. }) => Some(path),
            Self::Serial(SerialWiring::Gpio(_)) | Self::Parallel(_) => None,
        }
    }

    /// Whether the chip can answer. On SPI, the wire to MISO has to be taken on trust.
    pub fn can_read(&self) -> bool {
        match self {
            Self::Serial(SerialWiring::Spi(_)) => true,
            Self::Serial(SerialWiring::Gpio(gpio)) => gpio.dout.is_some(),
            Self::Parallel(parallel) => match parallel.strobes {
                Strobes::M68 { rw: line, .. } | Strobes::I80 { rd: line, .. } => line.is_some(),
            },
            Self::I2c(_) | Self::Tty(_) => false,
        }
    }
}

impl fmt::Display for GpioChip {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::PiHeader => f.write_str("the Pi's header"),
            Self::Label(label) => f.write_str(label),
            Self::Path(path) => path.display().fmt(f),
        }
    }
}
