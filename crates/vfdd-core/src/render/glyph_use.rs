//! How freely a display's glyphs may be redefined.

use std::time::{Duration, Instant};

/// A sparing display takes this many definitions at once, which is enough for an alphabet, the bars and the big digits.
const BURST: u32 = 64;

/// After those, it takes one in this time.
const REFILL_TIME: Duration = Duration::from_secs(60);

/// Whether shapes that the ROM lacks are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GlyphUse {
    /// No; plainer characters stand in.
    None,
    /// Yes, but only so many new ones in a time, for a display that may keep them in EEPROM.
    Sparing,
    /// Yes.
    Unlimited,
}

/// The definitions that a sparing display may still be sent.
pub struct Allowance {
    left: u32,
    /// The time up to which it has been refilled.
    refilled: Option<Instant>,
    /// Whether one has been refused since the last look at the time.
    has_refused: bool,
}

impl Allowance {
    pub const FULL: Self = Self { left: BURST, refilled: None, has_refused: false };

    pub fn advance(&mut self, now: Instant) {
        let refilled = self.refilled.get_or_insert(now);
        while self.left < BURST && *refilled + REFILL_TIME <= now {
            self.left += 1;
            *refilled += REFILL_TIME;
        }
        if self.left == BURST {
            *refilled = now;
        }
        self.has_refused = false;
    }

    pub fn take(&mut self) -> bool {
        self.has_refused |= self.left == 0;
        self.left = self.left.saturating_sub(1);
        !self.has_refused
    }

    /// When to ask again for one that has been refused.
    pub fn retry_at(&self) -> Option<Instant> {
        self.refilled.filter(|_| self.has_refused).map(|refilled| refilled + REFILL_TIME)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn after_the_first_64_a_definition_has_to_wait_for_the_next_minute() {
        let (mut allowance, start) = (Allowance::FULL, Instant::now());
        let mut ask = |seconds, count| {
            allowance.advance(start + Duration::from_secs(seconds));
            let granted = (0..count).filter(|_| allowance.take()).count();
            (granted, allowance.retry_at().map(|at| (at - start).as_secs()))
        };
        assert_eq!(ask(0, 60), (60, None));
        assert_eq!(ask(59, 10), (4, Some(60)));
        assert_eq!(ask(60, 2), (1, Some(120)));
        assert_eq!(ask(100_000, 100), (64, Some(100_060)));
    }
}
