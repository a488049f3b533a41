//! Finding out whether a capture of a 4-bit bus starts in the middle of a byte.
//!
//! A real chip knows, and nothing on the wires says so. But RS and R/W change only between bytes, so
//! the samples are held back until one of them does, and the strobes up to there are counted.

use super::signals::{Sample, Signal, Signals};

/// After this many samples with no such change, the first strobe is taken to start a byte.
const MOST_HELD: usize = 50_000;

struct Strobe {
    /// The index of the sample that ends it.
    end: usize,
    /// RS, and whether it reads.
    register: (bool, bool),
    nibble: u8,
}

/// Holds back the start of a capture, and leaves out half a byte if it starts with one.
pub struct Aligner {
    wired: Signals,
    /// `None` once they have been let go.
    held: Option<Vec<Sample>>,
    strobes: Vec<Strobe>,
    /// Whether a strobe has been seen to begin.
    has_begun: bool,
    has_skipped: bool,
}

/// Whether a chip on four bits is between two bytes after these strobes. They may set it to eight and back.
fn ends_in_step(strobes: &[Strobe]) -> bool {
    let (mut four_bits, mut first_half) = (true, None);
    for strobe in strobes {
        let high = if four_bits { first_half.take() } else { Some(strobe.nibble) };
        match high {
            None => first_half = Some(strobe.nibble),
            Some(function @ (2 | 3)) if strobe.register == (false, false) => four_bits = function == 2,
            Some(_) => {}
        }
    }
    four_bits && first_half.is_none()
}

impl Aligner {
    /// For a capture that has these signals. Any bus but a 4-bit one passes straight through.
    pub fn new(wired: Signals) -> Self {
        Self {
            wired,
            held: wired.are_four_bits().then(Vec::new),
            strobes: Vec::new(),
            has_begun: false,
            has_skipped: false,
        }
    }

    /// While a strobe is active, whether it is a read.
    fn strobe(&self, high: Signals) -> Option<bool> {
        let is_low = |signal| self.wired.has(signal) && !high.has(signal);
        let is_active = high.has(Signal::E) || is_low(Signal::Wr) || is_low(Signal::Rd);
        (is_active && !high.has(Signal::Cs)).then(|| high.has(Signal::Rw) || is_low(Signal::Rd))
    }

    /// Takes a sample, and gives `pass` those that may go on.
    pub fn push(&mut self, sample: Sample, mut pass: impl FnMut(Sample)) {
        let Some(mut held) = self.held.take() else { return pass(sample) };
        if let Some(last) = held.last() {
            match (self.strobe(last.high), self.strobe(sample.high)) {
                (None, Some(_)) => self.has_begun = true,
                (Some(is_read), None) if self.has_begun => {
                    let nibble =
                        (4..8).rev().fold(0, |bits, bit| bits << 1 | u8::from(last.high.has(Signal::Data(bit))));
                    self.strobes.push(Strobe {
                        end: held.len(),
                        register: (last.high.has(Signal::Rs), is_read),
                        nibble,
                    });
                }
                _ => {}
            }
        }
        held.push(sample);
        match &self.strobes[..] {
            [run @ .., last] if run.first().is_some_and(|first| first.register != last.register) => {
                self.has_skipped = !ends_in_step(run) && ends_in_step(&run[1..]);
                held.drain(if self.has_skipped { run[0].end } else { 0 }..).for_each(pass);
            }
            _ if held.len() >= MOST_HELD => held.into_iter().for_each(pass),
            _ => self.held = Some(held),
        }
    }

    /// Whether it has left out half a byte.
    pub fn has_skipped(&self) -> bool {
        self.has_skipped
    }

    /// Gives `pass` what is still held at the end of the capture.
    pub fn finish(self, pass: impl FnMut(Sample)) {
        self.held.into_iter().flatten().for_each(pass);
    }
}
