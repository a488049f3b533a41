//! One connection to the broker, with a clean session.

use std::time::Duration;

use bytes::{Buf, BytesMut};
use rumqttc::mqttbytes;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::time::{Instant, sleep_until, timeout};

use super::fault::Fault;
use super::packet::{Abilities, Incoming, KEEP_ALIVE_SECONDS, Limits, MAX_PACKET_BYTES, Message, Outgoing, Version};
use super::socket::{self, Socket};
use super::{Request, RetainHandling};
use crate::mqtt::Broker;

const TIMEOUT: Duration = Duration::from_secs(10);

/// Publications on their way at once.
const MAX_UNANSWERED: u16 = 32;

/// The fixed header of a packet that is too large: its type, and four bytes of length.
const LONG_HEADER_BYTES: usize = 5;

/// The room for reading. A larger packet gets its own.
const BUFFER_BYTES: usize = 4096;

pub struct Connection {
    socket: Box<dyn Socket>,
    received: BytesMut,
    /// How much is still to come of a packet that is too large.
    bytes_to_skip: usize,
    pub abilities: Abilities,
    last_id: u16,
    unanswered: u16,
    most_unanswered: u16,
    keep_alive: Duration,
    ping_at: Instant,
    awaits_ping_answer: bool,
}

/// What to try after a broker has refused these.
fn lesser_abilities(tried: Abilities, fault: &Fault) -> Option<Abilities> {
    let lesser = match fault {
        Fault::LacksRetain => Abilities { can_retain: false, ..tried },
        Fault::LacksQos1 => Abilities { can_acknowledge: false, ..tried },
        // Brokers that do not know MQTT 5 do any of these.
        Fault::NotUnderstood | Fault::HungUp | Fault::NoAnswer => Abilities { version: Version::V311, ..tried },
        _ => tried,
    };
    (lesser != tried).then_some(lesser)
}

impl Connection {
    /// Starts with all that MQTT 5 has, and falls back to what the broker can do.
    pub async fn open(broker: &Broker, will: Option<&Message>) -> Result<Self, Fault> {
        let mut abilities = Abilities { version: Version::V5, can_retain: true, can_acknowledge: true };
        loop {
            let socket = timeout(TIMEOUT, socket::connect(broker)).await.map_err(|_| Fault::NoAnswer)??;
            let mut connection = Self::on(socket, abilities);
            match timeout(TIMEOUT, connection.log_in(broker, will)).await.unwrap_or(Err(Fault::NoAnswer)) {
                Ok(()) => return Ok(connection),
                Err(fault) => abilities = lesser_abilities(abilities, &fault).ok_or(fault)?,
            }
        }
    }

    fn on(socket: Box<dyn Socket>, abilities: Abilities) -> Self {
        let keep_alive = Duration::from_secs(KEEP_ALIVE_SECONDS.into());
        Self {
            socket,
            received: BytesMut::new(),
            bytes_to_skip: 0,
            abilities,
            last_id: 0,
            unanswered: 0,
            most_unanswered: MAX_UNANSWERED,
            keep_alive,
            ping_at: Instant::now() + keep_alive,
            awaits_ping_answer: false,
        }
    }

    async fn log_in(&mut self, broker: &Broker, will: Option<&Message>) -> Result<(), Fault> {
        let connect = Outgoing::Connect {
            client_id: &broker.client_id,
            username: broker.username.as_deref().unwrap_or_default(),
            password: broker.password.as_deref().unwrap_or_default(),
            will: will.map(|will| Message { is_retained: self.abilities.can_retain, ..will.clone() }),
            will_needs_answer: self.abilities.can_acknowledge,
        };
        self.write(connect).await?;
        let Incoming::Accepted(limits) = self.read().await? else { return Err(Fault::NotUnderstood) };
        self.keep_to(limits);
        Ok(())
    }

    fn keep_to(&mut self, limits: Limits) {
        self.abilities.can_retain &= !limits.lacks_retain;
        self.abilities.can_acknowledge &= !limits.lacks_qos_1;
        self.most_unanswered = limits.most_unanswered.unwrap_or(MAX_UNANSWERED).clamp(1, MAX_UNANSWERED);
        if let Some(seconds @ 1..KEEP_ALIVE_SECONDS) = limits.keep_alive_seconds {
            self.keep_alive = Duration::from_secs(seconds.into());
            self.ping_at = Instant::now() + self.keep_alive;
        }
    }

    /// Whether the broker has room for another request.
    pub fn can_send(&self) -> bool {
        self.unanswered < self.most_unanswered
    }

    pub async fn send(&mut self, request: Request) -> Result<(), Fault> {
        self.last_id = self.last_id % u16::MAX + 1;
        let id = self.last_id;
        let packet = match request {
            Request::Publish(message) => {
                // State has QoS 1, whose answer tells if the broker's ACL denies it.
                let needs_answer = message.is_retained && self.abilities.can_acknowledge;
                self.unanswered += u16::from(needs_answer);
                let is_retained = message.is_retained && self.abilities.can_retain;
                Outgoing::Publish(needs_answer.then_some(id), Message { is_retained, ..message })
            }
            // A broker that retains nothing may refuse the very mention of it.
            Request::Subscribe(filters, _) if !self.abilities.can_retain => {
                Outgoing::Subscribe(id, filters, RetainHandling::Plain)
            }
            Request::Subscribe(filters, handling) => Outgoing::Subscribe(id, filters, handling),
            Request::Unsubscribe(filters) => Outgoing::Unsubscribe(id, filters),
            Request::Disconnect => Outgoing::Disconnect,
        };
        self.write(packet).await
    }

    /// The next packet, or `None` if it is time for [`Self::ping`]. It is safe to cancel.
    pub async fn receive(&mut self) -> Result<Option<Incoming>, Fault> {
        let ping_time = sleep_until(self.ping_at);
        let packet = tokio::select! {
            packet = self.read() => packet?,
            () = ping_time => return Ok(None),
        };
        self.awaits_ping_answer = false;
        if let Incoming::PublishAnswer { .. } = packet {
            self.unanswered = self.unanswered.saturating_sub(1);
        }
        Ok(Some(packet))
    }

    /// Fails if nothing has come since the last.
    pub async fn ping(&mut self) -> Result<(), Fault> {
        if std::mem::replace(&mut self.awaits_ping_answer, true) {
            return Err(Fault::NoAnswer);
        }
        self.ping_at = Instant::now() + self.keep_alive;
        self.write(Outgoing::Ping).await
    }

    /// Waits until the broker hangs up. To close a socket with unread data could destroy what was last sent.
    pub async fn finish(mut self) {
        self.socket.shutdown().await.ok();
        while self.read().await.is_ok() {}
    }

    async fn write(&mut self, packet: Outgoing<'_>) -> Result<(), Fault> {
        let mut bytes = BytesMut::new();
        self.abilities.version.encode(packet, &mut bytes)?;
        let writing = async {
            self.socket.write_all(&bytes).await?;
            self.socket.flush().await
        };
        Ok(timeout(TIMEOUT, writing).await.map_err(|_| Fault::NoAnswer)??)
    }

    async fn read(&mut self) -> Result<Incoming, Fault> {
        loop {
            let skipped = self.bytes_to_skip.min(self.received.len());
            self.received.advance(skipped);
            self.bytes_to_skip -= skipped;
            // Both versions frame their packets alike.
            match mqttbytes::check(self.received.iter(), MAX_PACKET_BYTES) {
                Ok(header) => return self.abilities.version.decode(self.received.split_to(header.frame_length())),
                Err(mqttbytes::Error::PayloadSizeLimitExceeded(length)) => {
                    self.bytes_to_skip = LONG_HEADER_BYTES + length
                }
                Err(mqttbytes::Error::InsufficientBytes(missing)) => self.read_more(missing).await?,
                Err(_) => return Err(Fault::NotUnderstood),
            }
        }
    }

    async fn read_more(&mut self, missing: usize) -> Result<(), Fault> {
        if self.received.is_empty() {
            self.received = BytesMut::with_capacity(BUFFER_BYTES);
        }
        self.received.reserve(missing);
        match self.socket.read_buf(&mut self.received).await? {
            0 => Err(Fault::HungUp),
            _ => Ok(()),
        }
    }
}
