//! Playing a logic analyser's capture or a stream of bytes to the chip models, and telling what they make of it. It needs no daemon and no
//! config, and must not hold a capture in memory.

pub mod capture;
mod guess_chip;
mod pins;
mod reader;
mod segments;
mod select;
mod start;
mod stream;
mod summary;
#[cfg(test)]
mod tests;
mod transcript;

use std::io;
use std::ops::ControlFlow;

pub use guess_chip::tell_fits;
pub use pins::{PinChoice, Pins};
pub use reader::DisplayReader;
use select::SelectWatch;
use start::StartWatch;
pub use stream::{ByteSource, is_of_i2c, tell_fitting_tills, transcribe_backpack, transcribe_till};
pub use transcript::{Style, transcribe};
use vfd_sim::listener::{Aligner, Sample, Signal};

use crate::capture::{Capture, Extent};

const CAPTURE_ADVICE: &str =
    "check that these are the right channels, and sample at least four times as fast as the clock";

const SELECT_ADVICE: &str =
    "each chip that vfdctl knows listens while its select is low, so check that channel, and probe the chip's own pin";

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
    /// The select, on the channel with this name, is active high.
    #[error("the clock runs while {0} is high; {SELECT_ADVICE}")]
    SelectActiveHigh(String),
    /// The chip lacks the capture's bus.
    #[error("the channels are those of a {1}, and the {0} has none")]
    NoSuchBus(String, &'static str),
    /// A channel is missing, as this says.
    #[error("{0}")]
    NoChannel(String),
    /// A stream is empty.
    #[error("there is no byte in it for a display")]
    NoBytes,
    /// The output cannot be written.
    #[error(transparent)]
    Output(#[from] io::Error),
}

/// What is known of a capture once it has been played, whichever chip it is for.
struct Played {
    extent: Extent,
    /// The name of the select's channel, if that is active high.
    active_high_select: Option<String>,
    /// A sentence on what has been skipped at the start.
    skipped: Option<String>,
}

/// Gives `take` the levels of the chip's pins at each change.
fn play(capture: Capture, pins: &Pins, mut take: impl FnMut(Sample) -> io::Result<()>) -> Result<Played, Error> {
    let mut aligner = Aligner::new(pins.wired());
    let mut select = SelectWatch::new(pins.wired());
    let mut start = StartWatch::new(pins.wired());
    let mut failure = None;
    let mut pass = |sample, failure: &mut Option<io::Error>| {
        if failure.is_none() {
            *failure = take(sample).err();
        }
    };
    let extent = capture.play(pins.mask(), |change| {
        let sample = Sample { time: change.time, high: pins.signals(change.levels) };
        select.step(sample);
        start.step(sample);
        aligner.push(sample, |sample| pass(sample, &mut failure));
        if failure.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    let select_channel = pins.channel(Signal::Cs);
    let half_a_byte = "The first strobe is skipped, since it is only half a byte.";
    let skipped = start.note(&select_channel).or_else(|| aligner.has_skipped().then(|| half_a_byte.into()));
    aligner.finish(|sample| pass(sample, &mut failure));
    if let Some(error) = failure {
        return Err(error.into());
    }
    Ok(Played { extent: extent?, active_high_select: select.looks_active_high().then_some(select_channel), skipped })
}
