//! Sparing the display when nobody is looking: dimming, sleep, the night and the idle clock.

use std::time::Duration;

use jiff::ZonedDateTime;
use jiff::civil::Time;

use super::ClockFace;
use super::clock::{WALL_CLOCK_CHECK, until_next};

/// How long a call for attention lights a display that sleeps at night.
const NIGHT_WAKE: Duration = Duration::from_secs(30);

/// What to do when a display is idle. All of it is off by default.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CareSettings {
    /// The idle time before it dims.
    pub dim_after: Option<Duration>,
    /// How bright dim is, from 1. It also stands for an LCD whose backlight is off.
    pub dim_brightness: u8,
    /// The idle time before it sleeps.
    pub sleep_after: Option<Duration>,
    /// Whether the press that wakes it from sleep does nothing else.
    pub wake_only: bool,
    /// The idle time before it shows the time.
    pub clock_after: Option<Duration>,
    /// The face of that clock.
    pub clock: ClockFace,
    /// The night.
    pub night: Option<Night>,
}

/// A part of each day, in local time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Night {
    /// Its start.
    pub from: Time,
    /// Its end, which may be on the next day.
    pub until: Time,
    /// The most brightness during it. At 0 the display sleeps.
    pub brightness: u8,
}

impl Night {
    fn contains(self, time: Time) -> bool {
        let (has_begun, has_ended) = (time >= self.from, time >= self.until);
        let spans_midnight = self.from >= self.until;
        if spans_midnight { has_begun || !has_ended } else { has_begun && !has_ended }
    }
}

impl Default for CareSettings {
    fn default() -> Self {
        Self {
            dim_after: None,
            dim_brightness: 1,
            sleep_after: None,
            wake_only: false,
            clock_after: None,
            clock: ClockFace { format: Some("%H:%M".into()), ..ClockFace::default() },
            night: None,
        }
    }
}

/// For how long a display has been left alone.
#[derive(Clone, Copy)]
pub(super) struct Idle {
    /// Since new content, or a call for attention.
    pub since_activity: Duration,
    /// Since a call for attention: a key, a notification, an alert, a menu, or setting the brightness or the power.
    pub since_attention: Duration,
}

/// What care asks for at one moment.
#[derive(Debug, Default)]
pub struct Verdict {
    pub ceiling: Option<u8>,
    pub asleep: bool,
    /// For how long the idle clock has been due.
    pub clock_age: Option<Duration>,
    /// How long this holds without activity.
    pub lasts: Option<Duration>,
}

impl Verdict {
    fn changes_in(&mut self, remaining: Duration) {
        self.lasts = Some(self.lasts.map_or(remaining, |lasts| lasts.min(remaining)));
    }

    fn reached(&mut self, idle: Duration, after: Option<Duration>) -> bool {
        let Some(after) = after else { return false };
        if idle < after {
            self.changes_in(after - idle);
        }
        idle >= after
    }

    fn limit(&mut self, brightness: u8) {
        self.ceiling = Some(self.ceiling.map_or(brightness, |ceiling| ceiling.min(brightness)));
    }
}

impl CareSettings {
    /// The wall clock is read only if it matters.
    pub(super) fn judge(&self, idle: Idle, local: impl Fn() -> ZonedDateTime) -> Verdict {
        let Idle { since_activity: idle, since_attention } = idle;
        let mut verdict = Verdict::default();
        verdict.asleep = verdict.reached(idle, self.sleep_after);
        if verdict.reached(idle, self.dim_after) {
            verdict.limit(self.dim_brightness);
        }
        if let Some(night) = self.night {
            let local = local();
            verdict.changes_in(until_next(WALL_CLOCK_CHECK, &local));
            if night.contains(local.time()) {
                if night.brightness == 0 {
                    verdict.limit(self.dim_brightness);
                    verdict.asleep |= verdict.reached(since_attention, Some(NIGHT_WAKE));
                } else {
                    verdict.limit(night.brightness);
                }
            }
        }
        if verdict.reached(idle, self.clock_after) && !verdict.asleep {
            verdict.clock_age = self.clock_after.map(|after| idle - after);
        }
        verdict
    }
}
