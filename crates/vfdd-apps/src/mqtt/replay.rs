//! Asking the broker for what it retains, and knowing when all of that has come.

use std::time::{Duration, Instant};

use super::client::{MqttClient, Request, RetainHandling, Version};

/// Some brokers take no more filters in one packet.
const FILTERS_AT_ONCE: usize = 8;

/// Some brokers of MQTT 3.1.1, such as aedes, are still sending retained messages when they answer later requests.
const STRAGGLER_TIME: Duration = Duration::from_millis(300);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Purpose {
    /// To learn which of the commands that have just come are retained, which MQTT 3.1.1 does not say.
    Recheck,
    /// To learn what has been missed.
    CatchUp,
}

pub struct Replay {
    pub purpose: Purpose,
    version: Version,
    unanswered: usize,
    last_news: Instant,
}

impl Replay {
    /// Subscribes to the `lasting` filters, again if need be, and to the `passing` ones for a moment. The answers to the
    /// end of those come after what is retained.
    pub fn begin(purpose: Purpose, client: &MqttClient, lasting: &[String], passing: &[String]) -> Self {
        for filters in lasting.chunks(FILTERS_AT_ONCE) {
            client.send(Request::Subscribe(filters.into(), RetainHandling::AsPublished));
        }
        for filters in passing.chunks(FILTERS_AT_ONCE) {
            client.send(Request::Subscribe(filters.into(), RetainHandling::AsPublished));
            client.send(Request::Unsubscribe(filters.into()));
        }
        let unanswered = passing.len().div_ceil(FILTERS_AT_ONCE);
        Self { purpose, version: client.version, unanswered, last_news: Instant::now() }
    }

    pub fn note_unsubscribed(&mut self) {
        self.unanswered = self.unanswered.saturating_sub(1);
        self.note_message();
    }

    pub fn note_message(&mut self) {
        self.last_news = Instant::now();
    }

    /// When it counts as complete, once that is known.
    pub fn ends_at(&self) -> Option<Instant> {
        let wait = if self.version == Version::V311 { STRAGGLER_TIME } else { Duration::ZERO };
        (self.unanswered == 0).then(|| self.last_news + wait)
    }
}
