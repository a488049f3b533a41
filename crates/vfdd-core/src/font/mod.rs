//! Which shape stands for which character. The shapes themselves are the text files in `data/`.

mod dots;
mod fallback;
mod rom;
mod segments;
mod spelling;
mod table;

pub use dots::{dots, read_dots, recognise_dots};
pub use fallback::{REPLACEMENT, alike, plain, same_alphabet};
pub use rom::{Rom, rom_code, rom_symbol};
pub use segments::SegmentFont;
pub use spelling::spell_out;
