//! The segment drivers, after their datasheets.

mod datasheets;
mod explain;
mod key_latch;

pub use datasheets::{Datasheet, datasheet};
use fastrand::Rng;
use key_latch::KeyLatch;
use vfd_drivers::image::Lights;

use super::{Model, SerialModel};
use crate::models::limits::SerialLimits;
use crate::rules::{Breach, Nanos, Rule};

pub struct Segment {
    datasheet: Datasheet,
    ram: Vec<u8>,
    /// The grids, and the last SG output.
    mode: (usize, usize),
    /// Set while a real chip's mode has not been heard. The first that is may then be no change.
    mode_is_a_guess: bool,
    /// The low four bits of the last data command: test, fixed address and two of direction.
    data_setting: u8,
    /// Set while noise, not the driver, is to blame for `data_setting`.
    upset: bool,
    on: bool,
    dimming: u8,
    scanning: bool,
    led_pins: u8,
    keys: KeyLatch,
    switches: u8,
}

impl Segment {
    pub fn new(datasheet: Datasheet) -> Self {
        Self {
            ram: vec![0; datasheet.ram_bytes],
            keys: KeyLatch::new(datasheet.grid_time, datasheet.keys_by_frame()),
            datasheet,
            mode: (0, 0),
            mode_is_a_guess: false,
            data_setting: 0,
            upset: false,
            on: false,
            dimming: 0,
            scanning: false,
            led_pins: 0,
            switches: 0,
        }
    }

    fn set_mode(&mut self, code: u8) -> Option<()> {
        let mode = (self.datasheet.mode)(code & 15)?;
        if !std::mem::take(&mut self.mode_is_a_guess) && mode != self.mode {
            self.on = false;
            self.scanning = false;
        }
        self.mode = mode;
        Some(())
    }

    fn write_ram(&mut self, address: usize, data: &[u8]) -> Result<(), Breach> {
        if self.data_setting & 0b11 != 0 && !data.is_empty() {
            return if self.upset {
                Ok(())
            } else {
                Err(Rule::NotWriting.broken("display data came while the chip was not set to write it"))
            };
        }
        let step = usize::from(self.data_setting & 0b100 == 0);
        for (index, byte) in data.iter().enumerate() {
            let address = address + index * step;
            *self
                .ram
                .get_mut(address)
                .ok_or_else(|| Rule::NoSuchAddress.broken(format!("there is no RAM address {address:02X}")))? = *byte;
        }
        Ok(())
    }
}

impl Model for Segment {
    fn power_up(&mut self, rng: &mut Rng) {
        rng.fill(&mut self.ram);
        self.set_mode(self.datasheet.power_on_mode);
        self.data_setting = 0;
        self.on = false;
        self.dimming = 0;
        self.scanning = false;
        self.led_pins = self.datasheet.power_on_led_pins;
    }

    fn scramble(&mut self, rng: &mut Rng) {
        rng.fill(&mut self.ram);
        while self.set_mode(rng.u8(..16)).is_none() {}
        self.data_setting = rng.u8(..16);
        self.led_pins = rng.u8(..);
        self.on = rng.bool();
        self.dimming = rng.u8(..8);
        self.scanning = rng.bool();
    }

    fn excuse(&mut self) {
        self.upset = true;
    }

    fn run_until(&mut self, now: Nanos) {
        self.keys.run_until(now, self.mode.0);
        if !self.scanning {
            self.keys.latched = 0;
        }
    }

    fn power_up_time(&self) -> Nanos {
        200_000_000
    }

    fn reset_pulse(&self) -> Option<Nanos> {
        None
    }

    fn lights(&self) -> Lights {
        let ports = !self.led_pins & ((1 << self.datasheet.leds) - 1);
        // What the test mode shows is not documented, but it is not the RAM.
        if !self.on || self.data_setting & 0b1000 != 0 {
            return Lights { ports, ..Lights::default() };
        }
        let (grids, segments) = self.mode;
        let lit = |grid, sg| {
            let (address, bit) = (self.datasheet.segment)(grid, sg);
            self.ram[address] >> bit & 1 != 0 && Some(sg) != self.datasheet.missing_sg
        };
        let outputs = (1..=grids).map(|grid| (0..segments).filter(|index| lit(grid, index + 1)).collect());
        Lights { level: self.dimming + 1, outputs: outputs.collect(), ports, ..Lights::default() }
    }

    fn set_key(&mut self, source: u8, input: u8, down: bool) -> bool {
        let (source, input, (sources, inputs)) = (source.into(), input.into(), self.datasheet.matrix);
        let exists = (1..=sources).contains(&source) && (1..=inputs).contains(&input);
        if exists {
            let key = self.datasheet.key_bit(source, input);
            self.keys.contacts = if down { self.keys.contacts | key } else { self.keys.contacts & !key };
        }
        exists
    }

    fn set_switches(&mut self, levels: u8) {
        self.switches = levels & 15;
    }
}

impl SerialModel for Segment {
    fn limits(&self) -> &'static SerialLimits {
        self.datasheet.limits
    }

    fn reply(&mut self, command: u8) -> Option<Vec<u8>> {
        let reply = match command & 0b1100_1011 {
            0x42 => self.keys.latched.to_le_bytes()[..self.datasheet.key_bytes].to_vec(),
            0x43 if self.datasheet.has_switches => vec![self.switches],
            _ => return None,
        };
        self.data_setting = command & 15;
        self.upset = false;
        Some(reply)
    }

    fn execute(&mut self, frame: &[u8]) -> Result<(), Breach> {
        let Some((&command, data)) = frame.split_first() else { return Ok(()) };
        match (command >> 6, data) {
            (0, _) if !self.datasheet.has_mode_command => {
                return Err(Rule::UnknownCommand.broken(format!("there is no command {command:02X}")));
            }
            (0, []) => self
                .set_mode(command)
                .ok_or_else(|| Rule::UnknownCommand.broken(format!("there is no display mode {command:02X}")))?,
            (1, _) => {
                self.data_setting = command & 15;
                self.upset = false;
                match (command & 0b1011, data) {
                    (0, []) => {}
                    (1, [pins]) if self.datasheet.leds > 0 => self.led_pins = *pins,
                    _ => {
                        return Err(Rule::ForbiddenCommand.broken(format!(
                            "data command {command:02X} with {} bytes is not a user function",
                            data.len()
                        )));
                    }
                }
            }
            (2, []) => {
                self.on = command & 8 != 0;
                self.dimming = command & 7;
                self.scanning = self.on || self.scanning && self.datasheet.scans_while_off;
            }
            (3, _) => self.write_ram(usize::from(command & 0x3F), data)?,
            _ => {
                self.execute(&[command])?;
                return Err(Rule::FrameLength.broken(format!("command {command:02X} takes no data")));
            }
        }
        Ok(())
    }
}
