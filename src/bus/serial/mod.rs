//! The two serial buses. On both, the clock idles high and data counts as it rises.

mod bitbang;
mod protocol;
mod spi;

use bitbang::BitBang;
pub use protocol::{BitOrder, SerialBus, SerialTiming};
use spi::SpiBus;

use super::{Board, Result, SerialWiring};

/// Claims what `wiring` names and leaves the bus idle.
pub fn open_serial(board: &mut dyn Board, wiring: &SerialWiring, timing: SerialTiming) -> Result<Box<dyn SerialBus>> {
    Ok(match wiring {
        SerialWiring::Spi(wiring) => Box::new(SpiBus::open(board, wiring, timing)?),
        SerialWiring::Gpio(wiring) => Box::new(BitBang::open(board, wiring, timing)?),
    })
}
