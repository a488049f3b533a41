//! When to read the keys, so that a press is both sure and soon.
//!
//! A chip looks at each key once in a cycle and answers with what it saw. So a press takes up to a
//! cycle to be latched, up to a scan to be read, and at least a cycle more to be confirmed.

use std::time::Duration;

const fn ms(milliseconds: u64) -> Duration {
    Duration::from_millis(milliseconds)
}

/// How soon a press should be told: the first after a pause, and one that follows another.
const FIRST_PRESS: Duration = ms(45);
const LATER_PRESS: Duration = ms(30);

/// What is left of that for a late timer and the way to the listener.
const SLACK: Duration = ms(3);

/// Longer than a glitch can seem on a quick chip, and than the cycle of most whose oscillator runs slow.
const DEBOUNCE: Duration = ms(11);

/// The times that tell the actions apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct KeyTiming {
    /// Between two reads while nothing happens.
    pub scan: Duration,
    /// Between two reads for some seconds after a key.
    pub quick_scan: Duration,
    /// How long a change has to last.
    pub debounce: Duration,
    /// From the press to the first repeat.
    pub repeat_delay: Duration,
    /// Between repeats, or zero for none.
    pub repeat: Duration,
    /// From the press to the hold, or zero for none.
    pub hold: Duration,
}

impl KeyTiming {
    /// The defaults for a chip that looks at each key once in `cycle`.
    pub fn for_cycle(cycle: Duration) -> Self {
        let debounce = DEBOUNCE.max(cycle);
        let room = |goal: Duration| goal.saturating_sub(cycle + debounce + SLACK);
        Self {
            scan: room(FIRST_PRESS).max(ms(5)),
            quick_scan: room(LATER_PRESS).clamp(ms(2), ms(4)),
            debounce,
            repeat_delay: ms(500),
            repeat: ms(100),
            hold: ms(1000),
        }
    }
}
