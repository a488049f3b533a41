//! Why a connection has failed or ended, in words that say what to do.

use std::io;

use rustls::{AlertDescription, CertificateError};
use vfdd_text::quoted;

use crate::mqtt::Broker;

pub const SAME_ID: &str = "another kiosk has the same id; give each its own with --id";

/// How far a connection had come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ConnectionPhase {
    Connecting,
    Connected,
}

#[derive(Debug)]
pub enum Fault {
    Network(io::Error),
    Tls(io::Error),
    NoAnswer,
    HungUp,
    /// It has not understood our version of MQTT, or we have not understood it.
    NotUnderstood,
    NotAuthorized,
    LacksRetain,
    LacksQos1,
    TakenOver,
    Other(String),
}

/// For an error of a socket that is connected.
impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        use io::ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset, TimedOut, UnexpectedEof};
        match error.kind() {
            BrokenPipe | ConnectionAborted | ConnectionReset | TimedOut | UnexpectedEof => Self::HungUp,
            // TLS 1.3 refuses a client only after the handshake.
            _ if tls_error(&error).is_some() => Self::Tls(error),
            _ => Self::Network(error),
        }
    }
}

impl Fault {
    pub fn explain(&self, phase: ConnectionPhase, broker: &Broker) -> String {
        let is_connected = phase == ConnectionPhase::Connected;
        match self {
            Self::Network(error) if is_connected => format!("the connection has ended: {error}"),
            Self::Network(error) => error.to_string(),
            Self::Tls(error) => tls(error),
            Self::NoAnswer => "it does not answer".into(),
            Self::HungUp if is_connected => "the connection has ended".into(),
            Self::NotUnderstood if is_connected => "it has sent something that is not MQTT".into(),
            Self::HungUp | Self::NotUnderstood if broker.tls.is_some() => {
                "it speaks neither MQTT 5 nor 3.1.1, or wants a client certificate".into()
            }
            Self::HungUp | Self::NotUnderstood => "it speaks neither MQTT 5 nor 3.1.1, or wants mqtts://".into(),
            Self::NotAuthorized => match &broker.username {
                Some(user) => format!("the user {} is not authorized; the name or the password is wrong", quoted(user)),
                None => "it wants a password; give --username and --password-file".into(),
            },
            Self::LacksRetain | Self::LacksQos1 => "it has refused the connection's last will".into(),
            Self::TakenOver => SAME_ID.into(),
            Self::Other(problem) => problem.clone(),
        }
    }
}

fn tls_error(error: &io::Error) -> Option<&rustls::Error> {
    error.get_ref()?.downcast_ref()
}

fn tls(error: &io::Error) -> String {
    use AlertDescription::{BadCertificate, CertificateExpired, CertificateRequired, HandshakeFailure, UnknownCA};
    match tls_error(error) {
        Some(rustls::Error::InvalidCertificate(flaw)) => certificate(flaw),
        Some(rustls::Error::AlertReceived(CertificateRequired | HandshakeFailure)) => {
            "it wants a client certificate; give --cert-file and --key-file".into()
        }
        Some(rustls::Error::AlertReceived(alert @ (BadCertificate | CertificateExpired | UnknownCA))) => {
            format!("it refuses the certificate of --cert-file: {alert:?}")
        }
        _ => format!("TLS has failed, perhaps because that port is for mqtt:// ({error})"),
    }
}

fn certificate(flaw: &CertificateError) -> String {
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
