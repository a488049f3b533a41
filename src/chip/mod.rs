//! The controllers: their commands, and drivers that take a chip from one state to another.

mod checklist;
mod driver;
mod image;
mod link;
mod marking;
pub mod pt6302;
pub mod pt6314;
pub mod segment;
#[cfg(test)]
mod tests;

use std::fmt;
use std::time::Duration;

pub use driver::KeySet;
pub use image::{GLYPH_SLOTS, Image};
pub use link::Link;
pub use marking::Marking;

use crate::bus::{SerialTiming, StartTiming};

/// A kind of controller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Chip {
    /// One row of up to 16 cells of 5x7 dots.
    Pt6302,
    /// One or two rows of cells of 5x8 dots.
    Pt6314,
    /// One of the segment drivers.
    Segment(&'static segment::Part),
}

impl Chip {
    /// Every chip that vfdd drives.
    pub fn all() -> impl Iterator<Item = Self> {
        [Self::Pt6302, Self::Pt6314].into_iter().chain(segment::PARTS.iter().map(Self::Segment))
    }

    /// The chip with this name of its own, in either case.
    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|chip| chip.name().eq_ignore_ascii_case(name))
    }

    /// Its name in the config.
    pub fn name(self) -> &'static str {
        match self {
            Self::Pt6302 => "pt6302",
            Self::Pt6314 => "pt6314",
            Self::Segment(part) => part.name,
        }
    }

    /// How many steps of brightness it has, besides dark.
    pub fn levels(self) -> u8 {
        match self {
            Self::Pt6314 => 4,
            Self::Pt6302 | Self::Segment(_) => 8,
        }
    }

    /// The most grids whose outputs a panel can name.
    pub fn max_grids(self) -> usize {
        match self {
            Self::Pt6302 => pt6302::MAX_DIGITS,
            Self::Pt6314 => 0,
            Self::Segment(part) => part.modes.last().map_or(0, |mode| mode.grids),
        }
    }

    /// How many SG outputs a grid has, on glass of `grids` grids.
    pub fn segments(self, grids: usize) -> usize {
        match self {
            Self::Pt6302 => 35,
            Self::Pt6314 => 0,
            Self::Segment(part) => part.mode(grids).segments,
        }
    }

    /// The names of its general-purpose or LED outputs.
    pub fn ports(self) -> &'static [&'static str] {
        match self {
            Self::Pt6302 => &["P1", "P2"],
            Self::Pt6314 => &[],
            Self::Segment(part) => &["LED1", "LED2", "LED3", "LED4", "LED5"][..part.leds],
        }
    }

    /// The place of each key in its matrix, as (KS, K) from 1, in the order of a [`KeySet`].
    pub fn keys(self) -> Vec<(u8, u8)> {
        let Self::Segment(part) = self else { return Vec::new() };
        (1..=part.key_sources).flat_map(|source| (1..=part.key_inputs).map(move |input| (source, input))).collect()
    }

    /// The time between two looks of the chip at one key, on glass of `grids` grids.
    pub fn key_cycle(self, grids: usize) -> Duration {
        match self {
            Self::Pt6302 | Self::Pt6314 => Duration::ZERO,
            Self::Segment(part) => part.key_cycle(grids),
        }
    }

    /// How many switch inputs it has.
    pub fn switches(self) -> usize {
        match self {
            Self::Pt6302 | Self::Pt6314 => 0,
            Self::Segment(part) => part.switches,
        }
    }

    /// Its timing on a serial bus.
    pub fn serial_timing(self) -> SerialTiming {
        match self {
            Self::Pt6302 => pt6302::SERIAL,
            Self::Pt6314 => pt6314::SERIAL,
            Self::Segment(_) => segment::SERIAL,
        }
    }

    fn start_timing(self) -> StartTiming {
        match self {
            Self::Pt6302 => pt6302::START,
            Self::Pt6314 => pt6314::START,
            Self::Segment(_) => segment::START,
        }
    }
}

/// The name as it is printed on the chip.
impl fmt::Display for Chip {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.name().to_uppercase())
    }
}
