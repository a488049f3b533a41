//! The words for what lights up: dots, strokes, outputs. Plain data that every layer shares.

mod bitmap;
mod lights;
mod strokes;

pub use bitmap::Bitmap;
pub use lights::{Character, Cursor, CursorKind, Lights, Outputs};
pub use strokes::Strokes;
