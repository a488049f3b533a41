//! Staying connected to the broker.

use std::time::Duration;

use rumqttc::{
    AsyncClient, Event, EventLoop, LastWill, MqttOptions, Outgoing, Packet, PubAckReason, Publish, QoS,
    SubscribeReasonCode,
};
use tokio::sync::mpsc;
use tokio::time::{Instant, sleep};
use vfdd_terminal::print_error;

use super::broker::Broker;
use super::fault::{ConnectionPhase, SAME_ID, explain};
use super::socket;
use super::state::OFFLINE;
use crate::health::{Condition, Reporter};

const KEEP_ALIVE_SECONDS: u16 = 30;

const TIMEOUT: Duration = Duration::from_secs(10);

/// The broker is told to send nothing larger. Up to this, a payload that is too large can be logged.
const MAX_PACKET_BYTES: u32 = 4 << 20;

/// Publications on their way at once. The client sets room aside for each, by default 30 MB.
const MAX_UNANSWERED: u16 = 32;

const FIRST_WAIT: Duration = Duration::from_secs(1);
const LONGEST_WAIT: Duration = Duration::from_secs(20);

/// A connection that ends sooner counts as a failure, so that two kiosks with one id do not fight at full speed.
const STEADY: Duration = Duration::from_secs(10);

pub enum ConnectionEvent {
    /// Each connection has a client of its own, so nothing that was meant for one can go out on the next.
    Connected(AsyncClient),
    Message(Publish),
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
    let mut backoff = Backoff(FIRST_WAIT);
    let mut logged = None;
    let mut short_connections = 0;
    loop {
        let (client, event_loop) =
            match AsyncClient::builder(options(&broker, will_topic.as_deref())).unbounded().try_build() {
                Ok(pair) => pair,
                Err(error) => return print_error(format_args!("{broker}: {error}")),
            };
        let began = Instant::now();
        let Err((phase, mut fault)) = converse(&broker, client, event_loop, &events, reporter).await else { return };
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

fn options(broker: &Broker, will_topic: Option<&str>) -> MqttOptions {
    let mut options = broker.options();
    options
        .set_socket_connector(|place, _| socket::connect(place))
        .set_connect_timeout(TIMEOUT)
        .set_keep_alive(KEEP_ALIVE_SECONDS)
        .set_max_packet_size(Some(MAX_PACKET_BYTES))
        .set_read_batch_size(1)
        .set_outgoing_inflight_upper_limit(MAX_UNANSWERED);
    if let Some(topic) = will_topic {
        options.set_last_will(LastWill::new(topic, OFFLINE, QoS::AtLeastOnce, true, None));
    }
    options
}

async fn converse(
    broker: &Broker,
    client: AsyncClient,
    mut event_loop: EventLoop,
    events: &mpsc::Sender<ConnectionEvent>,
    reporter: &Reporter,
) -> Result<(), (ConnectionPhase, String)> {
    let mut phase = ConnectionPhase::Connecting;
    loop {
        let packet = match event_loop.poll().await {
            Ok(Event::Incoming(packet)) => packet,
            Ok(Event::Outgoing(Outgoing::Disconnect)) => return Ok(()),
            Ok(Event::Outgoing(_) | Event::Auth(_)) => continue,
            Err(error) => return Err((phase, explain(&error, phase, broker))),
        };
        let is_granted = |code: &SubscribeReasonCode| matches!(code, SubscribeReasonCode::Success(_));
        let item = match packet {
            Packet::ConnAck(_) => {
                phase = ConnectionPhase::Connected;
                print_error(format_args!("{broker} is connected"));
                reporter.set(Condition::Ok, format_args!("{broker} is connected"));
                ConnectionEvent::Connected(client.clone())
            }
            Packet::Publish(message) => ConnectionEvent::Message(message),
            Packet::UnsubAck(_) => ConnectionEvent::Unsubscribed,
            Packet::PubAck(answer) if answer.reason == PubAckReason::NotAuthorized => ConnectionEvent::Denied,
            Packet::SubAck(answer) if !answer.return_codes.iter().all(is_granted) => ConnectionEvent::Denied,
            _ => continue,
        };
        if matches!(item, ConnectionEvent::Denied) {
            reporter.set(Condition::Waiting, format_args!("{broker} denies some topics; see its ACL"));
        }
        events.send(item).await.ok();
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
