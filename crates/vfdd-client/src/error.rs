use std::io;

use crate::protocol::NAME;

/// Why a call has failed. Each prints as a sentence for the user.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The daemon was not found, for this reason.
    #[error("vfdd is not running: {0}")]
    NotRunning(String),
    /// It has left the bus, perhaps in the middle of a call.
    #[error("vfdd is not running")]
    DaemonGone,
    /// It is there, but has not answered in time.
    #[error("vfdd does not answer; `systemctl status vfdd` may say why")]
    NoAnswer,
    /// The message bus itself has ended.
    #[error("the bus has gone")]
    BusGone,
    /// The caller may only read.
    #[error("only members of the group `vfd` may do that; `sudo adduser $USER vfd`, and log in again")]
    AccessDenied,
    /// The daemon's config has no display.
    #[error("vfdd has no display; describe one in /etc/vfdd/vfdd.toml, then run `sudo vfdctl reload`")]
    NoDisplay,
    /// No display has the name that was asked for.
    #[error("there is no display {name:?}; use one of: {}", known.join(", "))]
    UnknownDisplay {
        /// What was asked for.
        name: String,
        /// What there is.
        known: Vec<String>,
    },
    /// None was named, and any of these would do.
    #[error("there are several displays; name one of: {}", .0.join(", "))]
    SeveralDisplays(Vec<String>),
    /// A display with keys was asked for.
    #[error("there is no keypad; set `keypad = true` for a segment chip, or give a display buttons with `input`")]
    NoKeypad,
    /// The display or the screen was there, and is no more.
    #[error("the display is gone")]
    DisplayGone,
    /// The chip cannot be reached, for this reason. The daemon keeps what was written.
    #[error("{0}")]
    Offline(String),
    /// The user has gone back from a question.
    #[error("the question was cancelled")]
    Cancelled,
    /// No key has come in time.
    #[error("no key was pressed in time")]
    TimedOut,
    /// What was asked for is unknown, out of range or over a limit, as this says. Nothing has changed.
    #[error("{0}")]
    Refused(String),
    /// Something else has failed, as this says.
    #[error("{0}")]
    Other(String),
}

/// The outcome of a call.
pub type Result<T> = std::result::Result<T, Error>;

impl From<zbus::fdo::Error> for Error {
    fn from(error: zbus::fdo::Error) -> Self {
        match error {
            zbus::fdo::Error::ZBus(error) => error.into(),
            other => Self::named(&zbus::DBusError::name(&other), zbus::DBusError::description(&other)),
        }
    }
}

impl From<zbus::Error> for Error {
    fn from(error: zbus::Error) -> Self {
        match error {
            zbus::Error::MethodError(name, text, _) => Self::named(&name, text.as_deref()),
            zbus::Error::FDO(error) => (*error).into(),
            zbus::Error::InputOutput(error) if error.kind() == io::ErrorKind::TimedOut => Self::NoAnswer,
            zbus::Error::InputOutput(_) => Self::BusGone,
            other => Self::Other(other.to_string()),
        }
    }
}

impl Error {
    fn named(name: &str, text: Option<&str>) -> Self {
        let is_own = name.starts_with(NAME);
        match name.rsplit('.').next().unwrap_or_default() {
            "AccessDenied" => Self::AccessDenied,
            "ServiceUnknown" | "NameHasNoOwner" | "NoReply" => Self::DaemonGone,
            "Cancelled" if is_own => Self::Cancelled,
            "TimedOut" if is_own => Self::TimedOut,
            "Offline" => Self::Offline(text.unwrap_or(name).into()),
            "UnknownObject" | "NoSuchScreen" | "NotOwner" => Self::DisplayGone,
            "OutOfRange" | "UnknownName" | "InvalidArgument" | "LimitExceeded" => {
                Self::Refused(text.unwrap_or(name).into())
            }
            _ => Self::Other(text.unwrap_or(name).into()),
        }
    }
}
