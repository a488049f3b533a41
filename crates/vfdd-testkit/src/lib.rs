//! What the tests and benchmarks of all the crates share: a display on a simulated chip, under a clock that is turned
//! by hand. No program may depend on it.

mod property;
mod replay;
mod rig;

pub use property::for_any;
pub use replay::{Replay, from_hex};
pub use rig::{CHIPS, Rig, SPI, every_display, every_wiring, join};
use vfdd_config::{Config, DisplayConfig};
use vfdd_text::toml_reader::Document;

/// The display whose table has these lines. It panics if they are bad.
pub fn display(table: &str) -> DisplayConfig {
    let config = Config::read(&Document::new("test.toml", format!("[display.test]\n{table}")), "".as_ref());
    config.unwrap_or_else(|error| panic!("{error}")).displays.remove(0)
}
