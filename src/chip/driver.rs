//! What all drivers share.

use std::ops::Range;

use super::Image;
use crate::bus::{Fault, Result};

/// What is known of a chip's state. Start-up, repair and update differ in nothing else.
#[derive(Clone, Copy, Debug)]
pub enum ChipState<'a> {
    /// It may be just powered, or left in any state. It is kept dark until its RAM is written.
    Nothing,
    /// It is probably right, but noise may have changed anything. Everything is sent, and nothing
    /// that is sent may disturb a chip that is right.
    Doubtful,
    /// It holds this.
    Holds(&'a Image),
}

impl<'a> ChipState<'a> {
    pub fn image(self) -> Option<&'a Image> {
        match self {
            Self::Holds(image) => Some(image),
            Self::Nothing | Self::Doubtful => None,
        }
    }
}

/// The keys that are down: KS1K1 in bit 0, then KS1K2, and so on through the matrix.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct KeySet(pub u64);

/// What a chip has answered. A wrong answer is no error of the bus, which has worked.
pub enum Readback {
    /// What it was given.
    Right,
    /// Something else.
    Wrong(Fault),
}

/// A chip on its bus.
pub trait Driver {
    /// Takes the chip from what is known to `want`.
    fn apply(&mut self, known: ChipState, want: &Image) -> Result<()>;

    /// Asks a chip that has just been given `held` whether it is there, if it can answer.
    fn verify(&mut self, _held: &Image) -> Result<Readback> {
        Ok(Readback::Right)
    }

    /// Reads the key matrix. `None` means that nothing drove the data line.
    fn read_keys(&mut self) -> Result<Option<KeySet>> {
        Ok(Some(KeySet::default()))
    }

    /// Reads the switch inputs, the first in bit 0.
    fn read_switches(&mut self) -> Result<u8> {
        Ok(0)
    }
}

/// The command that `setting` gives for `want`, unless a chip that holds `held` has had it.
pub fn changed_setting<C: PartialEq>(held: Option<&Image>, want: &Image, setting: fn(&Image) -> C) -> Option<C> {
    let command = setting(want);
    (held.map(setting).as_ref() != Some(&command)).then_some(command)
}

/// The stretches of `want` that differ from `held`. Those at most `bridge` apart are joined.
pub fn changed_runs(held: Option<&[u8]>, want: &[u8], bridge: usize) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for at in (0..want.len()).filter(|at| held.and_then(|held| held.get(*at)) != want.get(*at)) {
        match runs.last_mut() {
            Some(run) if at - run.end <= bridge => run.end = at + 1,
            _ => runs.push(at..at + 1),
        }
    }
    runs
}
