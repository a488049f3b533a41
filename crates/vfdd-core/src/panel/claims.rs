//! Checks that a panel uses each output once, and only those that the chip has.

use std::collections::{BTreeMap, BTreeSet};

use vfd_drivers::Chip;
use vfd_drivers::image::Outputs;
use vfdd_text::toml_reader::{Result, Value};

use super::Output;

#[derive(Default)]
pub struct Claims<'a> {
    /// Each output in use, with the value that named it.
    outputs: BTreeMap<Output, Value<'a>>,
    dot_grids: BTreeSet<usize>,
}

impl<'a> Claims<'a> {
    pub fn output(&mut self, output: Output, at: &Value<'a>) -> Result<Output> {
        match self.outputs.insert(output, at.clone()) {
            Some(first) => Err(at.error(format_args!(
                "{output} is used twice, also on line {}; for segments on one output write \"uc+lc\" = 2",
                first.line()
            ))),
            None => Ok(output),
        }
    }

    /// A cell of dots takes all the SG outputs of its grid.
    pub fn dots(&mut self, grid: usize, at: &Value<'a>) -> Result<()> {
        self.dot_grids.insert(grid);
        (0..Outputs::AD1).try_for_each(|index| self.output(Output::Grid { grid, index }, at).map(drop))
    }

    /// How many grids are needed.
    pub fn grids(&self) -> usize {
        let grid = |output: &Output| if let Output::Grid { grid, .. } = output { grid + 1 } else { 0 };
        self.outputs.keys().map(grid).max().unwrap_or(0)
    }

    pub fn check(&self, chip: Chip, grids: usize) -> Result<()> {
        let mut art_grids = BTreeSet::new();
        // From the last grid, since one that is too high is the cause of the chip having too few segments.
        for (output, at) in self.outputs.iter().rev() {
            output.check(chip, grids).map_err(|problem| at.error(problem))?;
            if let Output::Grid { grid, index } = output
                && let Some(dots) = chip.dots()
                && *index < Outputs::AD1
                && !self.dot_grids.contains(grid)
                && art_grids.insert(grid)
                && art_grids.len() > dots.glyph_slots
            {
                let has = format!("the {chip} has only {}", dots.glyph_slots);
                return Err(at.error(format_args!("each grid of segments or icons takes a CGRAM slot, and {has}")));
            }
        }
        Ok(())
    }
}
