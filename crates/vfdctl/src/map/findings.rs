//! What the interview has found out, and the panel file that says it.

use std::collections::{BTreeMap, BTreeSet};

use vfd_drivers::image::Outputs;
use vfd_drivers::{Chip, Segments};
use vfdd_core::panel::{KeyPosition, Lane, Output, Panel};
use vfdd_text::toml_reader::{self, Document};

pub struct Digit {
    pub lane: Lane,
    pub dots: bool,
    pub wires: Vec<(Segments, Output)>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum IconKind {
    Still,
    Spinner,
}

#[derive(Default)]
pub struct Findings {
    pub grids: usize,
    /// By their number from the left.
    pub digits: BTreeMap<usize, Digit>,
    /// By their kind and their name.
    pub icons: BTreeMap<(IconKind, String), Vec<Output>>,
    pub keys: BTreeMap<KeyPosition, String>,
    /// The outputs that have been asked about, whatever they lit.
    pub settled: BTreeSet<Output>,
}

fn is_mark(segments: Segments) -> bool {
    segments == Segments::POINT || segments == Segments::COLON
}

/// Names hold only letters, digits and `+-_`, so quoting needs no escapes.
fn key(name: &str) -> String {
    if name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c)) {
        name.into()
    } else {
        format!("\"{name}\"")
    }
}

/// One output or a list. Within a cell, the SG outputs on its own `lane` are bare numbers.
fn outputs(outputs: &[Output], lane: Option<Lane>) -> String {
    let spell = |output: &Output| match lane.and_then(|lane| lane.place(*output)) {
        Some(place) if place < Outputs::AD1 => (place + 1).to_string(),
        _ => format!("\"{output}\""),
    };
    match outputs {
        [output] => spell(output),
        _ => format!("[{}]", outputs.iter().map(spell).collect::<Vec<_>>().join(", ")),
    }
}

impl Digit {
    pub fn on(lane: Lane) -> Self {
        Self { lane, dots: false, wires: Vec::new() }
    }

    pub fn has_segments(&self) -> bool {
        self.wires.iter().any(|(segments, _)| segments.unmarked() != Segments::NONE)
    }

    pub fn shows_text(&self) -> bool {
        self.dots || self.has_segments()
    }

    /// The `name = output` entries of the wires whose segments are wanted.
    fn entries(&self, is_wanted: impl Fn(Segments) -> bool) -> Vec<String> {
        let mut wires = BTreeMap::<Segments, Vec<Output>>::new();
        for (segments, output) in self.wires.iter().filter(|(segments, _)| is_wanted(*segments)) {
            wires.entry(*segments).or_default().push(*output);
        }
        wires
            .iter()
            .map(|(segments, lit)| format!("{} = {}", key(&segments.to_string()), outputs(lit, Some(self.lane))))
            .collect()
    }
}

impl Findings {
    /// Takes back whatever an output was said to light.
    pub fn forget(&mut self, output: Output) {
        for digit in self.digits.values_mut() {
            digit.wires.retain(|(_, wired)| *wired != output);
        }
        self.icons.retain(|_, parts| {
            parts.retain(|part| *part != output);
            !parts.is_empty()
        });
    }

    /// The outputs of every digit's segments and marks.
    pub fn wired_outputs(&self) -> Vec<Output> {
        self.digits.values().flat_map(|digit| &digit.wires).map(|(_, output)| *output).collect()
    }

    /// The outputs that were said to light a segment that another lights too.
    pub fn segments_named_twice(&self) -> Vec<Output> {
        let mut twins = Vec::new();
        for digit in self.digits.values() {
            let count =
                |segments: Segments| digit.wires.iter().filter(|(other, _)| other.meets(segments.unmarked())).count();
            twins.extend(digit.wires.iter().filter(|(segments, _)| count(*segments) > 1).map(|(_, output)| *output));
        }
        twins
    }

    /// Gives two digits each other's number.
    pub fn swap(&mut self, first: usize, second: usize) {
        let digits = [(second, self.digits.remove(&first)), (first, self.digits.remove(&second))];
        self.digits.extend(digits.into_iter().filter_map(|(number, digit)| Some((number, digit?))));
    }

    /// Numbers the digits from the other end.
    pub fn reverse(&mut self) {
        let numbers: Vec<usize> = self.digits.keys().copied().collect();
        self.digits = numbers.into_iter().zip(std::mem::take(&mut self.digits).into_values().rev()).collect();
    }

    /// The panel as the daemon would read it from the file.
    pub fn panel(&self, chip: Chip) -> toml_reader::Result<Panel> {
        Panel::read(&Document::new("the panel", self.panel_file(chip)), chip)
    }

    /// A remark on each digit that lacks a segment of the figure 8, which may be a slip.
    pub fn doubts(&self) -> impl Iterator<Item = String> {
        self.digits.iter().filter(|(_, digit)| !digit.dots).filter_map(|(number, digit)| {
            let eight = Segments::named("a+b+c+d+e+f+g")?;
            let missing = eight.without(digit.wires.iter().map(|(segments, _)| *segments).collect());
            (missing != Segments::NONE)
                .then(|| format!("Digit {number} has no {missing}. If the display has, mend the file."))
        })
    }

    pub fn panel_file(&self, chip: Chip) -> String {
        let digits: Vec<&Digit> = self.digits.values().filter(|digit| digit.shows_text()).collect();
        let mut maps: Vec<String> = Vec::new();
        let map_of = |digit: &Digit| format!("{{ {} }}", digit.entries(|segments| !is_mark(segments)).join(", "));
        for map in digits.iter().filter(|digit| !digit.dots).map(|digit| map_of(digit)) {
            if !maps.contains(&map) {
                maps.push(map);
            }
        }
        // The first map is the default, unless a cell of dots needs there to be none.
        let defaults = usize::from(digits.iter().all(|digit| !digit.dots)).min(maps.len());
        let mut lines =
            vec![format!("# A display on a {chip}, as mapped with `vfdctl map`."), format!("grids = {}", self.grids)];
        lines.extend(maps[..defaults].iter().map(|map| format!("strokes = {map}")));
        lines.push("cells = [".into());
        for digit in &digits {
            let map = maps.iter().position(|map| !digit.dots && *map == map_of(digit)).filter(|at| *at >= defaults);
            let details: String = map
                .map(|at| format!("strokes = \"map{}\"", at + 1))
                .into_iter()
                .chain(digit.entries(is_mark))
                .map(|entry| format!(", {entry}"))
                .collect();
            lines.push(match digit.lane {
                Lane::Grid(grid) if details.is_empty() => format!("  {},", grid + 1),
                lane => format!("  {{ {lane}{details} }},"),
            });
        }
        lines.push("]".into());

        let icons = |wanted: IconKind| {
            let icons = self.icons.iter().filter(move |((kind, _), _)| *kind == wanted);
            icons.map(|((_, name), lit)| format!("{} = {}", key(name), outputs(lit, None))).collect()
        };
        let sections: [(&str, Vec<String>); 4] = [
            ("maps", (1..).zip(&maps).skip(defaults).map(|(number, map)| format!("map{number} = {map}")).collect()),
            ("icons", icons(IconKind::Still)),
            ("spinners", icons(IconKind::Spinner)),
            ("keys", self.keys.iter().map(|(position, name)| format!("{position} = \"{name}\"")).collect()),
        ];
        for (heading, entries) in sections.into_iter().filter(|(_, entries)| !entries.is_empty()) {
            lines.push(format!("\n[{heading}]"));
            lines.extend(entries);
        }
        lines.join("\n") + "\n"
    }
}
