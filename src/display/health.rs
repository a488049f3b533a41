//! Whether a display's chip can be reached, when to try it next, and what to log of that.

use std::time::{Duration, Instant};

use log::{info, warn};

use super::Display;
use crate::bus::Fault;

/// Everything is sent this often, which leaves room within the promised 2 s.
const REPAIR_PERIOD: Duration = Duration::from_millis(1500);

/// A repair that is due this soon goes along with a key scan, which saves a wake-up.
const REPAIR_LEEWAY: Duration = Duration::from_millis(30);

/// One that is due this soon follows a change, so that a busy display is never woken for it.
const BUSY_LEEWAY: Duration = Duration::from_millis(250);

/// A lost chip is tried again soon, and then ever less often up to the longest wait.
const FIRST_RETRY: Duration = Duration::from_millis(10);
const LONGEST_RETRY: Duration = Duration::from_secs(1);

/// A fault that keeps returning is logged no more often than this.
const LOG_PERIOD: Duration = Duration::from_secs(60);

enum State {
    Untried,
    Online,
    Offline { fault: Fault, wait: Duration },
}

/// The log's last word on the display.
enum Logged {
    Nothing,
    Offline(Fault, Instant),
    /// That it is back from this fault, which was logged at this time, or that it has started.
    Online(Option<(Fault, Instant)>),
}

pub struct Health<'a> {
    display: &'a Display,
    state: State,
    logged: Logged,
    /// When everything is next sent: as a repair, or while the chip is lost, as another try.
    pub attempt_at: Instant,
}

impl<'a> Health<'a> {
    pub fn new(display: &'a Display) -> Self {
        Self { display, state: State::Untried, logged: Logged::Nothing, attempt_at: Instant::now() }
    }

    pub fn is_online(&self) -> bool {
        matches!(self.state, State::Online)
    }

    pub fn fault(&self) -> Option<&Fault> {
        if let State::Offline { fault, .. } = &self.state { Some(fault) } else { None }
    }

    pub fn is_attempt_due(&self, now: Instant) -> bool {
        self.attempt_at <= if self.is_online() { now + REPAIR_LEEWAY } else { now }
    }

    pub fn is_repair_near(&self, now: Instant) -> bool {
        self.attempt_at <= now + BUSY_LEEWAY
    }

    /// Notes that everything has been sent.
    pub fn mark_sound(&mut self) {
        self.attempt_at = Instant::now() + REPAIR_PERIOD;
        self.state = State::Online;
        let back_from = match &self.logged {
            Logged::Online(_) => return,
            Logged::Offline(fault, at) => Some((fault.clone(), *at)),
            Logged::Nothing => None,
        };
        info!("display {} is online", self.display.config().name);
        self.logged = Logged::Online(back_from);
    }

    /// Notes that a transfer has failed.
    pub fn mark_lost(&mut self, fault: Fault) {
        let now = Instant::now();
        let wait = match &self.state {
            State::Offline { wait, .. } => LONGEST_RETRY.min(*wait * 2),
            State::Untried | State::Online => FIRST_RETRY,
        };
        if self.fault() != Some(&fault) && !self.was_logged_lately(&fault, now) {
            let name = &self.display.config().name;
            warn!("{} (display {name} is offline and will be retried)", self.display.explain(&fault));
            self.logged = Logged::Offline(fault.clone(), now);
        }
        self.attempt_at = now + wait;
        self.state = State::Offline { fault, wait };
    }

    fn was_logged_lately(&self, fault: &Fault, now: Instant) -> bool {
        match &self.logged {
            Logged::Offline(logged, at) | Logged::Online(Some((logged, at))) => {
                logged == fault && now < *at + LOG_PERIOD
            }
            Logged::Nothing | Logged::Online(None) => false,
        }
    }
}
