use alloc::vec::Vec;

use super::layout::Layout;
use super::{Command, DataMode};
use crate::bus::Bus;
use crate::description::{Cells, Mode};
use crate::image::Image;
use crate::update::{ChipState, changed_runs};
use crate::{Chip, Error, KeySet};

const OFF: Command = Command::Display { on: false, dimming: 0 };

pub struct Driver<'a, B> {
    pub chip: Chip,
    pub layout: &'static Layout,
    pub bus: &'a mut B,
    /// Whether the last data command was for writing RAM, so that it need not be repeated.
    pub is_writing_ram: &'a mut bool,
}

impl<B: Bus> Driver<'_, B> {
    /// The mode that has to be set for `image`, on a chip that has a choice.
    fn mode(&self, image: &Image) -> Option<Mode> {
        match &self.chip.cells {
            Cells::Segments(segments) if segments.has_choice_of_mode() => Some(segments.mode(image.outputs.len())),
            _ => None,
        }
    }

    /// The chip's RAM up to its last scanned grid.
    ///
    /// It is blank while the display is dark, since the key scan needs "display on" even then.
    fn ram(&self, image: &Image) -> Vec<u8> {
        let mut ram = Vec::new();
        for grid in 0..self.chip.scanned_grids(image.outputs.len()) {
            let lit = image.outputs.get(grid).filter(|_| image.level > 0).map_or(0, |outputs| outputs.0);
            ram.resize(self.layout.address(grid), 0);
            ram.extend(&self.layout.pack_segments(lit)[..self.layout.bytes_per_grid]);
        }
        ram
    }

    fn plan(&self, known: ChipState, want: &Image) -> Vec<Command> {
        let held = known.image().filter(|held| self.mode(held) == self.mode(want));
        let mut commands = Vec::new();
        if let ChipState::Nothing = known {
            // Twice, since the first frame on a Pi 5 may carry a stray clock edge.
            commands.extend([OFF, OFF]);
        }
        if self.chip.ports.leds() > 0 && held.map(|held| held.ports) != Some(want.ports) {
            commands.push(Command::Leds(!want.ports));
        }
        let ram = self.ram(want);
        // Within a grid, an unchanged byte costs less than a new frame.
        let runs = changed_runs(held.map(|held| self.ram(held)).as_deref(), &ram, self.layout.bytes_per_grid - 1);
        let writing = *self.is_writing_ram && held.is_some() && commands.is_empty();
        if !runs.is_empty() && !writing {
            commands.push(Command::Data(DataMode::WriteIncrementing));
        }
        // RAM that has a hole after the fourth grid is written on either side of it.
        let hole = 4 * self.layout.bytes_per_grid..self.layout.address(4);
        for run in runs {
            let parts = if hole.is_empty() {
                [run, 0..0]
            } else {
                [run.start..run.end.min(hole.start), run.start.max(hole.end)..run.end]
            };
            for part in parts.into_iter().filter(|part| !part.is_empty()) {
                commands.push(Command::Write { address: part.start as u8, bytes: ram[part].to_vec() });
            }
        }
        if held.is_none() {
            commands.extend(self.mode(want).map(|mode| Command::Mode(mode.code)));
        }
        // A change of mode blanks the display and stops the key scan, so "display on" follows it even when dark.
        if held.map(|held| held.level) != Some(want.level) {
            commands.push(Command::Display { on: true, dimming: want.level.saturating_sub(1) });
            if want.level == 0 && self.layout.scans_while_off {
                commands.push(OFF);
            }
        }
        commands
    }

    fn read(&mut self, mode: DataMode, reply: &mut [u8]) -> Result<(), Error<B::Error>> {
        *self.is_writing_ram = false;
        self.bus.read_frame(&self.chip.serial_timing()?, mode.byte(), reply)
    }

    pub fn apply(&mut self, known: ChipState, want: &Image) -> Result<(), Error<B::Error>> {
        let commands = self.plan(known, want);
        self.bus.write_frames(&self.chip.serial_timing()?, commands.iter().map(Command::encode).collect())?;
        for command in commands {
            match command {
                Command::Data(_) => *self.is_writing_ram = true,
                Command::Leds(_) => *self.is_writing_ram = false,
                _ => {}
            }
        }
        Ok(())
    }

    pub fn read_keys(&mut self) -> Result<KeySet, Error<B::Error>> {
        let mut answer = [0; 8];
        let bytes = &mut answer[..self.layout.answer_length()];
        self.read(DataMode::ReadKeys, bytes)?;
        let floating = bytes.iter().all(|byte| *byte == 0xFF);
        if floating { Err(Error::NoAnswer) } else { Ok(KeySet(self.layout.unpack_keys(bytes))) }
    }

    pub fn read_switches(&mut self) -> Result<u8, Error<B::Error>> {
        let mut answer = [0];
        self.read(DataMode::ReadSwitches, &mut answer)?;
        Ok(answer[0] & ((1 << self.chip.switches) - 1))
    }
}
