//! What a display should show: screens of text, which of them is in front, and how they move.
//!
//! Nothing here does I/O or reads a clock. Every front end writes to the same [`Model`].

mod arbiter;
mod bars;
mod care;
mod cell;
mod clock;
mod clock_face;
mod content;
mod dropped;
mod error;
mod frame;
mod layer;
pub mod limits;
mod model;
mod paint;
mod ring;
mod row;
mod saved;
mod screens;
mod scroll;
mod style;

pub use arbiter::{Reason, ScreenArbiter, Turn};
pub use bars::{horizontal_bar, vertical_bar};
pub use care::{CareSettings, Night};
pub use cell::{Cell, Typeface, fit_to_digits, spell};
pub use clock_face::ClockFace;
pub use content::{Content, Light};
pub use dropped::{DropReason, DroppedNotification};
pub use error::{Error, Result};
pub use frame::{Frame, Pattern};
pub use layer::{Axis, Layer, Scroll};
pub use model::{Model, Settings};
pub use saved::SavedState;
pub use screens::{Kind, Owner, Priority, Screen, ScreenId};
pub use scroll::{Motion, Overflow};
pub use style::{Align, Style};
