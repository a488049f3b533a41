//! The words for what lights up: dots, segments, outputs. Plain data that every layer shares.

mod bitmap;
mod lights;
mod outputs;
mod segments;

pub use bitmap::Bitmap;
pub use lights::{Character, Cursor, CursorKind, Lights};
pub use outputs::Outputs;
pub use segments::Segments;

/// The cells of an HD44780's RAM, around which it shifts its picture: one line of them all, or two of half as many.
pub const RING: usize = 80;
