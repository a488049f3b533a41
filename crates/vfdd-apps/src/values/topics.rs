//! The values that come from MQTT topics. They have a connection of their own, so that to change them does not disturb
//! the bridge.

use std::collections::BTreeMap;

use tokio::sync::{mpsc, watch};
use tokio::time::Instant;

use super::configured_value::{OwnValue, Sample};
use super::{Reading, Shared};
use crate::config::{BrokerConfig, ValueConfig, ValueSource};
use crate::health::Condition;
use crate::mqtt::{Broker, ConnectionEvent, Message, MqttClient, Request, RetainHandling, keep_connected};

/// What Home Assistant publishes for a sensor that has no reading.
const NO_READING: [&[u8]; 2] = [b"unavailable", b"unknown"];

struct Topics {
    values: BTreeMap<String, OwnValue>,
    /// The last message on each topic, and when it first came.
    last_messages: BTreeMap<String, (Vec<u8>, Instant)>,
    /// While the broker is connected.
    client: Option<MqttClient>,
    shared: Shared,
}

fn topic(value: &OwnValue) -> &str {
    if let ValueSource::Topic(topic) = &value.config.source { topic } else { "" }
}

impl Topics {
    fn configure(&mut self, wanted: &BTreeMap<String, ValueConfig>) {
        let (kept, gone): (BTreeMap<_, _>, BTreeMap<_, _>) = std::mem::take(&mut self.values)
            .into_iter()
            .partition(|(name, value)| wanted.get(name) == Some(&value.config));
        self.values = kept;
        for old in gone.values().filter(|old| self.values.values().all(|value| topic(value) != topic(old))) {
            self.last_messages.remove(topic(old));
            self.client.iter().for_each(|client| client.send(Request::Unsubscribe(vec![topic(old).into()])));
        }
        for (name, config) in wanted {
            if !self.values.contains_key(name) {
                let value = OwnValue::new(name.clone(), config.clone(), self.shared.clone());
                self.subscribe(&value);
                self.values.insert(name.clone(), value);
            }
        }
    }

    fn subscribe(&self, value: &OwnValue) {
        if let Some(client) = &self.client {
            client.send(Request::Subscribe(vec![topic(value).into()], RetainHandling::Plain));
        }
        value.reporter.set(Condition::Waiting, format_args!("no message has come on {}", topic(value)));
    }

    fn take_event(&mut self, event: ConnectionEvent) {
        match event {
            ConnectionEvent::Connected(client) => {
                self.client = Some(client);
                self.values.values().for_each(|value| self.subscribe(value));
            }
            ConnectionEvent::Message(message) => self.take_message(&message),
            ConnectionEvent::Lost => {
                self.client = None;
                // What they were says nothing of what they are now.
                for value in self.values.values() {
                    value.reporter.set(Condition::Waiting, "the broker is away");
                    value.store(Reading::default());
                }
            }
            ConnectionEvent::Denied | ConnectionEvent::Unsubscribed => {}
        }
    }

    fn take_message(&mut self, message: &Message) {
        let bytes = if NO_READING.contains(&&message.payload[..]) { Vec::new() } else { message.payload.to_vec() };
        for value in self.values.values().filter(|value| topic(value) == message.topic) {
            // Each subscription brings the retained message again, which makes it no newer.
            let came_at = match self.last_messages.get(topic(value)) {
                Some((last, came_at)) if message.is_retained && *last == bytes => *came_at,
                _ => Instant::now(),
            };
            value.take(Ok(Sample { bytes: bytes.clone(), age: came_at.elapsed() }));
            self.last_messages.insert(topic(value).into(), (bytes.clone(), came_at));
        }
    }
}

/// Keeps the values that are `wanted` up to date.
pub async fn follow_topics(
    config: BrokerConfig,
    mut wanted: watch::Receiver<BTreeMap<String, ValueConfig>>,
    shared: Shared,
) {
    let reporter = shared.health.reporter("mqtt values");
    let mut topics = Topics { values: BTreeMap::new(), last_messages: BTreeMap::new(), client: None, shared };
    let (sender, mut events) = mpsc::channel(1);
    let connection = async {
        let (broker, _) = Broker::wait_for_files(&config, &reporter).await;
        keep_connected(broker.for_values(), None, sender, &reporter).await;
    };
    let follow = async {
        wanted.mark_changed();
        loop {
            tokio::select! {
                Ok(()) = wanted.changed() => topics.configure(&wanted.borrow_and_update()),
                Some(event) = events.recv() => topics.take_event(event),
                else => return,
            }
        }
    };
    tokio::join!(connection, follow);
}
