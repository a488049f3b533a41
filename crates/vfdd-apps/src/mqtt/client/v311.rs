//! Our packets in MQTT 3.1.1.

use bytes::BytesMut;
use rumqttc::QoS;
use rumqttc::mqttbytes::v4::{
    Connect, ConnectReturnCode, LastWill, Login, Packet, Publish, Subscribe, SubscribeFilter, SubscribeReasonCode,
    Unsubscribe,
};

use super::fault::Fault;
use super::packet::{Incoming, KEEP_ALIVE_SECONDS, Limits, MAX_PACKET_BYTES, Message, Outgoing};

pub fn encode(packet: Outgoing, buffer: &mut BytesMut) -> Result<(), Fault> {
    let qos = |needs_answer| if needs_answer { QoS::AtLeastOnce } else { QoS::AtMostOnce };
    let packet = match packet {
        Outgoing::Connect { client_id, username, password, will, will_needs_answer } => Packet::Connect(Connect {
            keep_alive: KEEP_ALIVE_SECONDS,
            last_will: will
                .map(|will| LastWill::new(will.topic, will.payload, qos(will_needs_answer), will.is_retained)),
            login: Some(Login::new(username, password)),
            ..Connect::new(client_id)
        }),
        Outgoing::Publish(id, Message { topic, payload, is_retained }) => {
            let publish = Publish::new(topic, qos(id.is_some()), payload);
            Packet::Publish(Publish { pkid: id.unwrap_or(0), retain: is_retained, ..publish })
        }
        Outgoing::Subscribe(pkid, filters, _) => {
            let filters = filters.into_iter().map(|path| SubscribeFilter::new(path, QoS::AtMostOnce)).collect();
            Packet::Subscribe(Subscribe { pkid, filters })
        }
        Outgoing::Unsubscribe(pkid, topics) => Packet::Unsubscribe(Unsubscribe { pkid, topics }),
        Outgoing::Ping => Packet::PingReq,
        Outgoing::Disconnect => Packet::Disconnect,
    };
    packet.write(buffer, MAX_PACKET_BYTES).map(drop).map_err(|error| Fault::Other(error.to_string()))
}

pub fn decode(mut bytes: BytesMut) -> Result<Incoming, Fault> {
    Ok(match Packet::read(&mut bytes, MAX_PACKET_BYTES).map_err(|_| Fault::NotUnderstood)? {
        Packet::ConnAck(answer) => match answer.code {
            ConnectReturnCode::Success => Incoming::Accepted(Limits::default()),
            ConnectReturnCode::BadUserNamePassword | ConnectReturnCode::NotAuthorized => {
                return Err(Fault::NotAuthorized);
            }
            ConnectReturnCode::RefusedProtocolVersion => return Err(Fault::NotUnderstood),
            code => return Err(Fault::Other(format!("it has refused the connection: {code:?}"))),
        },
        Packet::Publish(Publish { topic, payload, retain, .. }) => {
            Incoming::Message(Message { topic, payload, is_retained: retain })
        }
        // This version has no way to tell.
        Packet::PubAck(_) => Incoming::PublishAnswer { is_denied: false },
        Packet::SubAck(answer) => {
            Incoming::SubscribeAnswer { is_denied: answer.return_codes.contains(&SubscribeReasonCode::Failure) }
        }
        Packet::UnsubAck(_) => Incoming::UnsubscribeAnswer,
        Packet::PingResp => Incoming::PingAnswer,
        _ => return Err(Fault::NotUnderstood),
    })
}
