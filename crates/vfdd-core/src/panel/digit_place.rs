use std::fmt;

use super::Output;

/// The outputs that a digit has to itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lane {
    /// As usual: a grid, from 0, with a segment on each SG output.
    Grid(usize),
    /// As on LEDs with a common anode: an SG output, from 0, with a segment on each grid.
    Segment(usize),
}

impl Lane {
    /// The output at this place along it, from 0.
    pub fn output(self, place: usize) -> Output {
        match self {
            Self::Grid(grid) => Output::Grid { grid, index: place },
            Self::Segment(index) => Output::Grid { grid: place, index },
        }
    }

    /// The place of `output` along it, if it lies on it.
    pub fn place(self, output: Output) -> Option<usize> {
        match (self, output) {
            (Self::Grid(own), Output::Grid { grid, index }) if own == grid => Some(index),
            (Self::Segment(own), Output::Grid { grid, index }) if own == index => Some(grid),
            _ => None,
        }
    }
}

/// As a cell of a panel file gives it.
impl fmt::Display for Lane {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Grid(grid) => write!(f, "grid = {}", grid + 1),
            Self::Segment(index) => write!(f, "segment = {}", index + 1),
        }
    }
}
