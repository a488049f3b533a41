//! From samples of the key matrix to presses, releases, repeats and holds.

use std::time::{Duration, Instant};

use crate::chip::KeySet;

/// What happened to a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// It went down.
    Press,
    /// It came up.
    Release,
    /// It is still down.
    Repeat,
    /// It has been down for long. Sent once.
    Hold,
}

impl Action {
    /// The word for it on D-Bus and on the device.
    pub fn name(self) -> &'static str {
        match self {
            Self::Press => "press",
            Self::Release => "release",
            Self::Repeat => "repeat",
            Self::Hold => "hold",
        }
    }
}

/// The times that tell the actions apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct KeyTiming {
    /// Between two samples while nothing happens.
    pub scan: Duration,
    /// The time to the second sample, which has to confirm a change.
    pub debounce: Duration,
    /// From the press to the first repeat.
    pub repeat_delay: Duration,
    /// Between repeats, or zero for none.
    pub repeat: Duration,
    /// From the press to the hold, or zero for none.
    pub hold: Duration,
}

impl Default for KeyTiming {
    fn default() -> Self {
        let ms = Duration::from_millis;
        // A contact stops bouncing well within one scan, so the second look can follow at once.
        Self { scan: ms(30), debounce: ms(0), repeat_delay: ms(500), repeat: ms(100), hold: ms(1000) }
    }
}

#[derive(Clone, Copy, Default)]
struct Key {
    down: bool,
    /// When the contrary level that is being seen will have lasted long enough.
    flips: Option<Instant>,
    /// Until when it may still be bouncing. Other keys can cause samples before then.
    settles: Option<Instant>,
    repeats: Option<Instant>,
    holds: Option<Instant>,
}

/// The debounced state of every key. Keys are numbered as in a [`KeySet`].
pub struct Keypad {
    timing: KeyTiming,
    keys: Vec<Key>,
}

impl Keypad {
    /// A keypad of `count` keys, all up.
    pub fn new(count: usize, timing: KeyTiming) -> Self {
        Self { timing, keys: vec![Key::default(); count] }
    }

    /// Takes a sample and returns what has happened.
    pub fn sample(&mut self, now: Instant, closed: KeySet) -> Vec<(usize, Action)> {
        let timing = self.timing;
        let mut events = Vec::new();
        for (index, key) in self.keys.iter_mut().enumerate() {
            let closed = if key.settles.is_some_and(|at| now < at) { key.down } else { closed.0 >> index & 1 != 0 };
            // One sample never counts, so a glitch on the wire is not a key even with no time to wait.
            let seen_before = key.flips.is_some();
            key.flips = (closed != key.down).then(|| key.flips.unwrap_or(now + timing.debounce));
            if seen_before && key.flips.is_some_and(|at| at <= now) {
                *key = Key {
                    down: closed,
                    flips: None,
                    settles: Some(now + timing.scan),
                    repeats: (closed && !timing.repeat.is_zero()).then(|| now + timing.repeat_delay),
                    holds: (closed && !timing.hold.is_zero()).then(|| now + timing.hold),
                };
                events.push((index, if closed { Action::Press } else { Action::Release }));
            } else if key.flips.is_none() {
                if key.holds.take_if(|at| *at <= now).is_some() {
                    events.push((index, Action::Hold));
                }
                if key.repeats.is_some_and(|at| at <= now) {
                    key.repeats = Some(now + timing.repeat);
                    events.push((index, Action::Repeat));
                }
            }
        }
        events
    }

    /// When to take the next sample, after one at `now`.
    pub fn next_sample(&self, now: Instant) -> Instant {
        let deadlines = |key: &Key| if key.flips.is_some() { [key.flips, None] } else { [key.repeats, key.holds] };
        self.keys.iter().flat_map(deadlines).flatten().fold(now + self.timing.scan, Instant::min)
    }

    /// Releases every key at once, for when the chip is lost.
    pub fn release_all(&mut self) -> Vec<(usize, Action)> {
        let events = self.pressed().map(|index| (index, Action::Release)).collect();
        self.keys.fill(Key::default());
        events
    }

    /// The keys that are down.
    pub fn pressed(&self) -> impl Iterator<Item = usize> {
        self.keys.iter().enumerate().filter(|(_, key)| key.down).map(|(index, _)| index)
    }
}

#[cfg(test)]
mod tests {
    use super::Action::{Hold, Press, Release, Repeat};
    use super::*;

    fn round_timing() -> KeyTiming {
        KeyTiming { scan: Duration::from_millis(20), debounce: Duration::from_millis(10), ..KeyTiming::default() }
    }

    /// Scans as the daemon does, while `closed` gives the contacts at each millisecond.
    fn run(timing: KeyTiming, until_ms: u128, closed: impl Fn(u128) -> u64) -> Vec<(u128, usize, Action)> {
        let (start, mut keypad, mut events) = (Instant::now(), Keypad::new(16, timing), Vec::new());
        let mut now = start;
        while let ms = (now - start).as_millis()
            && ms <= until_ms
        {
            events.extend(keypad.sample(now, KeySet(closed(ms))).into_iter().map(|(key, action)| (ms, key, action)));
            now = keypad.next_sample(now);
        }
        events
    }

    #[test]
    fn a_long_press_repeats_and_holds_once() {
        let timing = KeyTiming { repeat: Duration::from_millis(300), ..round_timing() };
        let events = run(timing, 2000, |ms| u64::from(ms < 1200));
        let expected = [(10, Press), (510, Repeat), (810, Repeat), (1010, Hold), (1110, Repeat), (1220, Release)];
        assert_eq!(events, expected.map(|(ms, action)| (ms, 0, action)));
    }

    #[test]
    fn a_tap_of_50_ms_is_seen_within_30_ms_at_any_phase() {
        for start in 0..40 {
            let events = run(KeyTiming::default(), 200, |ms| u64::from((start..start + 50).contains(&ms)));
            assert!(matches!(events[..], [(at, 0, Press), (_, 0, Release)] if at <= start + 30), "{start}: {events:?}");
        }
    }

    #[test]
    fn a_glitch_neither_presses_nor_releases() {
        assert_eq!(run(round_timing(), 200, |ms| u64::from((38..45).contains(&ms))), []);
        assert_eq!(run(round_timing(), 200, |ms| u64::from(!(48..55).contains(&ms))), [(10, 0, Press)]);
    }

    #[test]
    fn contacts_that_bounce_for_20_ms_each_give_one_press_and_one_release() {
        for seed in 0..500 {
            let (start, noise) = (u128::from(seed % 40), fastrand::Rng::with_seed(seed).u64(..));
            let contact = |ms: u128| match ms.checked_sub(start) {
                Some(since @ (0..20 | 200..220)) => noise >> (since % 64) & 1,
                since => since.is_some_and(|since| since < 200).into(),
            };
            let events = run(KeyTiming::default(), 400, |ms| {
                contact(ms) | contact(ms.saturating_sub(u128::from(seed % 7))) << 1
            });
            for key in [0, 1] {
                assert!(
                    events.iter().filter(|event| event.1 == key).map(|event| event.2).eq([Press, Release]),
                    "{seed}"
                );
            }
        }
    }

    #[test]
    fn one_wrong_sample_is_no_key() {
        let (mut keypad, now) = (Keypad::new(16, KeyTiming::default()), Instant::now());
        assert_eq!([1, 0, 1, 1].map(|closed| keypad.sample(now, KeySet(closed)).len()), [0, 0, 0, 1]);
    }

    #[test]
    fn keys_are_independent() {
        let events =
            run(KeyTiming::default(), 300, |ms| u64::from(ms < 100) | u64::from((50..200).contains(&ms)) << 15);
        let order: Vec<_> = events.into_iter().map(|(_, key, action)| (key, action)).collect();
        assert_eq!(order, [(0, Press), (15, Press), (0, Release), (15, Release)]);
    }

    #[test]
    fn zero_turns_repeat_and_hold_off() {
        let timing = KeyTiming { repeat: Duration::ZERO, hold: Duration::ZERO, ..round_timing() };
        assert_eq!(run(timing, 3000, |_| 1), [(10, 0, Press)]);
    }
}
