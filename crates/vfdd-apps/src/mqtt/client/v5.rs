//! Our packets in MQTT 5.

use bytes::BytesMut;
use rumqttc::v5::mqttbytes::QoS;
use rumqttc::v5::mqttbytes::v5::{
    ConnAck, Connect, ConnectProperties, ConnectReturnCode, Disconnect, DisconnectReasonCode, Filter, LastWill, Login,
    Packet, PingReq, PubAckReason, Publish, RetainForwardRule, Subscribe, SubscribeReasonCode, Unsubscribe,
};

use super::fault::Fault;
use super::packet::{Incoming, KEEP_ALIVE_SECONDS, Limits, MAX_PACKET_BYTES, Message, Outgoing, RetainHandling};

const DISCONNECT: u8 = 0xE0;

pub fn encode(packet: Outgoing, buffer: &mut BytesMut) -> Result<(), Fault> {
    let qos = |needs_answer| if needs_answer { QoS::AtLeastOnce } else { QoS::AtMostOnce };
    let packet = match packet {
        Outgoing::Connect { client_id, username, password, will, will_needs_answer } => {
            let properties =
                ConnectProperties { max_packet_size: Some(MAX_PACKET_BYTES as u32), ..ConnectProperties::new() };
            let connect = Connect {
                keep_alive: KEEP_ALIVE_SECONDS,
                client_id: client_id.into(),
                clean_start: true,
                properties: Some(properties),
            };
            let will = will
                .map(|will| LastWill::new(will.topic, will.payload, qos(will_needs_answer), will.is_retained, None));
            Packet::Connect(connect, will, Some(Login::new(username, password)))
        }
        Outgoing::Publish(id, Message { topic, payload, is_retained }) => {
            let publish = Publish::new(topic, qos(id.is_some()), payload, None);
            Packet::Publish(Publish { pkid: id.unwrap_or(0), retain: is_retained, ..publish })
        }
        Outgoing::Subscribe(pkid, filters, handling) => {
            let filter = |path| Filter {
                preserve_retain: handling == RetainHandling::AsPublished,
                retain_forward_rule: match handling {
                    RetainHandling::Never => RetainForwardRule::Never,
                    RetainHandling::Plain | RetainHandling::AsPublished => RetainForwardRule::OnEverySubscribe,
                },
                ..Filter::new::<String>(path, QoS::AtMostOnce)
            };
            Packet::Subscribe(Subscribe { pkid, filters: filters.into_iter().map(filter).collect(), properties: None })
        }
        Outgoing::Unsubscribe(pkid, filters) => Packet::Unsubscribe(Unsubscribe { pkid, filters, properties: None }),
        Outgoing::Ping => Packet::PingReq(PingReq),
        Outgoing::Disconnect => Packet::Disconnect(Disconnect::new(DisconnectReasonCode::NormalDisconnection)),
    };
    packet.write(buffer, None).map(drop).map_err(|error| Fault::Other(error.to_string()))
}

pub fn decode(mut bytes: BytesMut) -> Result<Incoming, Fault> {
    // rumqttc does not read the short forms, which are the usual ones.
    match bytes[..] {
        [DISCONNECT, 0] => return Err(Fault::HungUp),
        [DISCONNECT, 1, reason] => return Err(reason.try_into().map_or(Fault::HungUp, goodbye)),
        _ => {}
    }
    Ok(match Packet::read(&mut bytes, None).map_err(|_| Fault::NotUnderstood)? {
        Packet::ConnAck(answer) => Incoming::Accepted(limits(answer)?),
        Packet::Publish(Publish { topic, payload, retain, .. }) => {
            Incoming::Message(Message { topic: String::from_utf8_lossy(&topic).into(), payload, is_retained: retain })
        }
        Packet::PubAck(answer) => Incoming::PublishAnswer { is_denied: answer.reason == PubAckReason::NotAuthorized },
        Packet::SubAck(answer) => {
            let is_granted = |code: &SubscribeReasonCode| matches!(code, SubscribeReasonCode::Success(_));
            Incoming::SubscribeAnswer { is_denied: !answer.return_codes.iter().all(is_granted) }
        }
        Packet::UnsubAck(_) => Incoming::UnsubscribeAnswer,
        Packet::PingResp(_) => Incoming::PingAnswer,
        Packet::Disconnect(disconnect) => return Err(goodbye(disconnect.reason_code)),
        _ => return Err(Fault::NotUnderstood),
    })
}

fn limits(answer: ConnAck) -> Result<Limits, Fault> {
    match answer.code {
        ConnectReturnCode::Success => Ok(answer.properties.map_or_else(Limits::default, |properties| Limits {
            lacks_retain: properties.retain_available == Some(0),
            lacks_qos_1: properties.max_qos == Some(0),
            most_unanswered: properties.receive_max,
            keep_alive_seconds: properties.server_keep_alive,
        })),
        ConnectReturnCode::BadUserNamePassword | ConnectReturnCode::NotAuthorized => Err(Fault::NotAuthorized),
        ConnectReturnCode::RetainNotSupported => Err(Fault::LacksRetain),
        ConnectReturnCode::QoSNotSupported => Err(Fault::LacksQos1),
        ConnectReturnCode::RefusedProtocolVersion | ConnectReturnCode::UnsupportedProtocolVersion => {
            Err(Fault::NotUnderstood)
        }
        code => Err(Fault::Other(format!("it has refused the connection: {code:?}"))),
    }
}

fn goodbye(reason: DisconnectReasonCode) -> Fault {
    match reason {
        DisconnectReasonCode::SessionTakenOver => Fault::TakenOver,
        reason => Fault::Other(format!("it has ended the connection: {reason:?}")),
    }
}
