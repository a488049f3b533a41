//! How far something that is too long has moved, as a function of time.

use std::time::Duration;

use serde::{Deserialize, Serialize};

/// What becomes of text that does not fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Overflow {
    /// It leaves on the left and comes in again from the right.
    Loop,
    /// It moves to its end and back.
    Swing,
    /// It stands still and its end is not seen.
    Clip,
}

impl Overflow {
    /// The words for them in the config and on D-Bus.
    pub const NAMES: [(&str, Self); 3] = [("loop", Self::Loop), ("swing", Self::Swing), ("clip", Self::Clip)];
}

/// The manner and pace of scrolling.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Motion {
    /// The manner.
    pub overflow: Overflow,
    /// The time for each cell.
    pub step: Duration,
    /// The rest at the start, and at the far end of a swing.
    pub pause: Duration,
}

impl Motion {
    /// The milliseconds that a step may take.
    pub const STEP_MS: std::ops::RangeInclusive<u32> = 10..=60_000;
    /// The milliseconds that a pause may take.
    pub const PAUSE_MS: std::ops::RangeInclusive<u32> = 0..=600_000;

    /// Where something stands after `elapsed`, if its farthest place is `last`, and for how much longer.
    pub(super) fn position(self, last: usize, elapsed: Duration) -> (usize, Option<Duration>) {
        if last == 0 || self.overflow == Overflow::Clip {
            return (0, None);
        }
        let (step, rest) = self.step_and_rest();
        let leg = self.leg(last);
        let (legs, within) = (elapsed.as_millis() / leg, elapsed.as_millis() % leg);
        let steps = within.checked_sub(rest).map_or(0, |moving| moving / step + 1);
        let remaining = Duration::from_millis((rest + steps * step - within) as u64);
        let returning = self.overflow == Overflow::Swing && legs % 2 == 1;
        (if returning { last - steps as usize } else { steps as usize }, Some(remaining))
    }

    /// In milliseconds.
    fn step_and_rest(self) -> (u128, u128) {
        let step = self.step.as_millis().max(1);
        (step, self.pause.as_millis().max(step))
    }

    /// The milliseconds of a rest and the steps after it. A loop has one such leg, and a swing one each way.
    fn leg(self, last: usize) -> u128 {
        let (step, rest) = self.step_and_rest();
        let moves = if self.overflow == Overflow::Loop { last } else { last - 1 };
        rest + step * moves as u128
    }

    /// The time at which something whose farthest place is `new` stands where one of `old` does after `elapsed`.
    pub(super) fn carry_over(self, old: usize, new: usize, elapsed: Duration) -> Duration {
        if old == 0 || new == 0 {
            return Duration::ZERO;
        }
        let (old_leg, new_leg) = (self.leg(old), self.leg(new));
        let (legs, within) = (elapsed.as_millis() / old_leg, elapsed.as_millis() % old_leg);
        let is_returning = self.overflow == Overflow::Swing && legs % 2 == 1;
        // On the way back, it is the time to the start that has to stay the same.
        let ms = if is_returning { 2 * new_leg - (old_leg - within).min(new_leg) } else { within.min(new_leg - 1) };
        Duration::from_millis(ms as u64) + Duration::from_nanos((elapsed.subsec_nanos() % 1_000_000).into())
    }

    /// How long it takes to move `steps` cells, with a rest before and after.
    pub(super) fn passage(self, steps: usize) -> Duration {
        if self.overflow == Overflow::Clip {
            Duration::ZERO
        } else {
            self.pause.max(self.step) * 2 + self.step * steps.saturating_sub(1) as u32
        }
    }
}

impl Default for Motion {
    fn default() -> Self {
        Self { overflow: Overflow::Loop, step: Duration::from_millis(250), pause: Duration::from_millis(1500) }
    }
}
