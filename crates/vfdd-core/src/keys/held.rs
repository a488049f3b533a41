//! The repeats and the hold of a key that stays down.

use std::time::Instant;

use super::{Action, KeyTiming};

/// What is still to come of one press. By default, nothing is.
#[derive(Clone, Copy, Default)]
pub struct Held {
    repeats: Option<Instant>,
    holds: Option<Instant>,
}

impl Held {
    /// A key that has gone down at `now`.
    pub fn since(now: Instant, timing: &KeyTiming) -> Self {
        Self {
            repeats: (!timing.repeat.is_zero()).then(|| now + timing.repeat_delay),
            holds: (!timing.hold.is_zero()).then(|| now + timing.hold),
        }
    }

    /// When the next of it is due.
    pub fn due(&self) -> Option<Instant> {
        [self.repeats, self.holds].into_iter().flatten().min()
    }

    /// What has come due by `now`.
    pub fn advance(&mut self, now: Instant, timing: &KeyTiming) -> impl Iterator<Item = Action> + use<> {
        let hold = self.holds.take_if(|at| *at <= now);
        let repeat = self.repeats.take_if(|at| *at <= now);
        if repeat.is_some() && !timing.repeat.is_zero() {
            self.repeats = Some(now + timing.repeat);
        }
        [hold.map(|_| Action::Hold), repeat.map(|_| Action::Repeat)].into_iter().flatten()
    }
}
