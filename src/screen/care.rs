//! Sparing the glass when nobody is looking: dimming, sleep, the night and the idle clock.

use std::time::Duration;

use jiff::civil::{DateTime, Time};

/// The wall clock may jump, as a Pi's does when it finds the network, so it is read at least this often.
const WALL_CLOCK_CHECK: Duration = Duration::from_secs(10);

/// How long activity lights a glass that sleeps at night.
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
    /// The `strftime` format of that clock.
    pub clock_format: String,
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

impl Default for CareSettings {
    fn default() -> Self {
        Self {
            dim_after: None,
            dim_brightness: 1,
            sleep_after: None,
            wake_only: false,
            clock_after: None,
            clock_format: "%H:%M".into(),
            night: None,
        }
    }
}

/// What care asks for at one moment.
#[derive(Debug, Default)]
pub struct Verdict {
    pub ceiling: Option<u8>,
    pub asleep: bool,
    pub clock: Option<String>,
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

    /// Looks again when the wall clock next reaches a multiple of `seconds`.
    fn follow_wall_clock(&mut self, local: DateTime, seconds: u64) {
        let into = Duration::new(local.second() as u64 % seconds, local.subsec_nanosecond() as u32);
        self.changes_in(Duration::from_secs(seconds) - into);
    }
}

impl CareSettings {
    /// The time in a `strftime` format, or what is wrong with the format.
    pub fn format_clock(format: &str, local: DateTime) -> Result<String, String> {
        jiff::fmt::strtime::format(format, local).map_err(|error| error.to_string())
    }

    /// Judges a display that has been idle for `idle`. The wall clock is read only if it matters.
    pub(super) fn judge(&self, idle: Duration, local: impl Fn() -> DateTime) -> Verdict {
        let mut verdict = Verdict::default();
        verdict.asleep = verdict.reached(idle, self.sleep_after);
        if verdict.reached(idle, self.dim_after) {
            verdict.limit(self.dim_brightness);
        }
        if let Some(night) = self.night {
            let local = local();
            verdict.follow_wall_clock(local, WALL_CLOCK_CHECK.as_secs());
            let (begun, ended) = (local.time() >= night.from, local.time() >= night.until);
            if if night.from < night.until { begun && !ended } else { begun || !ended } {
                verdict.limit(if night.brightness == 0 { self.dim_brightness } else { night.brightness });
                verdict.asleep |= night.brightness == 0 && verdict.reached(idle, Some(NIGHT_WAKE));
            }
        }
        if verdict.reached(idle, self.clock_after) && !verdict.asleep {
            let local = local();
            let at = |second| {
                Self::format_clock(&self.clock_format, local.with().second(second).build().unwrap_or(local)).ok()
            };
            verdict.follow_wall_clock(local, if at(0) == at(1) { WALL_CLOCK_CHECK.as_secs() } else { 1 });
            verdict.clock = at(local.second());
        }
        verdict
    }
}
