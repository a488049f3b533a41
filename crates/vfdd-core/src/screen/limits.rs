//! How much a client may ask for. `docs/dbus.md` states these.

/// Bytes in the text of one call, and in one row.
pub const TEXT_BYTES: usize = 16_384;
/// Screens that one client holds on a display.
pub const SCREENS_PER_CLIENT: usize = 128;
/// Screens on a display.
pub const SCREENS: usize = 256;
/// Waiting notifications from one client.
pub const NOTIFICATIONS_PER_CLIENT: usize = 16;
/// Waiting notifications on a display.
pub const NOTIFICATIONS: usize = 64;
/// Glyphs that one screen defines.
pub const GLYPHS: usize = 64;
/// Bytes in the name of a screen or the tag of a notification.
pub const NAME_BYTES: usize = 256;
/// Waiting questions from one client.
pub const QUESTIONS_PER_CLIENT: usize = 4;
/// Waiting questions on a display.
pub const QUESTIONS: usize = 16;
