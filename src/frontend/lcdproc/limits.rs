//! How much a client may ask for. `docs/lcdproc.md` states these.

use std::time::Duration;

/// Connections to one display.
pub const CLIENTS: usize = 128;
/// How long a connection may go without saying `hello`.
pub const HELLO: Duration = Duration::from_secs(30);
/// How long a client may leave its socket full.
pub const STALL: Duration = Duration::from_secs(5);
/// Bytes in a command.
pub const LINE_BYTES: usize = 8192;
/// Words in a command, as in LCDd.
pub const WORDS: usize = 39;
/// Bytes in an id or a name.
pub const NAME_BYTES: usize = vfdd_core::screen::limits::NAME_BYTES;
/// Screens of one client.
pub const SCREENS: usize = 32;
/// Widgets of one client.
pub const WIDGETS: usize = 1024;
/// Cells in one client's widgets, with each line of them counting [`LINE_CELLS`] more.
pub const CELLS: usize = 65_536;
/// About what a line costs in memory, in cells.
pub const LINE_CELLS: usize = 16;
/// Keys that one client reserves.
pub const KEYS: usize = 128;
