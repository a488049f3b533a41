//! What the daemon and its clients agree on over D-Bus. The files in `dbus/` document the members.

mod glass;
mod proxies;

use std::fmt;
use std::str::FromStr;

pub use glass::{WirePicture, from_wire, to_wire};
pub use proxies::{DaemonProxy, DisplayProxy, KeypadProxy, MenuProxy, ScreenProxy, SimulatorProxy};
use zbus::connection::Builder;

/// The daemon's bus name.
pub const NAME: &str = "io.vfdd1";
/// The path of the object manager.
pub const ROOT: &str = "/io/vfdd1";
/// The path under which the displays are.
pub const DISPLAYS: &str = "/io/vfdd1/displays";

/// The words of [`ScreenEntry::kind`].
pub mod kind {
    /// The display's own.
    pub const BASE: &str = "base";
    /// One that a client has made.
    pub const SCREEN: &str = "screen";
    /// One that goes by itself.
    pub const NOTIFICATION: &str = "notification";
    /// One that the keys work.
    pub const MENU: &str = "menu";
}

/// The front ends that make screens, as the first word of [`ScreenEntry::owner`].
pub mod via {
    /// The client's unique name follows.
    pub const DBUS: &str = "dbus";
    /// The client's address follows.
    pub const LCDPROC: &str = "lcdproc";
}

/// An entry of the `Screens` property.
#[derive(Clone, Debug, serde::Deserialize, zbus::Type, zbus::Variant, zbus::OwnedVariant)]
pub struct ScreenEntry {
    /// 0 for the base screen.
    pub id: u64,
    /// One of [`kind`].
    pub kind: String,
    /// The front end, and its name for the client.
    pub owner: String,
    /// Its name or tag.
    pub name: String,
    /// The base screen has none.
    pub priority: String,
    /// Whether it shows.
    pub is_in_front: bool,
}

/// Which message bus to use.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum BusAddress {
    /// The machine's.
    System,
    /// The user's.
    Session,
    /// The one at this D-Bus address.
    Other(String),
}

impl BusAddress {
    /// The first step of connecting to it.
    pub fn builder(&self) -> Builder<'static> {
        match self {
            Self::System => Builder::system(),
            Self::Session => Builder::session(),
            Self::Other(address) => Builder::address(address.as_str()),
        }
    }
}

impl FromStr for BusAddress {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.to_ascii_lowercase().as_str() {
            "system" => Ok(Self::System),
            "session" | "user" => Ok(Self::Session),
            _ if text.parse::<zbus::Address>().is_ok() => Ok(Self::Other(text.into())),
            _ => Err("use system, session, or an address like unix:path=/run/my.bus"),
        }
    }
}

impl fmt::Display for BusAddress {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::System => f.write_str("the system bus"),
            Self::Session => f.write_str("the session bus"),
            Self::Other(address) => write!(f, "the bus at {address}"),
        }
    }
}
