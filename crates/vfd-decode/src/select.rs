//! Finding out whether a capture's chip select is active high, which no chip's here is.
//!
//! A clock that runs while the select is high proves nothing, since other devices may share the bus. But then
//! the clock also runs whenever the select is low.

use vfd_sim::listener::{Sample, Signal, Signals};

/// Counts the times for which the select is low or high, by whether a transfer falls into them.
pub struct SelectWatch {
    /// The clock or the strobe.
    clock: Signal,
    edges_of_a_transfer: u64,
    last: Option<Signals>,
    /// The clock's rising edges since the select changed.
    edges: u64,
    busy_while_high: u64,
    busy_while_low: u64,
    idle_while_low: u64,
}

impl SelectWatch {
    /// For a capture that has these signals.
    pub fn new(wired: Signals) -> Self {
        Self {
            clock: [Signal::E, Signal::Wr].into_iter().find(|strobe| wired.has(*strobe)).unwrap_or(Signal::Clk),
            edges_of_a_transfer: if wired.are_parallel() { 1 } else { 8 },
            last: None,
            edges: 0,
            busy_while_high: 0,
            busy_while_low: 0,
            idle_while_low: 0,
        }
    }

    pub fn step(&mut self, Sample { high, .. }: Sample) {
        let Some(before) = self.last.replace(high) else { return };
        if before.has(Signal::Cs) != high.has(Signal::Cs) {
            self.count(before);
        }
        self.edges += u64::from(high.has(self.clock) && !before.has(self.clock));
    }

    /// Ends a time for which the select has been as in `high`.
    fn count(&mut self, high: Signals) {
        let is_busy = std::mem::take(&mut self.edges) >= self.edges_of_a_transfer;
        match (high.has(Signal::Cs), is_busy) {
            (true, true) => self.busy_while_high += 1,
            (true, false) => {}
            (false, true) => self.busy_while_low += 1,
            (false, false) => self.idle_while_low += 1,
        }
    }

    /// At the end of the capture: whether the transfers come while the select is high, but for some strays.
    pub fn looks_active_high(mut self) -> bool {
        if let Some(last) = self.last {
            self.count(last);
        }
        self.busy_while_high > self.busy_while_low && self.idle_while_low > self.busy_while_low
    }
}
