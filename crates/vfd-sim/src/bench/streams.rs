//! The bench's two buses that carry whole bytes: a serial port, and I2C to a backpack.

use super::{Bench, Pin, Socket};
use crate::listener::Signal;
use crate::ports::{Expander, ExpanderLevels, ParallelPin};

/// Nine clocks at 100 kHz.
const I2C_BYTE_NS: u64 = 90_000;

/// A start and a stop condition.
const I2C_FRAMING_NS: u64 = 20_000;

/// What makes all of an MCP23008's pins outputs.
const ALL_OUTPUTS: [u8; 2] = [0x00, 0x00];

pub struct Backpack {
    expander: Expander,
    /// Whether it has lost its set-up, so that what it makes of the bytes is no fault of the driver's.
    is_upset: bool,
}

impl Backpack {
    pub fn named(name: &str) -> Option<Self> {
        Some(Self { expander: Expander::named(name)?, is_upset: false })
    }

    pub fn lose_power(&mut self) {
        self.expander.power_up();
        self.is_upset = self.expander.has_registers();
    }
}

impl Bench {
    /// Sends bytes to a till display, each of which takes `byte_ns`.
    pub fn uart_write(&mut self, bytes: &[u8], byte_ns: u64) {
        self.writes += 1;
        self.written_bytes += bytes.len();
        for byte in bytes {
            self.wait(byte_ns);
            if self.is_running()
                && let Socket::Uart(till) = &mut self.socket
                && let Some(taken) = till.take(*byte)
            {
                self.report.check(taken.outcome);
                self.record();
            }
        }
    }

    /// How many glyphs a till display has been sent.
    pub fn glyph_definitions(&self) -> usize {
        if let Socket::Uart(till) = &self.socket { till.definitions } else { 0 }
    }

    /// Makes one transfer to the backpack.
    pub fn i2c_write(&mut self, bytes: &[u8]) {
        let Some(mut backpack) = self.backpack.take() else { return };
        self.writes += 1;
        self.written_bytes += bytes.len();
        let known_violations = self.report.violations.len();
        self.wait(I2C_FRAMING_NS + I2C_BYTE_NS);
        backpack.expander.start_transfer();
        for byte in bytes {
            self.wait(I2C_BYTE_NS);
            self.drive_from_backpack(&backpack.expander.take(*byte));
        }
        if backpack.is_upset {
            self.report.violations.truncate(known_violations);
            backpack.is_upset = bytes != ALL_OUTPUTS;
        }
        self.backpack = Some(backpack);
    }

    /// They all change at once, so any that changes with E breaks its set-up or its hold time.
    fn drive_from_backpack(&mut self, levels: &ExpanderLevels) {
        let strobe = (Signal::E, ParallelPin::E);
        let mut pins = vec![(Signal::Rs, ParallelPin::Rs), (Signal::Rw, ParallelPin::Rw)];
        pins.extend((4..8).map(|bit| (Signal::Data(bit), ParallelPin::Data(bit))));
        pins.insert(if levels.high.has(Signal::E) { pins.len() } else { 0 }, strobe);
        for (signal, pin) in pins {
            self.set_pin(Pin::Parallel(pin), Some(levels.high.has(signal)));
        }
        self.set_backlight(levels.backlight);
    }
}
