//! Reading a logic analyser's capture as a stream of changes, whatever its length.

mod csv;
mod sample_period;
mod session;
#[cfg(test)]
mod tests;
mod text;
mod vcd;

use std::io::{self, BufRead, BufReader, Read, Seek};
use std::ops::ControlFlow;

use sample_period::Grid;
use vfdd_text::quantity::quantity;

/// Each has a bit in a [`Change`]. Those after these are left out.
const MOST_CHANNELS: usize = 64;

/// Why a capture cannot be read.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// What is wrong with it, and what to do.
    #[error("{0}")]
    Bad(String),
    /// The file cannot be read.
    #[error(transparent)]
    Io(#[from] io::Error),
}

type Result<T> = std::result::Result<T, Error>;

/// The levels from a moment on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Change {
    /// Nanoseconds since the start of the capture. It never goes back.
    pub time: u64,
    /// The first channel is bit 0.
    pub levels: u64,
}

/// How exact the times of a capture are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Resolution {
    /// The file states its sample rate.
    Stated {
        /// Samples a second.
        hz: f64,
    },
    /// It does not, but all its edges lie on a grid.
    Inferred {
        /// The grid's step, which is the longest that a sample can be.
        ns: f64,
    },
}

impl Resolution {
    /// How long a sample is, or can be at most.
    pub fn sample_ns(self) -> f64 {
        match self {
            Self::Stated { hz } => 1e9 / hz,
            Self::Inferred { ns } => ns,
        }
    }

    /// How much longer the time between two edges may have been than the file says.
    pub fn slack_ns(self) -> u64 {
        (self.sample_ns().ceil() as u64).saturating_add(1)
    }
}

/// What is known of a capture once it has been played.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extent {
    /// How long it is, in nanoseconds.
    pub length: u64,
    /// How exact its times are.
    pub resolution: Resolution,
}

/// What comes before the samples of any format.
#[derive(Default)]
struct Head {
    /// By their bit. A channel that was not recorded has no name.
    channels: Vec<String>,
    hz: Option<f64>,
    /// The file's own time of the first sample, in seconds.
    start: f64,
    /// Whether seconds are only a guess at the unit of its times.
    lacks_unit: bool,
}

/// Takes the levels at each time, and says whether to go on.
type Samples<'a> = &'a mut dyn FnMut(Change) -> ControlFlow<()>;

trait Format {
    /// Gives at least every change of the channels in `mask`. Returns the time of the end.
    fn play(&mut self, mask: u64, samples: Samples) -> Result<u64>;
}

/// A capture whose channels are known.
pub struct Capture<'a> {
    head: Head,
    format: Box<dyn Format + 'a>,
}

/// A sample rate as sigrok writes it, such as `24 MHz`.
fn read_rate(text: &str) -> Option<f64> {
    let units = &[("hz", 1.0), ("khz", 1e3), ("mhz", 1e6), ("ghz", 1e9)];
    quantity(text, units).filter(|hz| (1.0..=1e12).contains(hz))
}

impl<'a> Capture<'a> {
    /// What the user should know before believing its times.
    pub fn caveat(&self) -> Option<&'static str> {
        let caveat =
            "its times have no unit, and are taken as seconds; if sigrok wrote them, export it with its header";
        self.head.lacks_unit.then_some(caveat)
    }

    /// Tells sigrok's `.sr`, VCD and CSV apart by what is in them. Only the first has to seek.
    pub fn open(file: impl Read + Seek + 'a) -> Result<Self> {
        let mut file = BufReader::with_capacity(1 << 16, file);
        if file.fill_buf()?.starts_with(b"PK") {
            let (head, session) = session::open(file)?;
            return Ok(Self { head, format: Box::new(session) });
        }
        let mut lines = text::Lines::new(file);
        if lines.skip_preamble()?.starts_with(b"$") {
            let (head, dump) = vcd::open(lines)?;
            Ok(Self { head, format: Box::new(dump) })
        } else {
            let (head, table) = csv::open(lines)?;
            Ok(Self { head, format: Box::new(table) })
        }
    }

    /// The name of each channel, by its bit. One that was not recorded has an empty name.
    pub fn channels(&self) -> &[String] {
        &self.head.channels
    }

    /// The time that the file itself gives its start, in seconds.
    pub fn start(&self) -> f64 {
        self.head.start
    }

    /// Gives `take` the first levels and each change of the channels in `mask`, until it breaks.
    pub fn play(mut self, mask: u64, mut take: impl FnMut(Change) -> ControlFlow<()>) -> Result<Extent> {
        let (mut last, mut grid) = (None::<Change>, Grid::default());
        let length = self.format.play(mask, &mut |Change { time, levels }| {
            let change = Change { time, levels: levels & mask };
            if last.is_some_and(|last| last.levels == change.levels) {
                return ControlFlow::Continue(());
            }
            if last.replace(change).is_some() && self.head.hz.is_none() {
                grid.add(time);
            }
            take(change)
        })?;
        let resolution = match self.head.hz {
            Some(hz) => Resolution::Stated { hz },
            None => Resolution::Inferred { ns: grid.step().unwrap_or(length as f64) },
        };
        Ok(Extent { length, resolution })
    }
}
