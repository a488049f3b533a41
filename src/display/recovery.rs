//! Whether a display's chip can be reached, when to try it next, and what to log of that.

use std::time::{Duration, Instant};

use log::{info, warn};
use vfdd_board::Fault;

use super::Display;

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

impl Logged {
    /// Notes that the chip is online. Returns whether to log that.
    fn note_online(&mut self) -> bool {
        let back_from = match self {
            Self::Online(_) => return false,
            Self::Offline(fault, at) => Some((fault.clone(), *at)),
            Self::Nothing => None,
        };
        *self = Self::Online(back_from);
        true
    }

    /// Notes a failed attempt. Returns whether to log it.
    fn note_fault(&mut self, fault: &Fault, now: Instant) -> bool {
        let is_news = match self {
            Self::Offline(logged, _) => logged != fault,
            Self::Online(Some((logged, at))) => logged != fault || now >= *at + LOG_PERIOD,
            Self::Nothing | Self::Online(None) => true,
        };
        if is_news {
            *self = Self::Offline(fault.clone(), now);
        }
        is_news
    }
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
    pub fn mark_online(&mut self) {
        self.attempt_at = Instant::now() + REPAIR_PERIOD;
        self.state = State::Online;
        if self.logged.note_online() {
            info!("display {} is online", self.display.config().name);
        }
    }

    /// Notes that a transfer has failed.
    pub fn mark_lost(&mut self, fault: Fault) {
        let now = Instant::now();
        let wait = match &self.state {
            State::Offline { wait, .. } => LONGEST_RETRY.min(*wait * 2),
            State::Untried | State::Online => FIRST_RETRY,
        };
        if self.logged.note_fault(&fault, now) {
            let name = &self.display.config().name;
            warn!("{} (display {name} is offline and will be retried)", self.display.explain(&fault));
        }
        self.attempt_at = now + wait;
        self.state = State::Offline { fault, wait };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fault_that_returns_is_muted_for_a_while_but_logged_if_it_stays() {
        let (fault, start) = (Fault::new("spi", "it has failed"), Instant::now());
        let mut logged = Logged::Nothing;
        assert!(logged.note_fault(&fault, start));
        assert!(logged.note_online());
        assert!(!logged.note_fault(&fault, start + LOG_PERIOD / 2));
        assert!(logged.note_fault(&fault, start + LOG_PERIOD));
        assert!(!logged.note_fault(&fault, start + LOG_PERIOD * 3));
        assert!(logged.note_online());
        assert!(!logged.note_online());
    }
}
