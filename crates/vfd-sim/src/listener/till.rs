//! A till display's model that listens to a stream of bytes. It starts as the display is sold, and just powered.

use std::collections::BTreeMap;

use vfd_drivers::image::Lights;
use vfdd_text::printable;

use super::HeardFrame;
use crate::models::{Action, Model, Till, Topic};
use crate::report::{Finding, Report};
use crate::rules::{Nanos, Rule};

/// Characters are told together, up to a row of them and until the line has rested for this long.
const LONGEST_TEXT: usize = 20;
const REST_NS: Nanos = 20_000_000;

/// One display's view of a stream.
pub struct TillListener {
    till: Till,
    report: Report,
    /// When the command that is under way began.
    began: Nanos,
    text: Option<Text>,
}

/// Characters that have not been told yet.
struct Text {
    began: Nanos,
    bytes: Vec<u8>,
    letters: String,
    lights: Lights,
}

impl TillListener {
    /// `None` if the chip is no till display.
    pub fn new(chip: &str) -> Option<Self> {
        Some(Self { till: Till::named(chip)?, report: Report::default(), began: 0, text: None })
    }

    /// What the model lights.
    pub fn lights(&self) -> Lights {
        self.till.lights()
    }

    /// What has gone against the manual.
    pub fn findings(&self) -> BTreeMap<Rule, Finding> {
        self.report.findings(0)
    }

    /// Whether the stream has ended within a command.
    pub fn is_cut_off(&self) -> bool {
        self.till.is_waiting()
    }

    /// Takes the next byte. Returns the commands and texts that it completes, each with what is lit after it.
    pub fn step(&mut self, time: Nanos, byte: u8) -> Vec<(HeardFrame, Lights)> {
        let has_rested = time.saturating_sub(std::mem::replace(&mut self.report.now, time)) > REST_NS;
        let is_full = self.text.as_ref().is_some_and(|text| text.bytes.len() >= LONGEST_TEXT);
        let mut heard = Vec::from_iter(if has_rested || is_full { self.finish() } else { None });
        if !self.till.is_waiting() {
            self.began = time;
        }
        let Some(taken) = self.till.take(byte) else { return heard };
        self.report.check(taken.outcome);
        let mut words = taken.action.in_words();
        match taken.action {
            Action::Character(code) => {
                let (letter, lights) = (self.spell(&[code]), self.lights());
                let empty = Text { began: time, bytes: Vec::new(), letters: String::new(), lights: Lights::default() };
                let text = self.text.get_or_insert(empty);
                text.bytes.push(code);
                text.letters += &letter;
                text.lights = lights;
                return heard;
            }
            Action::WholeRow { text, .. } => words += &format!(": \"{}\"", self.spell(&text)),
            _ => {}
        }
        heard.extend(self.finish());
        heard.push((frame(self.began, taken.bytes, words), self.lights()));
        heard
    }

    /// Returns the characters that have not been told yet.
    pub fn finish(&mut self) -> Option<(HeardFrame, Lights)> {
        let text = self.text.take()?;
        Some((frame(text.began, text.bytes, format!("write: \"{}\"", text.letters)), text.lights))
    }

    fn spell(&self, codes: &[u8]) -> String {
        let spell = |code: &u8| match self.till.is_glyph(*code) {
            true => format!("{{glyph {code:02X}}}"),
            false => self.till.letter(*code).into(),
        };
        printable(&String::from_iter(codes.iter().map(spell)))
    }
}

fn frame(time: Nanos, bytes: Vec<u8>, words: String) -> HeardFrame {
    HeardFrame { time, bytes, answer: Vec::new(), meaning: Topic::Other.saying(words) }
}
