//! Menus that are worked with a display's keys. `docs/menus.md` describes them as a user sees them.
//!
//! Nothing here does I/O or reads a clock. A front end builds a [`Tree`], hands it to the display's [`Menus`], and
//! collects the [`ItemEvent`]s. The menu that is open is a screen like any other, and goes when that screen expires.

mod controls;
mod editor;
mod item;
mod menus;
mod number_steps;
mod question;
mod session;
mod tree;
mod view;

pub use controls::Controls;
pub use item::{Check, Destination, Item, ItemEvent, Kind, MenuEvent, Scale, TextRules, Value};
pub use menus::{Menus, TreeId};
pub use question::{NumberQuestion, Outcome, Question};
pub use tree::{MAX_ITEMS, Tree};
