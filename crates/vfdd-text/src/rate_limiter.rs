//! Keeping other people's mistakes from flooding a log.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

const PERIOD: Duration = Duration::from_secs(10);

/// Allows one line in ten seconds, to all its clones together.
#[derive(Clone, Default)]
pub struct RateLimiter(Arc<Mutex<Option<Instant>>>);

impl RateLimiter {
    /// Whether a line may be logged now.
    pub fn allows(&self, now: Instant) -> bool {
        let mut last = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let is_due = last.is_none_or(|last| now >= last + PERIOD);
        if is_due {
            *last = Some(now);
        }
        is_due
    }
}
