//! From samples of the key matrix to presses, releases, repeats and holds.

mod held;
mod noise;
mod timing;

use std::time::{Duration, Instant};

pub use held::Held;
use noise::{NoiseFilter, Verdict};
pub use timing::KeyTiming;
use vfd_drivers::KeySet;

/// How long a contact may go on bouncing after its change has counted.
const SETTLING: Duration = Duration::from_millis(20);

/// How long after a key another is likely.
const QUICK_SCAN_TIME: Duration = Duration::from_secs(5);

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
    /// Each of them.
    pub const ALL: [Self; 4] = [Self::Press, Self::Release, Self::Repeat, Self::Hold];

    /// The one with this name, in either case.
    pub fn named(word: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|action| action.name().eq_ignore_ascii_case(word))
    }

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

/// Why the keys cannot be read, though the bus works.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum KeyFault {
    /// Only the pull-up is there.
    #[error("the keys read as all ones, so DOUT is floating; check its wire, and that the chip has its supply")]
    Floating,
    /// Not even that.
    #[error("the keys read as noise and are ignored; wire DOUT to the Pi, with a pull-up of 1 to 10 kΩ to 3.3 V")]
    Noise,
}

#[derive(Clone, Copy, Default)]
struct Key {
    down: bool,
    /// When the contrary level that is being seen will have lasted long enough.
    flips: Option<Instant>,
    /// Until when it may still be bouncing.
    settles: Option<Instant>,
    held: Held,
}

impl Key {
    /// Takes a sample of its contact, and returns the press or release that this confirms.
    fn debounce(&mut self, now: Instant, closed: bool, timing: &KeyTiming) -> Option<Action> {
        if closed == self.down {
            self.flips = None;
            return None;
        }
        let Some(flips) = self.flips else {
            self.flips = Some(now + timing.debounce).max(self.settles);
            return None;
        };
        if now < flips {
            return None;
        }
        *self = Self {
            down: closed,
            flips: None,
            settles: Some(now + SETTLING),
            held: if closed { Held::since(now, timing) } else { Held::default() },
        };
        Some(if closed { Action::Press } else { Action::Release })
    }
}

/// The debounced state of every key. Keys are numbered as in a [`KeySet`].
pub struct Keypad {
    /// The times that it goes by.
    pub timing: KeyTiming,
    keys: Vec<Key>,
    noise: NoiseFilter,
    fault: Option<KeyFault>,
    /// Until when another key is likely.
    quick_scan_until: Option<Instant>,
}

impl Keypad {
    /// A keypad of `count` keys, all up.
    pub fn new(count: usize, timing: KeyTiming) -> Self {
        let keys = vec![Key::default(); count];
        Self { timing, keys, noise: NoiseFilter::default(), fault: None, quick_scan_until: None }
    }

    /// Takes the chip's answer, which is `None` if it was all ones, and returns what has happened.
    pub fn sample(&mut self, now: Instant, answer: Option<KeySet>) -> Vec<(usize, Action)> {
        let closed = self.believe(now, answer);
        let mut events = Vec::new();
        for (index, key) in self.keys.iter_mut().enumerate() {
            if let Some(action) = key.debounce(now, closed.0 >> index & 1 != 0, &self.timing) {
                self.quick_scan_until = Some(now + QUICK_SCAN_TIME);
                events.push((index, action));
            } else if key.flips.is_none() {
                events.extend(key.held.advance(now, &self.timing).map(|action| (index, action)));
            }
        }
        events
    }

    /// The contacts that are closed, as far as an answer can be believed.
    fn believe(&mut self, now: Instant, answer: Option<KeySet>) -> KeySet {
        let verdict = self.noise.judge(now, answer.map_or(u64::MAX, |keys| keys.0));
        if verdict == Verdict::Jump {
            for key in &mut self.keys {
                key.flips = None;
            }
        }
        self.fault = match verdict {
            Verdict::Noise => Some(KeyFault::Noise),
            Verdict::Steady | Verdict::Jump => answer.is_none().then_some(KeyFault::Floating),
        };
        answer.filter(|_| self.fault.is_none()).unwrap_or_default()
    }

    /// What was wrong with the last answer.
    pub fn fault(&self) -> Option<KeyFault> {
        self.fault
    }

    /// When to take the next sample, after one at `now`.
    pub fn next_sample(&self, now: Instant) -> Instant {
        let undecided = self.keys.iter().any(|key| key.flips.is_some());
        let attentive = undecided || self.quick_scan_until.is_some_and(|until| now < until);
        let period = if attentive { self.timing.quick_scan.min(self.timing.scan) } else { self.timing.scan };
        self.keys.iter().filter_map(|key| key.flips.or(key.held.due())).fold(now + period, Instant::min)
    }

    /// Releases every key at once, for when the chip is lost.
    pub fn release_all(&mut self) -> Vec<(usize, Action)> {
        let down = self.keys.iter().enumerate().filter(|(_, key)| key.down);
        let events = down.map(|(index, _)| (index, Action::Release)).collect();
        *self = Self::new(self.keys.len(), self.timing);
        events
    }
}
