//! What every chip's driver uses to work out which commands an update needs.

use alloc::vec::Vec;
use core::ops::Range;

use crate::image::Image;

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
