//! Virtual time, and what went against the datasheets in it.

use std::fmt::Display;

/// Nanoseconds of virtual time.
pub type Nanos = u64;

const KEPT: usize = 100;

#[derive(Default)]
pub struct Report {
    pub now: Nanos,
    /// The first hundred.
    pub violations: Vec<String>,
}

impl Report {
    pub fn violation(&mut self, what: impl Display) {
        if self.violations.len() < KEPT {
            self.violations.push(format!("at {} ns: {what}", self.now));
        }
    }

    /// Checks that `least` has passed `since` an event, if there has been one.
    pub fn at_least(&mut self, what: &str, since: Option<Nanos>, least: Nanos) {
        if let Some(passed) = since.map(|since| self.now - since).filter(|passed| *passed < least) {
            self.violation(format_args!("{what} was {passed} ns, and must be at least {least} ns"));
        }
    }
}
