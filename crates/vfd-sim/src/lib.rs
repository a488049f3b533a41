//! Models of the chips at their pins, in virtual time. They follow the datasheets, and must share no constant or
//! helper with the drivers: of those they use only the types that say what is lit.
//!
//! The real bus code drives them through [`Board`](vfdd_board::Board), so bit order and delays are under test too. Time
//! passes only when that code waits or clocks, as on an endlessly fast host, and between two looks at the keys.

mod bench;
mod board;
pub mod listener;
mod models;
mod ports;
mod report;
mod rules;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub use bench::{Bench, SimulatedFault};
pub use models::{Scan, SegmentDatasheet, Topic, blank_codes, segment_datasheet};
pub use ports::{Expander, ExpanderLevels};
pub use report::Finding;
pub use rules::{Breach, Rule};
use vfdd_board::Wiring;

/// A shared handle on a simulated chip and its wires.
#[derive(Clone)]
pub struct Simulator(Arc<Mutex<Bench>>);

impl Simulator {
    /// A chip that has just been powered, with junk from `seed` in its RAM. `None` if it has no model.
    pub fn new(chip: &str, wiring: &Wiring, seed: u64) -> Option<Self> {
        Bench::new(chip, wiring, seed).map(|bench| Self(Arc::new(Mutex::new(bench))))
    }

    /// The bench, to look at or to upset.
    pub fn bench(&self) -> MutexGuard<'_, Bench> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
