//! The questions of `vfdctl map`, and what follows from each answer.

use vfd_drivers::{Chip, Segments};
use vfdd_core::panel::{KeyPosition, Lane, Output, Panel};
use vfdd_core::picture::digit_art;

use super::findings::{Digit, Findings};
use super::parse_answer::{Lit, Parsed, digit_number, doubt, name, read_lit, words, yes_or_no};
use super::question::Question;

/// Why the interview cannot go on.
pub enum Pause {
    Ask(Question),
    /// Only the first `kept` answers make sense.
    Refuse {
        kept: usize,
        problem: String,
    },
}

pub type Step<T> = Result<T, Pause>;

pub struct Interview<'a> {
    pub chip: Chip,
    answers: &'a [String],
    used: usize,
    pub found: Findings,
}

/// What a search by halves is after.
#[derive(Clone, Copy)]
pub enum SearchTarget {
    /// Anything that has no name yet.
    Anything,
    /// An icon that has been taken for a segment.
    Icon,
}

impl<'a> Interview<'a> {
    pub fn new(chip: Chip, answers: &'a [String], found: Findings) -> Self {
        Self { chip, answers, used: 0, found }
    }

    /// `parse` gets the answer in lower case.
    pub fn ask<T>(&mut self, question: Question, parse: impl FnOnce(&str, &Findings) -> Parsed<T>) -> Step<T> {
        let answer = self.answers.get(self.used).ok_or(Pause::Ask(Question { grids: self.found.grids, ..question }))?;
        let value =
            parse(&answer.to_lowercase(), &self.found).map_err(|problem| Pause::Refuse { kept: self.used, problem })?;
        self.used += 1;
        Ok(value)
    }

    pub fn panel(&self) -> Step<Panel> {
        self.found.panel(self.chip).map_err(|error| Pause::Refuse {
            kept: self.used.saturating_sub(1),
            problem: format!("These answers make no panel ({error}). Type < to go back and change them."),
        })
    }

    pub fn outputs_of(&self, lane: Lane) -> Vec<Output> {
        match lane {
            Lane::Grid(_) => self.chip.outputs(self.found.grids).iter().map(|index| lane.output(index)).collect(),
            Lane::Segment(_) => (0..self.found.grids).map(|grid| lane.output(grid)).collect(),
        }
    }

    pub fn unsettled(&self, lane: Lane) -> Vec<Output> {
        self.outputs_of(lane).into_iter().filter(|output| !self.found.settled.contains(output)).collect()
    }

    /// Goes through the outputs of a lane with an unknown digit, and offers each map that it learns to the other digits.
    pub fn learn_digits(&mut self) -> Step<()> {
        for number in self.unknown_digits() {
            if self.unknown_digits().contains(&number) {
                let lane = self.found.digits[&number].lane;
                let mut learning = self.unknown_digits();
                learning.retain(|number| self.found.digits[number].lane == lane);
                self.identify_each(&self.unsettled(lane))?;
                learning.into_iter().try_for_each(|number| self.offer(number))?;
            }
        }
        Ok(())
    }

    fn unknown_digits(&self) -> Vec<usize> {
        self.found
            .digits
            .iter()
            .filter(|(_, digit)| !digit.dots && !digit.has_segments())
            .map(|(number, _)| *number)
            .collect()
    }

    /// Tries the map of digit `model` on all unknown digits at once.
    ///
    /// Pattern k lights the segments whose number has bit k set. Each segment thus has its own
    /// signature, and a digit that looks right in every pattern has the same map.
    fn offer(&mut self, model: usize) -> Step<()> {
        let Digit { lane: model_lane, ref wires, .. } = self.found.digits[&model];
        let wires = wires.iter().filter(|(segments, _)| segments.unmarked() != Segments::NONE);
        let map: Vec<(Segments, usize)> =
            wires.filter_map(|(segments, output)| Some((*segments, model_lane.place(*output)?))).collect();
        let on = |lane: Lane| map.iter().map(move |&(segments, place)| (segments, lane.output(place)));
        let mut candidates = self.unknown_digits();
        candidates.retain(|number| {
            !map.is_empty()
                && on(self.found.digits[number].lane).all(|(_, output)| !self.found.settled.contains(&output))
        });
        let patterns = usize::BITS - map.len().leading_zeros();
        for bit in 0..patterns {
            if candidates.is_empty() {
                break;
            }
            let pattern = |lane| {
                (1_usize..).zip(on(lane)).filter(move |(number, _)| number >> bit & 1 != 0).map(|(_, wire)| wire)
            };
            let listed = candidates.iter().map(usize::to_string).collect::<Vec<_>>().join(" ");
            let lit = candidates.iter().flat_map(|number| pattern(self.found.digits[number].lane));
            let question = Question {
                art: digit_art(
                    on(model_lane).map(|(segments, _)| segments).collect(),
                    pattern(model_lane).map(|(segments, _)| segments).collect(),
                ),
                ..Question::new(
                    format!("Trying the wiring of digit {model} on the others: pattern {} of {patterns}.", bit + 1),
                    format!(
                        "Which of the digits {listed} look exactly like this?\nEnter for all of them; their numbers; n for none."
                    ),
                    lit.map(|(_, output)| output).collect(),
                )
            };
            let matching = self.ask(question, |answer, _| match answer {
                "" | "y" | "yes" | "all" => Ok(candidates.clone()),
                "n" | "no" | "none" => Ok(Vec::new()),
                _ => words(answer).map(digit_number).collect(),
            })?;
            candidates.retain(|number| matching.contains(number));
        }
        for (_, digit) in self.found.digits.iter_mut().filter(|(number, _)| candidates.contains(number)) {
            // Two digits of one lane cannot both have these outputs, whatever was answered.
            digit.wires.extend(on(digit.lane).filter(|(_, output)| self.found.settled.insert(*output)));
        }
        Ok(())
    }

    /// Finds the few of `outputs` that light what is sought, by halves.
    pub fn search(&mut self, outputs: &[Output], target: SearchTarget) -> Step<()> {
        let [first, .., last] = outputs else { return self.identify_each(outputs) };
        let (topic, prompt) = match target {
            SearchTarget::Anything => ("Looking for icons and marks", "Is anything lit? Type y; Enter for no."),
            SearchTarget::Icon => ("Looking for that icon", "Is an icon lit? Type y; Enter for no."),
        };
        let topic = format!("{topic}: {} outputs are on, from {first} to {last}.", outputs.len());
        let any = self.ask(Question::new(topic, prompt, outputs.into()), |answer, _| yes_or_no(answer))?;
        match outputs.split_at(outputs.len() / 2) {
            _ if !any => Ok(()),
            _ if outputs.len() <= 6 => self.identify_each(outputs),
            (first, second) => self.search(first, target).and_then(|()| self.search(second, target)),
        }
    }

    pub fn identify_each(&mut self, outputs: &[Output]) -> Step<()> {
        outputs.iter().try_for_each(|output| self.identify(*output))
    }

    /// Asks what one output lights, in place of whatever it was said to.
    fn identify(&mut self, output: Output) -> Step<()> {
        self.found.forget(output);
        let is_here = |digit: &Digit| digit.lane.place(output).is_some();
        let here: Vec<usize> =
            self.found.digits.iter().filter(|(_, digit)| is_here(digit)).map(|(number, _)| *number).collect();
        let segments = match here[..] {
            [] => String::new(),
            [number] => format!("A segment of digit {number}, like f; "),
            [first, ..] => format!("A digit and its segment, like {first} f; "),
        };
        let prompt = format!("{output}: what is lit?\n{segments}icon NAME; spin NAME; Enter for nothing; ? for help.");
        let question =
            Question { legend: true, ..Question::new("Naming one output, which alone is on.", prompt, vec![output]) };
        // Only the newest answer is doubted. To refuse an earlier one, from a file, would lose all after it.
        let newest = self.answers.last().filter(|_| self.used + 1 == self.answers.len());
        let lit = self.ask(question, |answer, found| {
            let lit = read_lit(answer, &here, found)?;
            newest.and_then(|typed| doubt(typed, &lit, &here, found)).map_or(Ok(lit), Err)
        })?;
        match lit {
            Lit::Nothing => {}
            Lit::Segments(number, segments) => {
                let new = Digit::on(Lane::Grid(if let Output::Grid { grid, .. } = output { grid } else { 0 }));
                self.found.digits.entry(number).or_insert(new).wires.push((segments, output));
            }
            Lit::Icon(kind, name) => self.found.icons.entry((kind, name)).or_default().push(output),
        }
        self.found.settled.insert(output);
        Ok(())
    }

    /// Returns whether there may be more.
    pub fn learn_key(&mut self) -> Step<bool> {
        let question = |prompt: &str| Question::new("Naming the keys.", prompt, Vec::new());
        let press = question("Press a key on the panel. Enter here when there are no more.");
        let positions = KeyPosition::all(self.chip);
        let position = self.ask(Question { wants_press: true, ..press }, |answer, _| {
            let position = positions.into_iter().find(|position| position.to_string().eq_ignore_ascii_case(answer));
            if position.is_some() || answer.is_empty() {
                Ok(position)
            } else {
                Err("Press the key first; its name comes next.".into())
            }
        })?;
        let Some(position) = position else { return Ok(false) };
        let name = self.ask(question(&format!("That is {position}. What is it called?")), |answer, found| {
            let name = name(answer)?;
            let taken = found.keys.iter().find(|(other, taken)| **other != position && **taken == name);
            taken.map_or(Ok(name), |(other, _)| Err(format!("{other} has that name already.")))
        })?;
        self.found.keys.insert(position, name);
        Ok(true)
    }
}
