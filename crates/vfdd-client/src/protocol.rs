//! The names and the types that the daemon and its clients agree on.

/// The daemon's bus name.
pub const NAME: &str = "io.vfdd1";
/// The path of the object manager.
pub const ROOT: &str = "/io/vfdd1";
/// The path under which the displays are.
pub const DISPLAYS: &str = "/io/vfdd1/displays";

/// How the status of the daemon's systemd unit starts, if it has ended with an error.
pub const FAILED_STATUS: &str = "failed: ";

/// Rows of dots, the dots, the segments that there are, those that are lit, and whether it blinks.
pub type WireCell = (u8, u64, u32, u32, bool);

/// The `Glass` property: brightness, rows, fields and icons.
pub type WirePicture = (u8, Vec<Vec<WireCell>>, Vec<(String, Vec<WireCell>)>, Vec<(String, bool)>);

/// The [id](ScreenEntry::id) of a base screen.
pub const BASE_SCREEN_ID: u64 = 0;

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
