//! The port expanders of I2C backpacks, after NXP's PCF8574 and Microchip's MCP23008.

use crate::listener::{Signal, Signals};

/// What each pin of the expander goes to, from P0 on.
#[derive(Clone, Copy)]
enum Wire {
    To(Signal),
    /// With the level that lights it.
    Backlight(bool),
    Open,
}

const RS: Wire = Wire::To(Signal::Rs);
const RW: Wire = Wire::To(Signal::Rw);
const E: Wire = Wire::To(Signal::E);
const D4: Wire = Wire::To(Signal::Data(4));
const D5: Wire = Wire::To(Signal::Data(5));
const D6: Wire = Wire::To(Signal::Data(6));
const D7: Wire = Wire::To(Signal::Data(7));

/// An MCP23008's state.
#[derive(Clone, Copy)]
struct Registers {
    values: [u8; 11],
    /// `None` until a transfer's first byte has named one.
    pointer: Option<usize>,
}

impl Registers {
    /// Every pin is an input.
    const AT_POWER_ON: Self = Self { values: [0xFF, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0], pointer: None };

    /// Returns the pins' levels, of which inputs are taken as low.
    fn take(&mut self, byte: u8) -> u8 {
        self.pointer = Some(match self.pointer {
            None => usize::from(byte) % 11,
            Some(pointer) => {
                // A write to GPIO goes to the output latch.
                self.values[if pointer == 9 { 10 } else { pointer }] = byte;
                let stays = self.values[5] & 0b0010_0000 != 0;
                if stays { pointer } else { (pointer + 1) % 11 }
            }
        });
        self.values[10] & !self.values[0]
    }
}

/// One backpack.
pub struct Expander {
    wires: [Wire; 8],
    /// `None` on a PCF8574.
    registers: Option<Registers>,
}

/// What a backpack drives.
pub struct ExpanderLevels {
    /// The display's pins that are high.
    pub high: Signals,
    /// Whether the backlight is lit.
    pub backlight: bool,
}

impl Expander {
    /// The backpack that the config calls so, just powered.
    pub fn named(name: &str) -> Option<Self> {
        let wires = match name {
            "pcf8574" => [RS, RW, E, Wire::Backlight(true), D4, D5, D6, D7],
            "pcf8574-inverted" => [RS, RW, E, Wire::Backlight(false), D4, D5, D6, D7],
            "mjkdz" => [D4, D5, D6, D7, E, RW, RS, Wire::Backlight(false)],
            "lcdxio" => [D4, D5, D6, D7, RS, RW, E, Wire::Backlight(false)],
            "mcp23008" => [Wire::Open, RS, E, D4, D5, D6, D7, Wire::Backlight(true)],
            _ => return None,
        };
        Some(Self { wires, registers: (name == "mcp23008").then_some(Registers::AT_POWER_ON) })
    }

    /// The display's pins that it drives.
    pub fn wired(&self) -> Signals {
        self.wires.iter().filter_map(|wire| if let Wire::To(signal) = wire { Some(*signal) } else { None }).collect()
    }

    pub(crate) fn has_registers(&self) -> bool {
        self.registers.is_some()
    }

    pub(crate) fn power_up(&mut self) {
        self.registers = self.registers.map(|_| Registers::AT_POWER_ON);
    }

    /// Hears its address.
    pub fn start_transfer(&mut self) {
        if let Some(registers) = &mut self.registers {
            registers.pointer = None;
        }
    }

    /// Hears a byte of the transfer.
    pub fn take(&mut self, byte: u8) -> ExpanderLevels {
        let pins = self.registers.as_mut().map_or(byte, |registers| registers.take(byte));
        let mut levels = ExpanderLevels { high: Signals::default(), backlight: false };
        for (bit, wire) in self.wires.into_iter().enumerate() {
            match (wire, pins >> bit & 1 != 0) {
                (Wire::To(signal), true) => levels.high = levels.high.with(signal),
                (Wire::Backlight(lit), level) => levels.backlight = level == lit,
                (Wire::To(_), false) | (Wire::Open, _) => {}
            }
        }
        levels
    }
}
