use std::fmt;

use vfd_drivers::Chip;
use vfd_drivers::image::Outputs;

/// One thing that a chip can switch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Output {
    /// An output while one grid is scanned. Written from 1, as `G4.9` or `G4.AD1`.
    Grid {
        /// From 0.
        grid: usize,
        /// As in [`Outputs`].
        index: usize,
    },
    /// An LED output, from 0. Written from 1, as `LED1`.
    Led(usize),
}

impl Output {
    /// The line under a cell, on a display that has one as an output.
    pub fn underline(grid: usize) -> Self {
        Self::Grid { grid, index: Outputs::AD1 }
    }

    /// Reads `G4.9`, `GR4.SG9`, `G4.AD1` or `LED1`, in either case.
    pub fn parse(name: &str) -> Option<Self> {
        let name = name.trim().to_ascii_uppercase();
        let number = |digits: &str| usize::from(digits.parse::<u8>().ok()?).checked_sub(1);
        if let Some(led) = name.strip_prefix("LED") {
            return number(led).map(Self::Led);
        }
        let (grid, output) = name.strip_prefix("GR").or_else(|| name.strip_prefix('G'))?.split_once('.')?;
        let index = match output.strip_prefix("AD") {
            Some(symbol) => number(symbol).filter(|symbol| *symbol < 2)? + Outputs::AD1,
            None => number(output.strip_prefix("SG").unwrap_or(output)).filter(|index| *index < Outputs::AD1)?,
        };
        Some(Self::Grid { grid: number(grid)?, index })
    }

    /// Says why `chip` lacks this output on a display of `grids` grids, if it does.
    pub fn check(self, chip: Chip, grids: usize) -> Result<(), String> {
        let outputs = chip.outputs(grids);
        match self {
            Self::Led(led) if led >= chip.ports.leds() => Err(format!("the {chip} has no {self}")),
            Self::Grid { grid, .. } if grid >= chip.max_grids() => {
                Err(format!("{self} is beyond the {} grids of the {chip}", chip.max_grids()))
            }
            Self::Grid { grid, .. } if grid >= grids => {
                Err(format!("{self} is beyond the {grids} grids; raise `grids`"))
            }
            Self::Grid { index, .. } if !outputs.has(index) && outputs.iter().any(|other| other > index) => {
                Err(format!("the {chip} has no SG{}", index + 1))
            }
            Self::Grid { index, .. } if !outputs.has(index) => {
                let last = outputs.iter().last().map_or(0, |index| index + 1);
                Err(format!("{self} is beyond the chip's mode: with {grids} grids the {chip} has SG1 to SG{last}"))
            }
            Self::Grid { .. } | Self::Led(_) => Ok(()),
        }
    }
}

impl fmt::Display for Output {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Grid { grid, index } if index >= Outputs::AD1 => {
                write!(f, "G{}.AD{}", grid + 1, index - Outputs::AD1 + 1)
            }
            Self::Grid { grid, index } => write!(f, "G{}.{}", grid + 1, index + 1),
            Self::Led(led) => write!(f, "LED{}", led + 1),
        }
    }
}
