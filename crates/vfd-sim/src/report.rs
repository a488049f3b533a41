//! Virtual time, and what went against the datasheets in it.

use std::collections::BTreeMap;

use super::rules::{Breach, Nanos, Rule};

const KEPT: usize = 100;

#[derive(Default)]
pub struct Report {
    pub now: Nanos,
    /// The first hundred, in words.
    pub violations: Vec<String>,
    /// All of them, by their rule and, for a time, by about how long it was.
    tallies: BTreeMap<(Rule, Nanos), Finding>,
}

/// Every breach of one rule.
#[derive(Clone, Debug)]
pub struct Finding {
    /// How many there were.
    pub count: u64,
    /// The shortest time, or else the first case.
    pub worst: Breach,
    /// When that was.
    pub at: Nanos,
}

/// Rounds up to three figures, so that a rule has a few thousand tallies at most.
fn roughly(time: Nanos) -> Nanos {
    time.next_multiple_of(10_u64.pow(time.max(1).ilog10().saturating_sub(2)))
}

impl Report {
    pub fn breach(&mut self, breach: Breach) {
        if self.violations.len() < KEPT {
            let what = match &breach {
                Breach::Wrong(_, what) => what.clone(),
                Breach::Short { rule, passed, least } => {
                    format!("{} was {passed} ns, and must be at least {least} ns", rule.name())
                }
            };
            self.violations.push(format!("at {} ns: {what}", self.now));
        }
        let key = match breach {
            Breach::Wrong(rule, _) => (rule, 0),
            Breach::Short { rule, passed, .. } => (rule, roughly(passed)),
        };
        self.tallies.entry(key).or_insert(Finding { count: 0, worst: breach, at: self.now }).count += 1;
    }

    /// Notes the breach that a model has found, if it has.
    pub fn check(&mut self, outcome: Result<(), Breach>) {
        if let Err(breach) = outcome {
            self.breach(breach);
        }
    }

    /// What went against each rule, where the time between two events may have been `slack` longer than it seemed.
    pub fn findings(&self, slack: Nanos) -> BTreeMap<Rule, Finding> {
        let mut findings = BTreeMap::new();
        // From the shortest time, so that the first to be kept is the worst.
        for ((rule, longest), tally) in &self.tallies {
            let is_proven = match tally.worst {
                Breach::Wrong(..) => true,
                Breach::Short { least, .. } => longest.saturating_add(slack) <= least,
            };
            if is_proven {
                findings.entry(*rule).or_insert(Finding { count: 0, ..tally.clone() }).count += tally.count;
            }
        }
        findings
    }

    /// Checks that `least` has passed `since` an event, if there has been one.
    pub fn at_least(&mut self, rule: Rule, since: Option<Nanos>, least: Nanos) {
        if let Some(passed) = since.map(|since| self.now - since).filter(|passed| *passed < least) {
            self.breach(Breach::Short { rule, passed, least });
        }
    }
}
