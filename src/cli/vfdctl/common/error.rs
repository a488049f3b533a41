use std::io;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{0}")]
    Failed(String),
    /// The screen that was written to is no more. If it cannot be made again, neither is its display.
    #[error("the display is gone")]
    ScreenGone,
    /// It has left the bus, perhaps in the middle of a call.
    #[error("vfdd is not running")]
    DaemonGone,
    /// The message bus itself has ended.
    #[error("the bus has gone")]
    BusGone,
    /// The chip cannot be reached, for this reason.
    #[error("{0}")]
    Offline(String),
    /// Standard output is a pipe that has been closed, as by `head`.
    #[error("the output is closed")]
    ReaderLeft,
    /// The user has said no or gone back, or was not there. That is no fault, so only the exit status tells of it.
    #[error("there is no answer")]
    Declined,
}

pub type Result<T> = std::result::Result<T, Error>;

impl From<String> for Error {
    fn from(problem: String) -> Self {
        Self::Failed(problem)
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe { Self::ReaderLeft } else { Self::Failed(error.to_string()) }
    }
}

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
            other => Self::Failed(other.to_string()),
        }
    }
}

impl Error {
    fn named(name: &str, text: Option<&str>) -> Self {
        match name.rsplit('.').next().unwrap_or_default() {
            "AccessDenied" => Self::Failed(
                "only members of the group `vfd` may do that; `sudo adduser $USER vfd`, and log in again".into(),
            ),
            "ServiceUnknown" | "NameHasNoOwner" | "NoReply" => Self::DaemonGone,
            "Cancelled" | "TimedOut" if name.starts_with(crate::api::NAME) => Self::Declined,
            "Offline" => Self::Offline(text.unwrap_or(name).into()),
            "UnknownObject" | "NoSuchScreen" | "NotOwner" => Self::ScreenGone,
            _ => Self::Failed(text.unwrap_or(name).into()),
        }
    }
}
