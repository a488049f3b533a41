//! A segment driver's key RAM, which follows the contacts only when the scan comes round to them.

use crate::rules::Nanos;

/// The keys are bits of an answer, with its first byte lowest.
pub struct KeyLatch {
    /// How long each grid is lit. A frame is that for each grid, and once more for the keys.
    grid_time: Nanos,
    /// The keys that each frame of a cycle scans.
    frames: Vec<u64>,
    /// Which of them is under way, and when it ends.
    frame: usize,
    frame_ends: Nanos,
    pub contacts: u64,
    pub latched: u64,
}

impl KeyLatch {
    pub fn new(grid_time: Nanos, frames: Vec<u64>) -> Self {
        Self { grid_time, frames, frame: 0, frame_ends: 0, contacts: 0, latched: 0 }
    }

    /// Scans up to `now`, on a display of `grids` grids.
    pub fn run_until(&mut self, now: Nanos, grids: usize) {
        let frame_time = self.grid_time * (grids as Nanos + 1);
        let cycle = frame_time * self.frames.len() as Nanos;
        // The contacts have not changed meanwhile, so the last cycle leaves what all would have left.
        let cycles = now.saturating_sub(self.frame_ends) / cycle;
        self.frame_ends += cycles.saturating_sub(1) * cycle;
        while self.frame_ends <= now {
            let scanned = self.frames[self.frame];
            self.latched = self.latched & !scanned | self.contacts & scanned;
            self.frame = (self.frame + 1) % self.frames.len();
            self.frame_ends += frame_time;
        }
    }
}
