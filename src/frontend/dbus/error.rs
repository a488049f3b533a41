use vfdd_core::screen;
use vfdd_text::{printable, quoted};
use zbus::Message;
use zbus::message::Header;

/// A refused call, by its D-Bus error name.
#[derive(Debug)]
pub struct Error {
    family: &'static str,
    name: &'static str,
    text: String,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// One of `io.vfdd1.Error.*`.
    pub fn own(name: &'static str, text: impl Into<String>) -> Self {
        Self { family: "io.vfdd1.Error", name, text: text.into() }
    }

    /// One of the specification's, for a call that does not fit the interfaces.
    pub fn standard(name: &'static str, text: impl Into<String>) -> Self {
        Self { family: "org.freedesktop.DBus.Error", name, text: text.into() }
    }

    pub fn unknown_method(member: &str) -> Self {
        Self::standard("UnknownMethod", format!("there is no method {}", quoted(member)))
    }

    pub fn reply(&self, call: &Header) -> zbus::Result<Message> {
        Message::error(call, format!("{}.{}", self.family, self.name)).build(&printable(&self.text))
    }
}

impl From<screen::Error> for Error {
    fn from(error: screen::Error) -> Self {
        let name = match error {
            screen::Error::OutOfRange(_) => "OutOfRange",
            screen::Error::LimitExceeded(_) => "LimitExceeded",
            screen::Error::UnknownName(_) => "UnknownName",
            screen::Error::InvalidArgument(_) => "InvalidArgument",
            screen::Error::NoSuchScreen => "NoSuchScreen",
        };
        Self::own(name, error.to_string())
    }
}

/// The only zbus errors that reach a caller come from reading its arguments.
impl From<zbus::Error> for Error {
    fn from(error: zbus::Error) -> Self {
        Self::standard("InvalidArgs", error.to_string())
    }
}
