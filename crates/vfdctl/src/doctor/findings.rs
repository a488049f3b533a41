//! The outcome of each check, as a line.

use std::fmt::Display;

use vfdd_text::printable;

use crate::error::{Result, print_line};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Ok,
    /// It works, but may not do what is wanted.
    Warn,
    Fail,
    /// It cannot be checked, or need not be.
    Skip,
}

struct Finding {
    verdict: Verdict,
    topic: &'static str,
    text: String,
}

#[derive(Default)]
pub struct Findings(Vec<Finding>);

impl Findings {
    /// Adds a line, unless two displays have led to the same one.
    pub fn add(&mut self, verdict: Verdict, topic: &'static str, text: impl Display) {
        let text = printable(&text.to_string());
        if !self.0.iter().any(|other| other.topic == topic && other.text == text) {
            self.0.push(Finding { verdict, topic, text });
        }
    }

    /// Adds a line for a topic that has none yet.
    pub fn otherwise(&mut self, verdict: Verdict, topic: &'static str, text: impl Display) {
        if !self.0.iter().any(|other| other.topic == topic) {
            self.add(verdict, topic, text);
        }
    }

    pub fn failures(&self) -> usize {
        self.0.iter().filter(|finding| finding.verdict == Verdict::Fail).count()
    }

    pub fn print(&self) -> Result<()> {
        for Finding { verdict, topic, text } in &self.0 {
            let word = match verdict {
                Verdict::Ok => "ok",
                Verdict::Warn => "warn",
                Verdict::Fail => "FAIL",
                Verdict::Skip => "skip",
            };
            print_line(format_args!("{word:4}  {topic}: {text}"))?;
        }
        Ok(())
    }
}
