//! The PT6302, after its datasheet V2.1.

mod explain;

use fastrand::Rng;
use vfd_drivers::Bitmap;
use vfd_drivers::image::{Character, Lights, Outputs};

use super::{Model, SerialModel};
use crate::models::limits::SerialLimits;
use crate::rules::{Breach, Nanos, Rule};

#[derive(Default)]
pub struct Pt6302 {
    dcram: [u8; 16],
    adram: [u8; 16],
    /// Five columns for each pattern, with the top dot in bit 0.
    cgram: [[u8; 5]; 8],
    ports: u8,
    duty: u8,
    /// K2 to K0.
    digits: u8,
    /// H and L.
    all_lights: u8,
}

impl Model for Pt6302 {
    fn power_up(&mut self, rng: &mut Rng) {
        self.scramble(rng);
        self.ports = 0;
        self.duty = 0;
        self.digits = 0;
        self.all_lights = 0b01;
    }

    fn scramble(&mut self, rng: &mut Rng) {
        rng.fill(&mut self.dcram);
        rng.fill(&mut self.adram);
        rng.fill(self.cgram.as_flattened_mut());
        self.ports = rng.u8(..4);
        self.duty = rng.u8(..8);
        self.digits = rng.u8(..8);
        self.all_lights = rng.u8(..4);
    }

    fn power_up_time(&self) -> Nanos {
        200_000
    }

    fn power_off_time(&self) -> Nanos {
        5_000_000
    }

    fn reset_pulse(&self) -> Option<Nanos> {
        Some(300)
    }

    fn lights(&self) -> Lights {
        if self.all_lights == 0b01 {
            return Lights { ports: self.ports, ..Lights::default() };
        }
        let all_on = self.all_lights & 0b10 != 0;
        let grids = if self.digits == 0 { 16 } else { 8 + usize::from(self.digits) };
        let character = |code: &u8| match self.cgram.get(usize::from(*code)) {
            _ if all_on => Character::Pattern(Bitmap::from_fn(|_, y| y < 7)),
            Some(columns) => Character::Pattern(Bitmap::from_fn(|x, y| y < 7 && columns[x] >> y & 1 != 0)),
            None => Character::Rom(*code),
        };
        let symbols = |bits: &u8| Outputs(u64::from(if all_on { 3 } else { bits & 3 }) << Outputs::AD1);
        Lights {
            level: self.duty + 1,
            characters: vec![self.dcram[..grids].iter().map(character).collect()],
            outputs: self.adram[..grids].iter().map(symbols).collect(),
            ports: self.ports,
            cursor: None,
        }
    }
}

impl SerialModel for Pt6302 {
    fn limits(&self) -> &'static SerialLimits {
        &SerialLimits {
            lsb_first: true,
            clock_cycle: 1_000,
            clock_pulse: 300,
            data_setup: 300,
            data_hold: 300,
            select_setup: 300,
            select_hold: 16_000,
            deselect: 300,
            byte_gap: 8_000,
            read_wait: 0,
            output_delay: 0,
        }
    }

    fn reply(&mut self, _: u8) -> Option<Vec<u8>> {
        None
    }

    fn execute(&mut self, frame: &[u8]) -> Result<(), Breach> {
        let Some((&command, data)) = frame.split_first() else { return Ok(()) };
        let (operation, argument) = (command >> 4, command & 15);
        let addresses = usize::from(argument)..;
        match operation {
            1 => {
                for (address, code) in addresses.zip(data) {
                    self.dcram[address % 16] = *code;
                }
            }
            2 => {
                let (patterns, rest) = data.as_chunks();
                for (address, pattern) in addresses.zip(patterns) {
                    self.cgram[address % 8] = *pattern;
                }
                if !rest.is_empty() {
                    return Err(Rule::FrameLength.broken(format!("a CGRAM pattern had {} of its 5 bytes", rest.len())));
                }
            }
            3 => {
                for (address, symbols) in addresses.zip(data) {
                    self.adram[address % 16] = *symbols;
                }
            }
            4..=7 if !data.is_empty() => {
                return Err(Rule::FrameLength.broken(format!("command {command:02X} takes no data")));
            }
            4 => self.ports = argument & 3,
            5 => self.duty = argument & 7,
            6 => self.digits = argument & 7,
            7 => self.all_lights = argument & 3,
            8 => return Err(Rule::ForbiddenCommand.broken(format!("command {command:02X} is the internal test mode"))),
            _ => return Err(Rule::UnknownCommand.broken(format!("there is no command {command:02X}"))),
        }
        Ok(())
    }
}
