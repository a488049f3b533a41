//! Playing a capture to the chip models, and telling what they make of it.

mod fits;
mod glass;
mod pins;
mod strokes;
mod summary;
#[cfg(test)]
mod tests;
mod transcript;

use std::io;
use std::ops::ControlFlow;

pub use fits::tell_fits;
pub use glass::Glass;
pub use pins::{Choice, Pins};
pub use transcript::{Style, transcribe};

use crate::capture::{self, Capture, Extent};
use crate::sim::listener::{Aligner, Sample};

const CAPTURE_ADVICE: &str =
    "check that these are the right channels, and sample at least four times as fast as the clock";

/// Why a capture cannot be decoded.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// Its file is bad.
    #[error(transparent)]
    Capture(#[from] capture::Error),
    /// Nothing in it is a frame.
    #[error("there is no frame on {0}; {CAPTURE_ADVICE}")]
    NoFrames(String),
    /// Too little in it is a frame to judge the chips by.
    #[error("most frames on {0} end within a byte; {CAPTURE_ADVICE}")]
    Garbled(String),
    /// The chip lacks the capture's bus.
    #[error("the channels are those of a parallel bus, and the {0} has none")]
    NoSuchBus(String),
    /// The output cannot be written.
    #[error(transparent)]
    Output(#[from] io::Error),
}

/// Gives `take` the levels of the chip's pins at each change.
fn play(capture: Capture, pins: &Pins, mut take: impl FnMut(Sample) -> io::Result<()>) -> Result<Extent, Error> {
    let mut aligner = Aligner::new(pins.wired());
    let mut failure = None;
    let mut pass = |sample, failure: &mut Option<io::Error>| {
        if failure.is_none() {
            *failure = take(sample).err();
        }
    };
    let extent = capture.play(pins.mask(), |change| {
        let sample = Sample { time: change.time, high: pins.signals(change.levels) };
        aligner.push(sample, |sample| pass(sample, &mut failure));
        if failure.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    aligner.finish(|sample| pass(sample, &mut failure));
    match failure {
        Some(error) => Err(error.into()),
        None => Ok(extent?),
    }
}
