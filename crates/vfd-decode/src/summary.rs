//! What a whole capture comes to.

use std::collections::{BTreeMap, BTreeSet};

use vfd_drivers::description::Cells;
use vfd_drivers::image::{Character, Lights, Outputs};
use vfd_sim::listener::Listener;
use vfd_sim::{Breach, Finding, Rule, Topic};
use vfdd_text::{counted, printable};

use super::reader::{DisplayReader, UNKNOWN, View};
use super::{Error, Pins, Played};
use crate::capture::Resolution;

#[derive(Default)]
pub struct Summary {
    has_mode: bool,
    has_switch: bool,
    has_unknown: bool,
    has_text: bool,
    /// From 0: the grids that have lit anything, and the outputs that have been lit one by one.
    grids: BTreeSet<usize>,
    outputs: Outputs,
    /// `None` unless the chip has answered a read of its keys.
    keys: Option<BTreeSet<String>>,
}

/// A value in the largest unit that it reaches. Each unit is a thousand of the one before.
fn scaled(value: f64, units: [&str; 4]) -> String {
    let sizes = [1.0, 1e3, 1e6, 1e9];
    let unit = sizes.iter().rposition(|size| value >= *size).unwrap_or(0);
    format!("{} {}", (value / sizes[unit] * 1000.0).round() / 1000.0, units[unit])
}

/// A time with the unit that suits it.
pub fn duration(ns: f64) -> String {
    scaled(ns, ["ns", "µs", "ms", "s"])
}

fn rate(hz: f64) -> String {
    scaled(hz, ["Hz", "kHz", "MHz", "GHz"])
}

pub fn times(count: u64) -> String {
    if count == 1 { "once".into() } else { format!("{count} times") }
}

/// Numbers from 0 as names from 1, such as `G1-G4, G7`.
fn ranges(prefix: &str, numbers: impl Iterator<Item = usize>) -> Vec<String> {
    let numbers: Vec<usize> = numbers.collect();
    let range = |run: &[usize]| match run {
        [first, .., last] => format!("{prefix}{}-{prefix}{}", first + 1, last + 1),
        _ => format!("{prefix}{}", run[0] + 1),
    };
    numbers.chunk_by(|a, b| a + 1 == *b).map(range).collect()
}

fn or_none(names: Vec<String>) -> String {
    if names.is_empty() { "none".into() } else { printable(&names.join(", ")) }
}

/// Its count and worst case on one line, and what to change on the next.
fn describe(rule: Rule, Finding { count, worst, at }: &Finding, start: f64) -> [String; 2] {
    let (name, count, at) = (rule.name(), times(*count), start + *at as f64 / 1e9);
    let what = match worst {
        Breach::Wrong(_, what) => format!("  {name}, {count}; first at {at:.6} s: {what}"),
        Breach::Short { passed, least, .. } => {
            let (passed, least) = (duration(*passed as f64), duration(*least as f64));
            format!("  {name} is too short, {count}; at worst {passed} at {at:.6} s, and must be {least}")
        }
    };
    [what, format!("    To mend it, {}.", rule.remedy())]
}

pub fn describe_findings(findings: &BTreeMap<Rule, Finding>, start: f64) -> Vec<String> {
    let mut lines = vec![if findings.is_empty() { "No violations." } else { "Violations" }.into()];
    lines.extend(findings.iter().flat_map(|(rule, finding)| describe(*rule, finding, start)));
    lines
}

impl Summary {
    pub fn note_frame(&mut self, topic: &Topic, reader: &DisplayReader) {
        self.has_mode |= *topic == Topic::Mode;
        self.has_switch |= *topic == Topic::Switch;
        self.has_text |= matches!(topic, Topic::Codes(codes) if codes.iter().any(|code| !reader.is_blank(*code)));
    }

    pub fn note_keys(&mut self, keys: &[String]) {
        self.keys.get_or_insert_default().extend(keys.iter().cloned());
    }

    pub fn note_view(&mut self, view: &View) {
        self.has_unknown |= view.lines.iter().any(|line| line.contains(UNKNOWN));
    }

    pub fn note_lights(&mut self, [lights, twin]: &[Lights; 2], reader: &DisplayReader) {
        for (grid, (own, other)) in lights.outputs.iter().zip(&twin.outputs).enumerate() {
            let lit = own.0 & other.0;
            self.outputs.0 |= lit;
            self.grids.extend((lit != 0).then_some(grid));
        }
        for (own, other) in lights.characters.iter().zip(&twin.characters) {
            let is_blank = |cell: Character| matches!(cell, Character::Rom(code) if reader.is_blank(code));
            let is_written = |grid: &usize| own.get(*grid) == other.get(*grid) && !is_blank(own[*grid]);
            self.grids.extend((0..own.len()).filter(is_written));
        }
    }

    pub fn text(
        &self,
        reader: &DisplayReader,
        pins: &Pins,
        listener: &Listener,
        played: &Played,
        start: f64,
    ) -> String {
        let extent = played.extent;
        let sampled = match extent.resolution {
            Resolution::Stated { hz } => format!("sampled at {}", rate(hz)),
            Resolution::Inferred { .. } => "with no stated sample rate".into(),
        };
        let slack = extent.resolution.sample_ns();
        let has_one_mode = matches!(&reader.chip.cells, Cells::Segments(segments) if !segments.has_choice_of_mode());
        let assumed = if self.has_mode || has_one_mode { "" } else { "; assumed, since the capture does not set it" };
        let mut lines = vec![
            "Summary".into(),
            format!("  capture   {}, {sampled}, on {pins}", duration(extent.length as f64)),
            format!("  chip      {}, which took {}", reader.chip, counted(listener.frames(), "frame")),
            format!("  mode      {}{assumed}", listener.mode()),
            format!("  grids     {}", or_none(ranges("G", self.grids.iter().copied()))),
        ];
        if reader.chip.dots().is_none() || self.outputs.0 != 0 {
            let segments = ranges("SG", self.outputs.iter().filter(|index| *index < Outputs::AD1));
            let symbols = ranges("AD", self.outputs.iter().filter_map(|index| index.checked_sub(Outputs::AD1)));
            lines.push(format!("  outputs   {}", or_none([segments, symbols].concat())));
        }
        if let Some(keys) = &self.keys {
            lines.push(format!("  keys      {}", or_none(keys.iter().cloned().collect())));
        }
        lines.extend(played.skipped.iter().map(|note| format!("  {note}")));
        let mut findings = listener.findings(extent.resolution.slack_ns());
        let notes = [
            (!self.has_switch, "The capture does not switch the display on or off, so it is taken to be on.".into()),
            (
                self.has_text && self.grids.is_empty(),
                "Text is written but never shows: the display is off, or the capture starts after the address was set."
                    .into(),
            ),
            (self.has_unknown, format!("{UNKNOWN} is unknown: RAM that the capture had not written.")),
            (findings.remove(&Rule::ClockIdlesLow).is_some(), "The clock idles low. The chip takes that too.".into()),
            (
                true,
                format!(
                    "Times are known only to {}, so one counts as too short only if it is by more than that.",
                    duration(slack)
                ),
            ),
        ];
        lines.extend(notes.into_iter().filter(|(holds, _)| *holds).map(|(_, note)| format!("  {note}")));
        lines.extend(listener.doubts().keys().map(|doubt| format!("  This may be the wrong chip: {doubt}.")));
        lines.extend(describe_findings(&findings, start));
        if let Some(channel) = &played.active_high_select {
            lines.push(format!("Trust none of this: {}.", Error::SelectActiveHigh(channel.clone())));
        } else if listener.is_garbled() {
            lines.push(format!("Trust none of this: {}.", Error::Garbled(pins.to_string())));
        }
        lines.join("\n")
    }
}
