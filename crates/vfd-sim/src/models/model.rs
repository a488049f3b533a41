//! What every model can do.

use fastrand::Rng;
use vfd_drivers::image::Lights;

use super::limits::SerialLimits;
use crate::rules::{Breach, Nanos};

pub trait Model: Send {
    /// Takes the state after power-on, with junk wherever the datasheet promises nothing.
    fn power_up(&mut self, rng: &mut Rng);
    /// Takes any state at all.
    fn scramble(&mut self, rng: &mut Rng);
    /// Stops blaming the driver for a state that it cannot know of.
    fn excuse(&mut self) {}
    /// Does what it does by itself as time passes.
    fn run_until(&mut self, _now: Nanos) {}
    /// The time from power to the first command.
    fn power_up_time(&self) -> Nanos;
    /// The least time for which the supply has to stay off, where the datasheet gives one.
    fn power_off_time(&self) -> Nanos {
        0
    }
    /// The shortest pulse on the reset pin, if there is one. A reset does what power-on does.
    fn reset_pulse(&self) -> Option<Nanos>;
    /// The time from the end of a reset to the first command.
    fn reset_recovery(&self) -> Nanos {
        0
    }
    fn lights(&self) -> Lights;
    /// Closes or opens the key between KS`source` and K`input`. Returns whether there is one.
    fn set_key(&mut self, _source: u8, _input: u8, _down: bool) -> bool {
        false
    }
    fn set_switches(&mut self, _levels: u8) {}
}

pub trait SerialModel: Model {
    fn limits(&self) -> &'static SerialLimits;
    /// The answer, if a frame that starts with `command` is a read.
    fn reply(&mut self, command: u8) -> Option<Vec<u8>>;
    /// Acts on a frame that is not a read, or says what is wrong with it.
    fn execute(&mut self, frame: &[u8]) -> Result<(), Breach>;
}

/// What it takes to follow a real chip's traffic, of which the start may be missing.
pub trait Explained: SerialModel {
    /// Takes the state in which a chip most likely is: lit, and set up for this display. All its RAM holds `junk`.
    fn assume_running(&mut self, scan: Scan, junk: u8);
    /// Takes the state after a reset, with `junk` in whatever RAM that does not clear.
    fn take_reset(&mut self, junk: u8);
    /// Learns what it can from the real chip's answer to a read.
    fn take_answer(&mut self, _frame: &[u8], _answer: &[u8]) {}
    /// What a frame that it has yet to act on is for. A read has an `answer`.
    fn meaning(&self, frame: &[u8], answer: &[u8]) -> Meaning;
    /// How it scans its display, in words.
    fn mode(&self) -> String;
}

/// The size of a display, as its chip sees it.
#[derive(Clone, Copy)]
pub struct Scan {
    /// How many grids it has.
    pub grids: usize,
    /// How many lines of RAM it shows.
    pub lines: usize,
}

/// What a frame is for.
pub struct Meaning {
    /// The command, in words.
    pub words: String,
    /// What more there is to know of it.
    pub topic: Topic,
    /// Why a driver for this chip would hardly send it, though the chip takes it.
    pub doubt: Option<&'static str>,
}

/// The frames that matter beyond their words.
#[derive(PartialEq, Eq)]
pub enum Topic {
    /// It sets what [`Explained::mode`] tells.
    Mode,
    /// It switches the display on or off.
    Switch,
    /// It writes these character codes.
    Codes(Vec<u8>),
    /// The chip has answered that these keys are down, each as (KS, K).
    Keys(Vec<(u8, u8)>),
    /// None of those.
    Other,
}

impl Topic {
    pub(crate) fn saying(self, words: impl Into<String>) -> Meaning {
        Meaning { words: words.into(), topic: self, doubt: None }
    }
}
