//! One connection's subscriptions, and what the broker retains of this kiosk.
//!
//! The client's queue has no limit, so a request fails only once the connection has gone, which its task reports.

use std::collections::BTreeMap;

use rumqttc::{AsyncClient, PublishOptions, QoS, RetainForwardRule, SubscribeFilterInput};

use super::discovery::Prefix;
use super::state::Publication;
use super::topics::Kiosk;

pub struct Session {
    client: AsyncClient,
    /// By topic.
    retained: BTreeMap<String, String>,
    /// Whether the broker has sent all that it retains.
    pub has_caught_up: bool,
}

impl Session {
    pub fn open(client: AsyncClient, kiosk: &Kiosk, prefix: &Prefix) -> Self {
        let filter = |filter: String| SubscribeFilterInput::new(filter, QoS::AtMostOnce);
        let settings = kiosk.setting_filters().into_iter().map(|topic| filter(topic).preserve_retain(true));
        // What the broker has kept of these is stale.
        let events = kiosk.notify_filters().into_iter().chain([prefix.birth_topic()]);
        let events = events.map(|topic| filter(topic).retain_forward_rule(RetainForwardRule::Never));
        client.try_subscribe_many(settings.chain(events)).ok();

        // A glance at what an earlier run has left. The answer to its end comes after all that is retained.
        let own: Vec<String> = kiosk.state_filters().into_iter().chain([prefix.config_filter(kiosk)]).collect();
        client.try_subscribe_many(own.iter().cloned().map(filter)).ok();
        client.try_unsubscribe_many(own).ok();
        Self { client, retained: BTreeMap::new(), has_caught_up: false }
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
        self.client.try_publish(topic, payload, PublishOptions::at_least_once().retained()).ok();
    }

    /// Sends what nobody should get late: no broker keeps it, even for a client that is away.
    pub fn send_event(&self, topic: &str, payload: &str) {
        self.client.try_publish(topic, payload, PublishOptions::at_most_once()).ok();
    }

    /// Ends the connection once all before has been sent.
    pub fn close(self) {
        self.client.try_disconnect().ok();
    }
}
