use alloc::vec::Vec;

use super::command::Command;
use super::plan::Planner;
use crate::bus::Bus;
use crate::image::Image;
use crate::{Error, RepairProgress};

/// No manual gives a time for a reset. This is what the most careful of other drivers waits.
const RESET_US: u32 = 200_000;

/// With a repair every 1.5 s, that is ten minutes.
const REPAIRS_BETWEEN_GLYPHS: u32 = 400;

/// How many bytes a step of a repair may have while nothing else is to be sent. It is less than a whole frame.
const IDLE_STEP_BYTES: usize = 32;

/// How far the repairs have got.
pub struct Repairs {
    /// How many commands of this one have been sent.
    sent: usize,
    /// How many have been finished since the glyphs were last sent.
    since_glyphs: u32,
    pub always_sends_glyphs: bool,
}

impl Repairs {
    pub const NONE_YET: Self = Self { sent: 0, since_glyphs: 0, always_sends_glyphs: false };

    pub fn restart(&mut self) {
        self.sent = 0;
    }

    fn are_glyphs_due(&self) -> bool {
        self.since_glyphs >= REPAIRS_BETWEEN_GLYPHS
    }
}

pub struct Driver<'a, B> {
    pub planner: Planner,
    pub bus: &'a mut B,
    pub repairs: &'a mut Repairs,
}

impl<B: Bus> Driver<'_, B> {
    fn send(&mut self, commands: &[Command]) -> Result<(), Error<B::Error>> {
        let bytes = self.planner.encode(commands);
        if bytes.is_empty() { Ok(()) } else { self.bus.write_bytes(&bytes) }
    }

    fn changes(&self, held: Option<&Image>, want: &Image) -> Vec<Command> {
        [self.planner.changed_settings(held, want), self.planner.changed_cells(held, want)].concat()
    }

    /// Sends what differs from `held`, or without that starts a display that may be in any state.
    pub fn show(&mut self, held: Option<&Image>, want: &Image) -> Result<(), Error<B::Error>> {
        if held.is_none() {
            // Clear ends the mode in which a CD5220 takes whole rows, and refuses a reset.
            self.send(&[Command::SelectDisplay, Command::Clear, Command::Reset])?;
            self.bus.delay_us(RESET_US);
            self.repairs.restart();
        }
        self.send(&self.changes(held, want))
    }

    /// Sends what differs from `held`, and a part of the rest: first the settings, then any glyphs, and last the cells.
    pub fn repair_step(&mut self, held: &Image, want: &Image) -> Result<RepairProgress, Error<B::Error>> {
        let mut all = self.planner.settings(want);
        if self.repairs.always_sends_glyphs {
            all.extend(self.planner.shown_glyphs(want));
        } else if self.repairs.are_glyphs_due() {
            all.extend(self.planner.all_glyphs(want));
        }
        let Some(left @ [_, ..]) = all.get(self.repairs.sent..) else {
            self.send(
                &[self.planner.changed_settings(Some(held), want), self.planner.changed_cells(None, want)].concat(),
            )?;
            self.repairs.restart();
            self.repairs.since_glyphs = if self.repairs.are_glyphs_due() { 0 } else { self.repairs.since_glyphs + 1 };
            return Ok(RepairProgress::Finished);
        };
        let changes = self.changes(Some(held), want);
        let room = if changes.is_empty() { IDLE_STEP_BYTES } else { 0 };
        let count =
            (2..=left.len()).take_while(|count| self.planner.encode(&left[..*count]).len() <= room).last().unwrap_or(1);
        self.send(&[&left[..count], &changes].concat())?;
        self.repairs.sent += count;
        Ok(RepairProgress::Unfinished)
    }
}
