//! One connection's subscriptions, and what the broker retains of this kiosk.

use std::collections::BTreeMap;

use super::client::{Message, MqttClient, Request, RetainHandling};
use super::discovery::Prefix;
use super::replay::{Purpose, Replay};
use super::state::Publication;
use super::topics::Kiosk;

pub struct Session {
    pub client: MqttClient,
    /// By topic.
    retained: BTreeMap<String, String>,
    pub replay: Option<Replay>,
    /// The replay that is to follow.
    pub wanted_replay: Option<Purpose>,
}

impl Session {
    pub fn open(client: MqttClient, kiosk: &Kiosk, prefix: &Prefix) -> Self {
        // What the broker has kept of these is stale.
        let events = kiosk.notify_filters().into_iter().chain([prefix.birth_topic()]);
        client.send(Request::Subscribe(events.collect(), RetainHandling::Never));
        Self { client, retained: BTreeMap::new(), replay: None, wanted_replay: Some(Purpose::CatchUp) }
    }

    pub fn ask_for_replay(&mut self, purpose: Purpose) {
        self.wanted_replay = self.wanted_replay.max(Some(purpose));
    }

    /// Whether the broker has sent all that it retains.
    pub fn has_caught_up(&self) -> bool {
        self.wanted_replay.max(self.replay.as_ref().map(|replay| replay.purpose)) != Some(Purpose::CatchUp)
    }

    /// It is empty if there is nothing.
    pub fn retained_at(&self, topic: &str) -> &str {
        self.retained.get(topic).map_or("", String::as_str)
    }

    pub fn note_retained(&mut self, (topic, payload): Publication) {
        self.retained.insert(topic, payload);
    }

    pub fn retained(&self) -> impl Iterator<Item = Publication> {
        self.retained.clone().into_iter()
    }

    /// Makes the broker retain just these. It sends what differs, in their order.
    pub fn retain_only(&mut self, wanted: Vec<Publication>) {
        let mut former = std::mem::take(&mut self.retained);
        for (topic, payload) in wanted {
            if former.remove(&topic).as_ref() != Some(&payload) {
                self.retain(&topic, &payload);
            }
            self.retained.insert(topic, payload);
        }
        for topic in former.keys() {
            self.retain(topic, "");
        }
    }

    pub fn retain(&self, topic: &str, payload: &str) {
        self.publish(topic, payload, true);
    }

    /// Sends what nobody should get late: no broker keeps it, even for a client that is away.
    pub fn send_event(&self, topic: &str, payload: &str) {
        self.publish(topic, payload, false);
    }

    fn publish(&self, topic: &str, payload: &str, is_retained: bool) {
        let message = Message { topic: topic.into(), payload: payload.to_string().into(), is_retained };
        self.client.send(Request::Publish(message));
    }
}
