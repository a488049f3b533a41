//! Staying connected to the broker, in MQTT 5 or 3.1.1.
//!
//! rumqttc reads and writes the packets. Its event loops are not used: they take no socket of ours, and so no limit on
//! how late a key is delivered, and in 3.1.1 one retained message that is too large would end every connection.

mod connection;
mod fault;
mod packet;
mod socket;
mod v311;
mod v5;

use std::time::Duration;

use connection::Connection;
use fault::{ConnectionPhase, Fault, SAME_ID};
use packet::{Abilities, Incoming};
pub use packet::{Message, RetainHandling, Version};
use tokio::sync::mpsc;
use tokio::time::{Instant, sleep};
use vfdd_terminal::print_error;

use super::broker::Broker;
use super::state::OFFLINE;
use crate::health::{Condition, Reporter};

const FIRST_WAIT: Duration = Duration::from_secs(1);
const LONGEST_WAIT: Duration = Duration::from_secs(20);

/// A connection that ends sooner counts as a failure, so that two kiosks with one id do not fight at full speed.
const STEADY: Duration = Duration::from_secs(10);

pub enum Request {
    Publish(Message),
    Subscribe(Vec<String>, RetainHandling),
    /// Its answer is [`ConnectionEvent::Unsubscribed`].
    Unsubscribe(Vec<String>),
    /// Ends the connection for good, once all before has been sent.
    Disconnect,
}

/// The way to one connection, so nothing that was meant for it can go out on the next.
#[derive(Clone)]
pub struct MqttClient {
    requests: mpsc::UnboundedSender<Request>,
    pub version: Version,
}

impl MqttClient {
    /// If the connection has gone, its task reports that.
    pub fn send(&self, request: Request) {
        self.requests.send(request).ok();
    }
}

pub enum ConnectionEvent {
    Connected(MqttClient),
    Message(Message),
    /// A subscription has been ended.
    Unsubscribed,
    /// The broker has not allowed a publication or a subscription.
    Denied,
    Lost,
}

/// The waits between attempts. They grow, and each is random, so that a fleet does not return at one moment.
struct Backoff(Duration);

impl Backoff {
    fn next(&mut self) -> Duration {
        let wait = self.0.mul_f64(0.5 + fastrand::f64() / 2.0);
        self.0 = LONGEST_WAIT.min(self.0 * 2);
        wait
    }
}

/// Connects again and again, until a client disconnects on purpose. A fault that repeats is told once.
pub async fn keep_connected(
    broker: Broker,
    will_topic: Option<String>,
    events: mpsc::Sender<ConnectionEvent>,
    reporter: &Reporter,
) {
    let will = will_topic.map(|topic| Message { topic, payload: OFFLINE.into(), is_retained: true });
    let mut backoff = Backoff(FIRST_WAIT);
    let mut logged = None;
    let mut short_connections = 0;
    loop {
        let began = Instant::now();
        let (phase, fault) = match Connection::open(&broker, will.as_ref()).await {
            Ok(connection) => match converse(&broker, connection, &events, reporter).await {
                Ok(()) => return,
                Err(fault) => (ConnectionPhase::Connected, fault),
            },
            Err(fault) => (ConnectionPhase::Connecting, fault),
        };
        let mut fault = fault.explain(phase, &broker);
        let is_steady = phase == ConnectionPhase::Connected && began.elapsed() >= STEADY;
        if is_steady {
            backoff = Backoff(FIRST_WAIT);
        }
        if phase == ConnectionPhase::Connected {
            events.send(ConnectionEvent::Lost).await.ok();
        }
        short_connections = if phase == ConnectionPhase::Connected && !is_steady { short_connections + 1 } else { 0 };
        // Some brokers give no reason when they drop one client for another.
        if short_connections > 1 && fault != SAME_ID {
            fault += &format!("; perhaps {SAME_ID}");
        }
        let fault = broker.spelling.reword(&fault);
        reporter.set(Condition::Failed, format_args!("{broker}: {fault}"));
        if phase == ConnectionPhase::Connected || logged.as_ref() != Some(&fault) {
            print_error(format_args!("{broker}: {fault} (this will be retried)"));
        }
        logged = Some(fault);
        sleep(backoff.next()).await;
    }
}

/// What is worth saying of a broker that can do less than others.
fn shortcomings(abilities: Abilities) -> String {
    let all = [
        (abilities.version == Version::V311, ", with MQTT 3.1.1"),
        (!abilities.can_retain, ", without retained messages"),
        (!abilities.can_acknowledge, ", with QoS 0"),
    ];
    all.into_iter().filter(|(applies, _)| *applies).map(|(_, words)| words).collect()
}

/// Passes on requests and events, until the connection fails or is ended on purpose.
async fn converse(
    broker: &Broker,
    mut connection: Connection,
    events: &mpsc::Sender<ConnectionEvent>,
    reporter: &Reporter,
) -> Result<(), Fault> {
    let news = format!("{broker} is connected{}", shortcomings(connection.abilities));
    print_error(&news);
    reporter.set(Condition::Ok, news);
    let (sender, mut requests) = mpsc::unbounded_channel();
    let client = MqttClient { requests: sender, version: connection.abilities.version };
    events.send(ConnectionEvent::Connected(client)).await.ok();
    loop {
        let packet = tokio::select! {
            Some(request) = requests.recv(), if connection.can_send() => {
                let is_last = matches!(request, Request::Disconnect);
                connection.send(request).await?;
                if is_last {
                    connection.finish().await;
                    return Ok(());
                }
                continue;
            }
            packet = connection.receive() => packet?,
        };
        let event = match packet {
            None => {
                connection.ping().await?;
                continue;
            }
            Some(Incoming::Message(message)) => ConnectionEvent::Message(message),
            Some(Incoming::UnsubscribeAnswer) => ConnectionEvent::Unsubscribed,
            Some(Incoming::PublishAnswer { is_denied: true } | Incoming::SubscribeAnswer { is_denied: true }) => {
                reporter.set(Condition::Waiting, format_args!("{broker} denies some topics; see its ACL"));
                ConnectionEvent::Denied
            }
            Some(_) => continue,
        };
        events.send(event).await.ok();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_waits_grow_to_a_limit_and_differ() {
        let mut backoff = Backoff(FIRST_WAIT);
        let waits = [1, 2, 4, 8, 16, 20, 20].map(|most| (backoff.next(), Duration::from_secs(most)));
        for (wait, most) in waits {
            assert!((most / 2..=most).contains(&wait), "{wait:?}");
        }
        assert_ne!(waits[5], waits[6]);
    }
}
