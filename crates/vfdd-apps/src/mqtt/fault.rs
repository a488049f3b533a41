//! Why a connection has failed or ended, in words that say what to do.

use std::io;

use rumqttc::{ConnectReturnCode, ConnectionError, DisconnectReasonCode, StateError, TlsError};
use rustls::CertificateError;
use vfdd_text::quoted;

use super::broker::Broker;

pub const SAME_ID: &str = "another kiosk has the same id; give each its own with --id";

/// How far a connection had come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ConnectionPhase {
    Connecting,
    Connected,
}

pub fn explain(error: &ConnectionError, phase: ConnectionPhase, broker: &Broker) -> String {
    match error {
        ConnectionError::ConnectionRefused(code) => refusal(*code, broker),
        ConnectionError::Timeout(_) | ConnectionError::MqttState(StateError::AwaitPingResp) => {
            "it does not answer".into()
        }
        ConnectionError::MqttState(StateError::ServerDisconnect { reason_code, .. }) => match reason_code {
            DisconnectReasonCode::SessionTakenOver => SAME_ID.into(),
            reason => format!("it has ended the connection: {reason:?}"),
        },
        ConnectionError::Tls(TlsError::Io(error)) => tls(error),
        ConnectionError::Io(error) if !is_hang_up(error) => error.to_string(),
        _ if phase == ConnectionPhase::Connected => match error {
            ConnectionError::MqttState(StateError::OutgoingPacketTooLarge { .. } | StateError::RetainNotSupported) => {
                error.to_string()
            }
            _ => "the connection has ended".into(),
        },
        _ if broker.has_tls() => format!("it wants a client certificate, or does not speak MQTT 5 ({error})"),
        _ => format!("it does not speak MQTT 5, or wants mqtts:// ({error})"),
    }
}

fn is_hang_up(error: &io::Error) -> bool {
    use io::ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset, UnexpectedEof};
    matches!(error.kind(), BrokenPipe | ConnectionAborted | ConnectionReset | UnexpectedEof)
}

fn refusal(code: ConnectReturnCode, broker: &Broker) -> String {
    use ConnectReturnCode::{BadUserNamePassword, NotAuthorized, RefusedProtocolVersion, UnsupportedProtocolVersion};
    match (code, broker.username()) {
        (BadUserNamePassword | NotAuthorized, Some(user)) => {
            format!("the user {} is not authorized; the name or the password is wrong", quoted(user))
        }
        (BadUserNamePassword | NotAuthorized, None) => {
            "it wants a password; give --username and --password-file".into()
        }
        (RefusedProtocolVersion | UnsupportedProtocolVersion, _) => "it does not speak MQTT 5".into(),
        _ => format!("it has refused the connection: {code:?}"),
    }
}

fn tls(error: &io::Error) -> String {
    let Some(rustls::Error::InvalidCertificate(flaw)) = error.get_ref().and_then(|inner| inner.downcast_ref()) else {
        return format!("TLS has failed, perhaps because that port is for mqtt:// ({error})");
    };
    // The times are left out, so that the same fault always has the same words, and is told once.
    match flaw {
        CertificateError::UnknownIssuer | CertificateError::BadSignature => {
            "its certificate is not from a CA that is trusted; name the right one with --ca-file".into()
        }
        CertificateError::ExpiredContext { .. } | CertificateError::NotValidYetContext { .. } => {
            "its certificate has expired or is not yet valid, or this machine's clock is wrong".into()
        }
        CertificateError::NotValidForNameContext { .. } => format!("{flaw}; use a name of its subjectAltName"),
        // rustls does not export the type of these two.
        CertificateError::Other(other) if format!("{other:?}").contains("UnsupportedCertVersion") => {
            "its certificate has no subjectAltName; /usr/share/doc/vfdd/mqtt.md shows how to make one".into()
        }
        CertificateError::Other(other) if format!("{other:?}").contains("CaUsedAsEndEntity") => {
            "its certificate is that of a CA; /usr/share/doc/vfdd/mqtt.md shows how to make one for a broker".into()
        }
        _ => format!("its certificate is refused: {flaw}"),
    }
}
