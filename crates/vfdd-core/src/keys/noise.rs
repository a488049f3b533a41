//! Telling the answers of a key matrix from those of a wire that nothing drives.
//!
//! Fingers change few keys at a time, or many keys once. Noise changes many, again and again.

use std::time::{Duration, Instant};

/// How many reads are remembered.
const READS: usize = 8;

/// This many of them have to differ from the one before, for the answer to be called restless.
const RESTLESS_READS: usize = 4;

/// More keys than a hand moves at one moment.
const MANY_KEYS: u32 = 4;

/// How long the answers have to make sense before they are believed again.
const CALM: Duration = Duration::from_secs(1);

/// What to make of an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It is near to the one before.
    Steady,
    /// It is far from the one before, and so confirms nothing.
    Jump,
    /// None of it is to be believed.
    Noise,
}

#[derive(Default)]
pub struct NoiseFilter {
    last: u64,
    /// The bits in which each recent answer differed from the one before, the newest first.
    changes: [u64; READS],
    noisy_until: Option<Instant>,
}

impl NoiseFilter {
    pub fn judge(&mut self, now: Instant, answer: u64) -> Verdict {
        self.changes.rotate_right(1);
        self.changes[0] = answer ^ self.last;
        self.last = answer;
        if self.is_restless() {
            self.noisy_until = Some(now + CALM);
        }
        if self.noisy_until.is_some_and(|until| now < until) {
            Verdict::Noise
        } else if self.changes[0].count_ones() >= MANY_KEYS {
            Verdict::Jump
        } else {
            Verdict::Steady
        }
    }

    fn is_restless(&self) -> bool {
        let (mut changed, mut changed_again) = (0, 0_u64);
        for change in self.changes {
            changed_again |= changed & change;
            changed |= change;
        }
        let differing = self.changes.iter().filter(|change| **change != 0).count();
        differing >= RESTLESS_READS && changed_again.count_ones() >= MANY_KEYS
    }
}
