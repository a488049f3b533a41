//! Finding out what is skipped because it began before the capture did.

use vfd_sim::listener::{Sample, Signal, Signals};

/// A clock that rises once may only be taking its idle level after power-on.
const LEAST_EDGES_OF_A_FRAME: u64 = 2;

/// Follows the transfer that is under way in the first sample, if one is.
pub struct StartWatch {
    wired: Signals,
    last: Option<Signals>,
    has_ended: bool,
    clock_edges: u64,
    has_strobe: bool,
}

impl StartWatch {
    /// For a capture that has these signals.
    pub fn new(wired: Signals) -> Self {
        Self { wired, last: None, has_ended: false, clock_edges: 0, has_strobe: false }
    }

    pub fn step(&mut self, Sample { high, .. }: Sample) {
        if self.has_ended || high.has(Signal::Cs) {
            self.has_ended = true;
        } else if self.wired.are_parallel() {
            self.has_strobe = high.has(Signal::E) || self.wired.has(Signal::Wr) && !high.has(Signal::Wr);
            self.has_ended = true;
        } else if let Some(before) = self.last.replace(high) {
            self.clock_edges += u64::from(high.has(Signal::Clk) && !before.has(Signal::Clk));
        }
    }

    /// What is skipped and why, as a sentence. `select` is the name of the select's channel.
    pub fn note(&self, select: &str) -> Option<String> {
        if self.has_strobe {
            return Some("The first strobe is skipped, since it is under way when the capture starts.".into());
        }
        (self.clock_edges >= LEAST_EDGES_OF_A_FRAME).then(|| {
            format!(
                "The first frame is skipped, since {select} is already low when the capture starts. \
                 If it is low from power-on, the chip may lose that frame too."
            )
        })
    }
}
