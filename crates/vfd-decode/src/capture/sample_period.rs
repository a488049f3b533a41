//! The sample period of a capture that does not state it.
//!
//! Every time between two edges is a whole number of samples. So the longest step that divides them all
//! is at least a sample, and to judge by it can only let a violation off.

use std::collections::BTreeSet;

/// The shortest times say the most, since an error of the step adds up in a long one.
const KEPT: usize = 32;

/// The finest step that is looked for, as a part of the shortest time.
const MOST_SAMPLES: u32 = 1000;

/// Times are rounded to the nanosecond.
const ROUNDING_NS: f64 = 1.0;

#[derive(Default)]
pub struct Grid {
    last_edge: Option<u64>,
    shortest_gaps: BTreeSet<u64>,
}

impl Grid {
    pub fn add(&mut self, edge: u64) {
        if let Some(gap) = self.last_edge.replace(edge).map(|last| edge - last).filter(|gap| *gap > 0) {
            self.shortest_gaps.insert(gap);
            if self.shortest_gaps.len() > KEPT {
                self.shortest_gaps.pop_last();
            }
        }
    }

    /// In nanoseconds. `None` if there were no two edges.
    pub fn step(&self) -> Option<f64> {
        let shortest = *self.shortest_gaps.first()? as f64;
        let divides_all = |step: &f64| {
            self.shortest_gaps.iter().map(|gap| *gap as f64).all(|gap| {
                let error = (gap - (gap / step).round() * step).abs();
                error <= ROUNDING_NS * (1.0 + gap / shortest)
            })
        };
        let mut candidates = (1..MOST_SAMPLES).map(|samples| shortest / f64::from(samples));
        Some(candidates.find(divides_all).unwrap_or(shortest / f64::from(MOST_SAMPLES)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_the_period_in_spite_of_rounding_and_never_a_shorter_one() {
        for (hz, samples, found) in
            [(24e6, [12, 25, 37, 1000], 1.0), (1e6, [3, 5, 8, 100], 1.0), (8e6, [4, 8, 16, 24], 4.0)]
        {
            let (mut grid, mut sample) = (Grid::default(), 0.0);
            for gap in samples.into_iter().cycle().take(40) {
                sample += f64::from(gap);
                grid.add((sample * 1e9 / hz).round() as u64);
            }
            let step = grid.step().unwrap();
            assert!((step * hz / 1e9 - found).abs() < 0.01, "{step} ns at {hz}");
        }
    }
}
