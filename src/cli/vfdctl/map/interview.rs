//! The questions of `vfdctl map`, and what follows from each answer.

use std::collections::BTreeSet;

use super::findings::{Digit, Findings};
use crate::chip::Chip;
use crate::glass::{Outputs, Strokes};
use crate::panel::{KeyPosition, Output};
use crate::picture::digit_art;
use crate::text::quoted;

const LABELLED_DIGITS: [&str; 7] = [
    " ━━a━━        ━━━━━━a━━━━━━     With 16 strokes, a is a1 a2",
    "┃     ┃      ┃ ╲    ┃    ╱ ┃    and d is d1 d2.",
    "f     b      f  ul  uc ur  b",
    " ━━g━━        ━g1━ ctr ━g2━     point and colon are the",
    "e     c      e  ll  lc lr  c    marks after a digit.",
    "┃     ┃      ┃ ╱    ┃    ╲ ┃",
    " ━━d━━        ━━━━━━d━━━━━━",
];

/// What is being mapped.
#[derive(Clone, Copy)]
pub struct Subject {
    pub chip: Chip,
    pub grids: Option<usize>,
    pub keypad: bool,
}

#[derive(Default)]
pub struct Question {
    pub art: Vec<String>,
    pub prompt: String,
    /// How many grids to scan meanwhile, and what to light.
    pub grids: usize,
    pub lit: Vec<Output>,
    /// Whether the position of a key that is pressed is an answer.
    pub wants_press: bool,
}

/// Why the interview cannot go on.
pub enum Pause {
    Ask(Question),
    /// Only the first `kept` answers make sense.
    Refuse {
        kept: usize,
        problem: String,
    },
}

type Step<T> = Result<T, Pause>;
type Parsed<T> = Result<T, String>;

/// What one output lights.
enum Lit {
    Nothing,
    Strokes(usize, Strokes),
    /// Whether it spins, and its name.
    Icon(bool, String),
}

struct Interview<'a> {
    chip: Chip,
    answers: &'a [String],
    used: usize,
    found: Findings,
}

/// Goes through the interview as far as `answers` reach.
pub fn interview(subject: Subject, answers: &[String]) -> Step<Findings> {
    let found = Findings { grids: subject.grids.unwrap_or(subject.chip.max_grids()), ..Findings::default() };
    let mut interview = Interview { chip: subject.chip, answers, used: 0, found };
    let icon_grids = interview.survey_grids(subject.grids.is_none())?;
    interview.learn_digits()?;
    for grid in 0..interview.found.grids {
        let rest = interview.unsettled(grid);
        if icon_grids.contains(&grid) { interview.identify_each(&rest)? } else { interview.search(&rest)? }
    }
    let leds = if subject.chip == Chip::Pt6302 { 0 } else { subject.chip.ports().len() };
    interview.search(&(0..leds).map(Output::Led).collect::<Vec<_>>())?;
    while subject.keypad && interview.learn_key()? {}
    Ok(interview.found)
}

fn words(answer: &str) -> impl Iterator<Item = &str> {
    answer.split([' ', ',', '\t']).filter(|word| !word.is_empty())
}

fn digit_number(word: &str) -> Parsed<usize> {
    word.parse()
        .ok()
        .filter(|number| (1..=99).contains(number))
        .ok_or_else(|| format!("{} is not the number of a digit.", quoted(word)))
}

fn name(answer: &str) -> Parsed<String> {
    let name = words(answer).collect::<Vec<_>>().join("-");
    let fit = !name.is_empty() && name.len() <= 64 && name.chars().all(|c| c.is_alphanumeric() || "+-_".contains(c));
    if fit {
        Ok(name)
    } else {
        Err(format!("{} will not do as a name; use letters, digits and + - _.", quoted(answer)))
    }
}

impl Interview<'_> {
    fn ask<T>(&mut self, question: Question, parse: impl FnOnce(&str, &Findings) -> Parsed<T>) -> Step<T> {
        let answer = self.answers.get(self.used).ok_or(Pause::Ask(Question { grids: self.found.grids, ..question }))?;
        let value =
            parse(&answer.to_lowercase(), &self.found).map_err(|problem| Pause::Refuse { kept: self.used, problem })?;
        self.used += 1;
        Ok(value)
    }

    fn unsettled(&self, grid: usize) -> Vec<Output> {
        let symbols = if self.chip == Chip::Pt6302 { 2 } else { 0 };
        let outputs = (0..self.chip.segments(self.found.grids) + symbols).map(|index| Output::Grid { grid, index });
        outputs.filter(|output| !self.found.settled.contains(output)).collect()
    }

    /// Finds the digits of each grid, and returns the grids whose outputs are best asked about one by one.
    ///
    /// Unless the user knows better, this is done in the mode with the most grids. In any other, a
    /// pin that the glass uses as a grid might be driven as a segment, and light the wrong digit.
    fn survey_grids(&mut self, shrink: bool) -> Step<BTreeSet<usize>> {
        let (mut icon_grids, dots_possible, mut last_lit) = (BTreeSet::new(), self.chip == Chip::Pt6302, None);
        let hint = if dots_possible { " m3 if digit 3 is a matrix of dots;\n" } else { " " };
        for grid in 0..self.found.grids {
            let prompt = format!(
                "Grid {}: which digits have anything lit? Count all digits from the left.\n\
                 Type 3, or 3 4;{hint}i if only icons are lit; Enter if nothing is.",
                grid + 1
            );
            let (icons, digits) =
                self.ask(Question { prompt, lit: self.unsettled(grid), ..Question::default() }, |answer, _| {
                    let digit = |word: &str| match word.strip_prefix('m').filter(|_| dots_possible) {
                        Some(number) => digit_number(number).map(|number| (number, true)),
                        None => digit_number(word).map(|number| (number, false)),
                    };
                    Ok((
                        answer == "i",
                        words(answer).filter(|word| *word != "i").map(digit).collect::<Parsed<Vec<_>>>()?,
                    ))
                })?;
            // A digit that has turned up on an earlier grid has more of its strokes here.
            if icons || digits.iter().any(|(number, _)| self.found.digits.contains_key(number)) {
                icon_grids.insert(grid);
            }
            if icons || !digits.is_empty() {
                last_lit = Some(grid);
            }
            for (number, dots) in digits {
                self.found.digits.entry(number).or_insert(Digit { grid, dots, wires: Vec::new() });
                self.found.settled.extend((0..Outputs::AD1).filter(|_| dots).map(|index| Output::Grid { grid, index }));
            }
        }
        let Some(last_lit) = last_lit.filter(|_| !self.found.digits.is_empty()) else {
            let problem = "No digit lit. Check the wiring and the supplies with `vfdctl test`. Starting again.".into();
            return Err(Pause::Refuse { kept: 0, problem });
        };
        if shrink {
            self.found.grids = last_lit + 1;
        }
        Ok(icon_grids)
    }

    /// Goes through the outputs of a grid with an unknown digit, and offers each map that it learns to the other digits.
    fn learn_digits(&mut self) -> Step<()> {
        for number in self.unknown_digits() {
            if self.unknown_digits().contains(&number) {
                let grid = self.found.digits[&number].grid;
                let learning = self
                    .unknown_digits()
                    .into_iter()
                    .filter(|number| self.found.digits[number].grid == grid)
                    .collect::<Vec<_>>();
                self.identify_each(&self.unsettled(grid))?;
                learning.into_iter().try_for_each(|number| self.offer(number))?;
            }
        }
        Ok(())
    }

    fn unknown_digits(&self) -> Vec<usize> {
        self.found
            .digits
            .iter()
            .filter(|(_, digit)| !digit.dots && !digit.has_strokes())
            .map(|(number, _)| *number)
            .collect()
    }

    /// Tries the map of digit `model` on all unknown digits at once.
    ///
    /// Pattern k lights the strokes whose number has bit k set. Each stroke thus has its own
    /// signature, and a digit that looks right in every pattern has the same map.
    fn offer(&mut self, model: usize) -> Step<()> {
        let wires = self.found.digits[&model].wires.iter().filter(|(strokes, _)| strokes.unmarked() != Strokes::NONE);
        let map: Vec<(Strokes, usize)> = wires
            .filter_map(
                |(strokes, output)| {
                    if let Output::Grid { index, .. } = output { Some((*strokes, *index)) } else { None }
                },
            )
            .collect();
        let on = |grid| map.iter().map(move |&(strokes, index)| (strokes, Output::Grid { grid, index }));
        let mut candidates = self.unknown_digits();
        candidates.retain(|number| {
            !map.is_empty()
                && on(self.found.digits[number].grid).all(|(_, output)| !self.found.settled.contains(&output))
        });
        for bit in 0..usize::BITS - map.len().leading_zeros() {
            if candidates.is_empty() {
                break;
            }
            let pattern = |grid| {
                (1_usize..).zip(on(grid)).filter(move |(number, _)| number >> bit & 1 != 0).map(|(_, wire)| wire)
            };
            let listed = candidates.iter().map(usize::to_string).collect::<Vec<_>>().join(" ");
            let question = Question {
                art: digit_art(
                    on(0).map(|(strokes, _)| strokes).collect(),
                    pattern(0).map(|(strokes, _)| strokes).collect(),
                ),
                prompt: format!(
                    "Which of the digits {listed} look exactly like this?\nEnter for all of them; their numbers; n for none."
                ),
                lit: candidates
                    .iter()
                    .flat_map(|number| pattern(self.found.digits[number].grid))
                    .map(|(_, output)| output)
                    .collect(),
                ..Question::default()
            };
            let matching = self.ask(question, |answer, _| match answer {
                "" | "y" | "yes" | "all" => Ok(candidates.clone()),
                "n" | "no" | "none" => Ok(Vec::new()),
                _ => words(answer).map(digit_number).collect(),
            })?;
            candidates.retain(|number| matching.contains(number));
        }
        for (_, digit) in self.found.digits.iter_mut().filter(|(number, _)| candidates.contains(number)) {
            // Two digits of one grid cannot both have these outputs, whatever was answered.
            digit.wires.extend(on(digit.grid).filter(|(_, output)| self.found.settled.insert(*output)));
        }
        Ok(())
    }

    /// Finds the few of `outputs` that light anything, by halves.
    fn search(&mut self, outputs: &[Output]) -> Step<()> {
        if outputs.len() <= 1 {
            return self.identify_each(outputs);
        }
        let question = Question {
            prompt: "Is anything lit? Type y; Enter for no.".into(),
            lit: outputs.into(),
            ..Question::default()
        };
        let any = self.ask(question, |answer, _| match answer {
            "y" | "yes" => Ok(true),
            "" | "n" | "no" => Ok(false),
            _ => Err("Type y or n.".into()),
        })?;
        match outputs.split_at(outputs.len() / 2) {
            _ if !any => Ok(()),
            _ if outputs.len() <= 6 => self.identify_each(outputs),
            (first, second) => self.search(first).and_then(|()| self.search(second)),
        }
    }

    fn identify_each(&mut self, outputs: &[Output]) -> Step<()> {
        outputs.iter().try_for_each(|output| self.identify(*output))
    }

    fn identify(&mut self, output: Output) -> Step<()> {
        let grid = if let Output::Grid { grid, .. } = output { Some(grid) } else { None };
        let here: Vec<usize> =
            self.found.digits.iter().filter(|(_, digit)| Some(digit.grid) == grid).map(|(number, _)| *number).collect();
        let strokes = match here[..] {
            [] => String::new(),
            [_] => "A stroke, like f or uc+lc; point; colon;\n".into(),
            [first, ..] => format!("A digit and its stroke, like {first} f or {first} colon;\n"),
        };
        let prompt = format!(
            "{output}: what is lit?\n{strokes}the name of an icon; spin NAME for a spinner's sector; Enter for nothing."
        );
        let art = if here.is_empty() { Vec::new() } else { LABELLED_DIGITS.map(String::from).into() };
        match self.ask(Question { art, prompt, lit: vec![output], ..Question::default() }, |answer, found| {
            read_lit(answer, &here, found)
        })? {
            Lit::Nothing => {}
            Lit::Strokes(number, strokes) => {
                let new = Digit { grid: grid.unwrap_or_default(), ..Digit::default() };
                self.found.digits.entry(number).or_insert(new).wires.push((strokes, output));
            }
            Lit::Icon(spins, name) => self.found.icons.entry((spins, name)).or_default().push(output),
        }
        self.found.settled.insert(output);
        Ok(())
    }

    /// Returns whether there may be more.
    fn learn_key(&mut self) -> Step<bool> {
        let (prompt, positions) =
            ("Press a key on the panel. Enter here when there are no more.".into(), KeyPosition::all(self.chip));
        let position = self.ask(Question { prompt, wants_press: true, ..Question::default() }, |answer, _| {
            let position = positions.into_iter().find(|position| position.to_string().eq_ignore_ascii_case(answer));
            if position.is_some() || answer.is_empty() {
                Ok(position)
            } else {
                Err("Press the key first; its name comes next.".into())
            }
        })?;
        let Some(position) = position else { return Ok(false) };
        let name = self.ask(
            Question { prompt: format!("That is {position}. What is it called?"), ..Question::default() },
            |answer, found| {
                let name = name(answer)?;
                let taken = found.keys.iter().find(|(other, taken)| **other != position && **taken == name);
                taken.map_or(Ok(name), |(other, _)| Err(format!("{other} has that name already.")))
            },
        )?;
        self.found.keys.insert(position, name);
        Ok(true)
    }
}

/// Reads what an output lit, on a grid whose digits are `here`.
fn read_lit(answer: &str, here: &[usize], found: &Findings) -> Parsed<Lit> {
    let strokes = |text: &str| {
        Strokes::named(&words(&text.replace('.', "point").replace(':', "colon")).collect::<Vec<_>>().join("+"))
    };
    let icon = |spins: bool, text| match name(text)? {
        name if found.icons.contains_key(&(!spins, name.clone())) => {
            Err(format!("{name} is both a spinner and an icon; choose another name."))
        }
        name => Ok(Lit::Icon(spins, name)),
    };
    let (number, rest) = answer.split_at(answer.chars().take_while(char::is_ascii_digit).count());
    match (answer.split_once(' '), strokes(rest), here) {
        _ if answer.is_empty() => Ok(Lit::Nothing),
        (Some(("icon", name)), ..) => icon(false, name),
        (Some(("spin", name)), ..) => icon(true, name),
        (_, Some(strokes), _) if !number.is_empty() => Ok(Lit::Strokes(digit_number(number)?, strokes)),
        (_, Some(strokes), [only]) => Ok(Lit::Strokes(*only, strokes)),
        (_, Some(_), _) => {
            Err(format!("Which digit's? Put its number first. For an icon of that name, type: icon {answer}"))
        }
        _ => icon(false, answer),
    }
}
