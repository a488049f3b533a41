//! What a display should show: screens of text, which of them is in front, and how they move.
//!
//! Nothing here does I/O or reads a clock. Every front end writes to the same [`Model`].

mod arbiter;
mod bars;
mod big_digits;
mod brightness;
mod cell;
mod clock;
mod clock_face;
mod content;
mod display_shift;
mod dropped_notification;
mod error;
mod frame;
mod idle_and_night;
mod layer;
pub mod limits;
mod model;
mod notification;
mod paint;
mod row;
mod saved;
mod screens;
mod scroll;
mod style;

pub use arbiter::{Reason, ScreenArbiter, Turn};
pub use bars::{horizontal_bar, vertical_bar};
pub use big_digits::big_digit;
pub use cell::{Cell, Typeface, fit_to_digits, spell};
pub use clock_face::{ClockFace, strftime};
pub use content::{Content, Light};
pub use dropped_notification::{DropReason, DroppedNotification};
pub use error::{Error, Result};
pub use frame::{Frame, Pattern};
pub use idle_and_night::{CareSettings, Night};
pub use layer::{Axis, Layer, Scroll};
pub use model::{Model, Settings};
pub use saved::SavedState;
pub use screens::{Kind, Owner, Priority, Screen, ScreenId};
pub use scroll::{Motion, Overflow};
pub use style::{Align, Style};
