//! The real hardware, through Linux's spidev, GPIO, I2C, tty and input devices, and the guards that keep vfdd off whatever belongs
//! to the Pi itself. It must not know any chip.

mod gpio;
mod i2c;
pub mod input;
mod machine;
mod spidev;
mod survey;
mod tty;

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::PinState;
pub use gpio::{GpioSurvey, survey_gpio};
pub use machine::{Machine, SpiAddress, SpiPins};
pub use survey::{Observation, boot_config_path, survey_bus, survey_ttys};
use vfdd_board::{
    Board, Clock, Delay, GpioChip, I2cWiring, Line, OutputLine, Port, Result, Spi, SpiWiring, TtyWiring,
    WriteOnlyDevice,
};

/// The machine that the daemon runs on.
pub struct LinuxBoard {
    /// Looked up afresh for each claim, since a device may come and go.
    gpiochip: GpioChip,
    stalled_tty: tty::Stalled,
}

impl LinuxBoard {
    /// For a display whose lines are on this GPIO chip.
    pub fn new(gpiochip: GpioChip) -> Self {
        Self { gpiochip, stalled_tty: tty::Stalled::default() }
    }
}

impl Board for LinuxBoard {
    fn output(&mut self, line: Line, level: PinState) -> Result<OutputLine> {
        gpio::output(&self.gpiochip, line, level)
    }

    fn port(&mut self, lines: &[Line]) -> Result<Box<dyn Port>> {
        gpio::port(&self.gpiochip, lines)
    }

    fn spi(&mut self, wiring: &SpiWiring) -> Result<Box<dyn Spi>> {
        Ok(Box::new(spidev::Device::open(wiring)?))
    }

    fn i2c(&mut self, wiring: &I2cWiring) -> Result<Box<dyn WriteOnlyDevice>> {
        Ok(Box::new(i2c::Device::open(wiring)?))
    }

    fn tty(&mut self, wiring: &TtyWiring) -> Result<Box<dyn WriteOnlyDevice>> {
        Ok(Box::new(tty::Port::open(wiring, &self.stalled_tty)?))
    }

    fn delay(&self) -> Delay {
        Box::new(SpinOrSleep)
    }
}

/// Spins through short waits, which the scheduler would stretch to 50 µs or more.
struct SpinOrSleep;

impl Clock for SpinOrSleep {
    fn now(&self) -> Duration {
        static EPOCH: LazyLock<Instant> = LazyLock::new(Instant::now);
        EPOCH.elapsed()
    }
}

impl DelayNs for SpinOrSleep {
    fn delay_ns(&mut self, ns: u32) {
        let wait = Duration::from_nanos(ns.into());
        if wait >= Duration::from_micros(100) {
            std::thread::sleep(wait);
        } else if ns > 0 {
            // The clock of a Pi up to the 3 ticks every 52 ns, and the first tick may be nearly over.
            let end = Instant::now() + wait + Duration::from_nanos(60);
            while Instant::now() < end {
                std::hint::spin_loop();
            }
        }
    }
}
