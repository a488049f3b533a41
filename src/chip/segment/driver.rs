use super::{Command, DataMode, Part};
use crate::bus::{Result, SerialBus};
use crate::chip::driver::{Driver, Known, changed_runs};
use crate::chip::{Image, KeySet};

const OFF: Command = Command::Display { on: false, dimming: 0 };

pub struct Segment {
    part: &'static Part,
    bus: Box<dyn SerialBus>,
    /// Whether the last data command was for writing RAM, so that it need not be repeated.
    writing: bool,
}

impl Segment {
    pub fn new(part: &'static Part, bus: Box<dyn SerialBus>) -> Self {
        Self { part, bus, writing: false }
    }

    /// The chip's RAM up to its last scanned grid.
    ///
    /// It is blank while the glass is dark, since the key scan needs "display on" even then.
    fn ram(&self, image: &Image) -> Vec<u8> {
        let mut ram = Vec::new();
        for grid in 0..self.part.mode(image.outputs.len()).grids {
            let lit = image.outputs.get(grid).filter(|_| image.level > 0).map_or(0, |outputs| outputs.0);
            ram.resize(self.part.address(grid), 0);
            ram.extend(&self.part.pack_segments(lit)[..self.part.bytes_per_grid]);
        }
        ram
    }

    fn plan(&self, known: Known, want: &Image) -> Vec<Command> {
        let mode = |image: &Image| self.part.mode(image.outputs.len());
        let held = known.image().filter(|held| mode(held) == mode(want));
        let mut commands = Vec::new();
        if let Known::Nothing = known {
            // Twice, since the first frame on a Pi 5 may carry a stray clock edge.
            commands.extend([OFF, OFF]);
        }
        if self.part.leds > 0 && held.map(|held| held.ports) != Some(want.ports) {
            commands.push(Command::Leds(!want.ports));
        }
        let ram = self.ram(want);
        // Within a grid, an unchanged byte costs less than a new frame.
        let runs = changed_runs(held.map(|held| self.ram(held)).as_deref(), &ram, self.part.bytes_per_grid - 1);
        let writing = self.writing && held.is_some() && commands.is_empty();
        if !runs.is_empty() && !writing {
            commands.push(Command::Data(DataMode::WriteIncrementing));
        }
        // RAM that has a hole after the fourth grid is written on either side of it.
        let hole = 4 * self.part.bytes_per_grid..self.part.address(4);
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
            commands.push(Command::Mode(mode(want).code));
        }
        // A change of mode blanks the display and stops the key scan, so "display on" follows it even when dark.
        if held.map(|held| held.level) != Some(want.level) {
            commands.push(Command::Display { on: true, dimming: want.level.saturating_sub(1) });
            if want.level == 0 && self.part.scans_while_off {
                commands.push(OFF);
            }
        }
        commands
    }

    fn read(&mut self, mode: DataMode, reply: &mut [u8]) -> Result<()> {
        self.writing = false;
        self.bus.read(mode.byte(), reply)
    }
}

impl Driver for Segment {
    fn apply(&mut self, known: Known, want: &Image) -> Result<()> {
        let commands = self.plan(known, want);
        self.bus.write(&commands.iter().map(Command::encode).collect::<Vec<_>>())?;
        for command in commands {
            match command {
                Command::Data(_) => self.writing = true,
                Command::Leds(_) => self.writing = false,
                _ => {}
            }
        }
        Ok(())
    }

    fn read_keys(&mut self) -> Result<Option<KeySet>> {
        let mut answer = [0; 8];
        let bytes = &mut answer[..self.part.key_bytes];
        self.read(DataMode::ReadKeys, bytes)?;
        let floating = bytes.iter().all(|byte| *byte == 0xFF);
        Ok((!floating).then(|| KeySet(self.part.unpack_keys(answer))))
    }

    fn read_switches(&mut self) -> Result<u8> {
        let mut answer = [0];
        self.read(DataMode::ReadSwitches, &mut answer)?;
        Ok(answer[0] & ((1 << self.part.switches) - 1))
    }
}
