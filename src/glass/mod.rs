//! The words for what lights up: dots, strokes, outputs. Plain data that every layer shares.

mod bitmap;
mod lights;
mod outputs;
mod strokes;

pub use bitmap::Bitmap;
pub use lights::{Character, Cursor, CursorKind, Lights};
pub use outputs::Outputs;
pub use strokes::Strokes;
