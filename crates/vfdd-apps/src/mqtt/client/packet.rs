//! The packets that we use, whichever version of MQTT carries them.

use bytes::{Bytes, BytesMut};

use super::fault::Fault;
use super::{v5, v311};

/// A broker of MQTT 5 is told to send nothing larger, and what another sends is skipped. Up to this, a payload that is
/// too large can be logged.
pub const MAX_PACKET_BYTES: usize = 4 << 20;

pub const KEEP_ALIVE_SECONDS: u16 = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Version {
    V5,
    V311,
}

/// What a broker can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Abilities {
    pub version: Version,
    pub can_retain: bool,
    /// Whether it takes QoS 1.
    pub can_acknowledge: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    pub topic: String,
    pub payload: Bytes,
    pub is_retained: bool,
}

/// How a subscription treats what the broker retains. MQTT 3.1.1 knows only the first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RetainHandling {
    /// What is retained comes at once, marked so. Later messages are never marked.
    Plain,
    /// The same, but later messages are marked if they are retained.
    AsPublished,
    /// What is retained does not come.
    Never,
}

/// Each number is the packet's id.
pub enum Outgoing<'a> {
    Connect {
        client_id: &'a str,
        username: &'a str,
        password: &'a str,
        will: Option<Message>,
        will_needs_answer: bool,
    },
    /// With an id, it has QoS 1.
    Publish(Option<u16>, Message),
    Subscribe(u16, Vec<String>, RetainHandling),
    Unsubscribe(u16, Vec<String>),
    Ping,
    Disconnect,
}

/// What a broker says of itself as it accepts us.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Limits {
    pub lacks_retain: bool,
    pub lacks_qos_1: bool,
    pub most_unanswered: Option<u16>,
    pub keep_alive_seconds: Option<u16>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Incoming {
    Accepted(Limits),
    Message(Message),
    PublishAnswer { is_denied: bool },
    SubscribeAnswer { is_denied: bool },
    UnsubscribeAnswer,
    PingAnswer,
}

impl Version {
    pub fn encode(self, packet: Outgoing, buffer: &mut BytesMut) -> Result<(), Fault> {
        match self {
            Self::V5 => v5::encode(packet, buffer),
            Self::V311 => v311::encode(packet, buffer),
        }
    }

    /// Takes the bytes of one whole packet. A refusal and a goodbye are faults.
    pub fn decode(self, bytes: BytesMut) -> Result<Incoming, Fault> {
        match self {
            Self::V5 => v5::decode(bytes),
            Self::V311 => v311::decode(bytes),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use vfdd_testkit::for_any;

    use super::*;

    #[test]
    fn a_refusal_says_what_to_try_next() {
        let fault = |version: Version, bytes: &[u8]| format!("{:?}", version.decode(bytes.into()).unwrap_err());
        assert_eq!(fault(Version::V5, &[0x20, 3, 0, 0x9A, 0]), "LacksRetain");
        assert_eq!(fault(Version::V5, &[0x20, 3, 0, 0x9B, 0]), "LacksQos1");
        assert_eq!(fault(Version::V5, &[0xE0, 1, 0x8E]), "TakenOver");
        assert_eq!(fault(Version::V5, &[0x20, 2, 0, 1]), "NotUnderstood", "that is MQTT 3.1.1's");
        assert_eq!(fault(Version::V311, &[0x20, 2, 0, 5]), "NotAuthorized");
    }

    #[test]
    fn no_packet_causes_a_panic() {
        for_any((0..=u8::MAX, vec(0..44_u8, 0..24)), 20_000, 1, |(first, body)| {
            let bytes = [&[first, body.len() as u8][..], &body].concat();
            for version in [Version::V5, Version::V311] {
                if let Ok(Incoming::Message(message)) = version.decode(bytes[..].into()) {
                    assert!(message.topic.len() + message.payload.len() < body.len());
                }
            }
        });
    }
}
