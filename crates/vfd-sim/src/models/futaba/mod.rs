//! The controller inside Futaba's 8-MD-06INKM and 16-SD-13GINK, after their specifications.

mod explain;

use fastrand::Rng;
use vfd_drivers::Bitmap;
use vfd_drivers::image::{Character, Lights, Outputs};

use super::{Model, SerialModel};
use crate::models::limits::SerialLimits;
use crate::rules::{Breach, Nanos, Rule};

/// DCRAM and ADRAM have a place for each of the scan's timings, of which the last eight are URAM's.
const TIMINGS: usize = 24;

/// What the controller is built into.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Module {
    EightMd,
    /// It has a bar under each cell, on AD1.
    SixteenSd,
}

pub struct Futaba {
    module: Module,
    dcram: [u8; TIMINGS],
    adram: [u8; TIMINGS],
    /// Five columns for each pattern, with the top dot in bit 0.
    cgram: [[u8; 5]; 8],
    /// UV, and F6 to F0.
    timing: u8,
    dimming: u8,
    /// LS and HS.
    all_lights: u8,
    standby: bool,
}

impl Futaba {
    pub fn new(module: Module) -> Self {
        Self {
            module,
            dcram: [0x20; TIMINGS],
            adram: [0; TIMINGS],
            cgram: [[0; 5]; 8],
            timing: 0x0F,
            dimming: 0,
            all_lights: 0b10,
            standby: false,
        }
    }
}

fn write_ram(ram: &mut [u8; TIMINGS], command: u8, data: &[u8]) -> Result<(), Breach> {
    let start = usize::from(command & 0x1F);
    if start >= TIMINGS {
        return Err(Rule::NoSuchAddress.broken(format!("there is no RAM address {start:02X}")));
    }
    for (address, byte) in (start..).zip(data) {
        ram[address % TIMINGS] = *byte;
    }
    Ok(())
}

impl Model for Futaba {
    fn power_up(&mut self, rng: &mut Rng) {
        // A reset clears the RAM too, but a module with no reset pin may not get a clean one.
        self.scramble(rng);
        *self = Self { dcram: self.dcram, adram: self.adram, cgram: self.cgram, ..Self::new(self.module) };
    }

    fn scramble(&mut self, rng: &mut Rng) {
        rng.fill(&mut self.dcram);
        rng.fill(&mut self.adram);
        rng.fill(self.cgram.as_flattened_mut());
        self.timing = rng.u8(..);
        self.dimming = rng.u8(..);
        self.all_lights = rng.u8(..4);
        self.standby = rng.bool();
    }

    fn power_up_time(&self) -> Nanos {
        2_000_000
    }

    fn reset_pulse(&self) -> Option<Nanos> {
        Some(if self.module == Module::EightMd { 10_000 } else { 15_000 })
    }

    fn reset_recovery(&self) -> Nanos {
        2_000_000
    }

    fn lights(&self) -> Lights {
        // What URAM's timings light is not known, but with them the display does not show the text alone.
        let is_universal = self.timing & 0x80 != 0;
        if self.all_lights == 0b10 || self.standby || self.dimming == 0 || is_universal {
            return Lights::default();
        }
        let all_on = self.all_lights & 0b01 != 0;
        let digits = usize::from(self.timing & 0x0F) + 1;
        let character = |code: &u8| match self.cgram.get(usize::from(*code)) {
            _ if all_on => Character::Pattern(Bitmap::from_fn(|_, y| y < 7)),
            Some(columns) => Character::Pattern(Bitmap::from_fn(|x, y| y < 7 && columns[x] >> y & 1 != 0)),
            None => Character::Rom(*code),
        };
        let bar = |symbols: &u8| Outputs(u64::from(all_on || symbols & 1 != 0) << Outputs::AD1);
        let barred = if self.module == Module::SixteenSd { digits } else { 0 };
        Lights {
            level: self.dimming.min(240),
            characters: vec![self.dcram[..digits].iter().map(character).collect()],
            outputs: self.adram[..barred].iter().map(bar).collect(),
            ..Lights::default()
        }
    }
}

impl SerialModel for Futaba {
    fn limits(&self) -> &'static SerialLimits {
        &SerialLimits {
            lsb_first: true,
            clock_cycle: 2_000,
            clock_pulse: 700,
            data_setup: 300,
            data_hold: 300,
            select_setup: 1_000,
            select_hold: 1_000,
            deselect: 1_000,
            byte_gap: 2_000,
            read_wait: 0,
            output_delay: 0,
        }
    }

    fn reply(&mut self, _: u8) -> Option<Vec<u8>> {
        None
    }

    fn execute(&mut self, frame: &[u8]) -> Result<(), Breach> {
        let Some((&command, data)) = frame.split_first() else { return Ok(()) };
        match (command, data) {
            (0x20..=0x3F, _) => write_ram(&mut self.dcram, command, data)?,
            (0x40..=0x5F, _) => {
                let (patterns, rest) = data.as_chunks();
                for (slot, pattern) in (usize::from(command & 7)..).zip(patterns) {
                    self.cgram[slot % 8] = *pattern;
                }
                if !rest.is_empty() {
                    return Err(Rule::FrameLength.broken(format!("a CGRAM pattern had {} of its 5 bytes", rest.len())));
                }
            }
            (0x60..=0x7F, _) => write_ram(&mut self.adram, command, data)?,
            (0x80..=0x9F, _) => return Err(Rule::ForbiddenCommand.broken("URAM is not to be used on this display")),
            (0xE0..=0xE3, [timing]) => {
                self.timing = *timing;
                if timing & 0x80 != 0 {
                    return Err(Rule::ForbiddenCommand.broken("URAM's timings are not to be used on this display"));
                }
            }
            (0xE4..=0xE7, [dimming]) => self.dimming = *dimming,
            // A second byte is of no account.
            (0xE8..=0xEB, [] | [_]) => {
                self.all_lights = command & 3;
                if command & 1 != 0 {
                    return Err(Rule::ForbiddenCommand
                        .broken(format!("command {command:02X}, all lights on, is not to be used on this display")));
                }
            }
            (0xEC..=0xEF, [] | [_]) => self.standby = command & 1 != 0,
            (0xE0..=0xEF, _) => {
                return Err(
                    Rule::FrameLength.broken(format!("command {command:02X} had {} bytes after it", data.len()))
                );
            }
            _ => return Err(Rule::UnknownCommand.broken(format!("there is no command {command:02X}"))),
        }
        Ok(())
    }
}
