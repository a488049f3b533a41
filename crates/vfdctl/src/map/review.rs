//! The end of the interview: test pictures to confirm, and mending what they show to be wrong.

use std::collections::BTreeSet;

use vfdd_core::font::{self, SegmentFont};
use vfdd_core::panel::Output;

use super::findings::{Digit, Findings, IconKind};
use super::interview::{Interview, SearchTarget, Step};
use super::parse_answer::{Parsed, clock_place, digit_number, words};
use super::question::Question;

/// What is said of a test picture.
enum ReviewAnswer {
    Right,
    IconLit,
    /// These digits are wrong in themselves.
    Wrong(Vec<usize>),
    Swapped(usize, usize),
    Reversed,
}

enum Turning {
    Clockwise,
    Anticlockwise,
    Jumping,
}

fn read_opinion(answer: &str, found: &Findings) -> Parsed<ReviewAnswer> {
    let digit = |word: &str| match digit_number(word)? {
        number if found.digits.contains_key(&number) => Ok(number),
        number => Err(format!("No digit {number} was found. Type < to go back.")),
    };
    match words(answer).collect::<Vec<_>>()[..] {
        [] | ["y" | "yes"] => Ok(ReviewAnswer::Right),
        ["n" | "no"] => Err("Say what is wrong, in one of the ways that follow.".into()),
        ["i"] => Ok(ReviewAnswer::IconLit),
        ["r"] => Ok(ReviewAnswer::Reversed),
        ["swap", first, second] => Ok(ReviewAnswer::Swapped(digit(first)?, digit(second)?)),
        _ => words(answer).map(digit).collect::<Parsed<_>>().map(ReviewAnswer::Wrong),
    }
}

fn read_turning(answer: &str) -> Parsed<Turning> {
    match answer {
        "" | "c" | "clockwise" => Ok(Turning::Clockwise),
        "a" | "anticlockwise" => Ok(Turning::Anticlockwise),
        "j" => Ok(Turning::Jumping),
        _ => Err("Type c, a or j.".into()),
    }
}

/// The last figure of a digit's number.
fn figure(number: usize) -> char {
    char::from(b'0' + (number % 10) as u8)
}

/// The outputs that draw a figure on a digit.
fn drawing(digit: &Digit, figure: char) -> Vec<Output> {
    if digit.dots {
        let dots = font::dots(figure).unwrap_or_default().outputs();
        return dots.iter().map(|index| digit.lane.output(index)).collect();
    }
    let shape = SegmentFont::Seven.segments(figure);
    digit.wires.iter().filter(|(segments, _)| segments.meets(shape)).map(|(_, output)| *output).collect()
}

impl Interview<'_> {
    pub fn review(&mut self) -> Step<()> {
        // The first of two may have been an icon with a segment's name.
        self.identify_each(&self.found.segments_named_twice())?;
        loop {
            match self.show_pictures()? {
                ReviewAnswer::Right => break,
                ReviewAnswer::IconLit => self.search(&self.found.wired_outputs(), SearchTarget::Icon)?,
                ReviewAnswer::Wrong(numbers) => numbers.into_iter().try_for_each(|number| self.redo(number))?,
                ReviewAnswer::Swapped(first, second) => self.found.swap(first, second),
                ReviewAnswer::Reversed => self.found.reverse(),
            }
        }
        let spinners: Vec<String> = self
            .found
            .icons
            .keys()
            .filter(|(kind, _)| *kind == IconKind::Spinner)
            .map(|(_, name)| name.clone())
            .collect();
        spinners.into_iter().try_for_each(|name| self.order_spinner(name))
    }

    /// Shows each test picture, up to the first that is not right.
    fn show_pictures(&mut self) -> Step<ReviewAnswer> {
        for question in self.all_segments().into_iter().chain(self.numberings()) {
            match self.ask(question, read_opinion)? {
                ReviewAnswer::Right => {}
                fault => return Ok(fault),
            }
        }
        Ok(ReviewAnswer::Right)
    }

    fn all_segments(&self) -> Option<Question> {
        let lit = self.found.wired_outputs();
        let topic = "Test picture: every segment and mark of the digits is on, and no icon.";
        let prompt = "Is that what you see? Enter for yes; i if an icon is lit too;\nthe numbers of any digits that lack a segment.";
        (!lit.is_empty()).then(|| Question::new(topic, prompt, lit))
    }

    /// Each digit with its own number. A chip of dots can draw only so many different ones at once.
    fn numberings(&self) -> Vec<Question> {
        let digits: Vec<(&usize, &Digit)> = self.found.digits.iter().filter(|(_, digit)| digit.shows_text()).collect();
        let at_once = match self.chip.dots() {
            Some(dots) if digits.iter().any(|(_, digit)| digit.dots) => dots.glyph_slots,
            _ => usize::MAX,
        };
        let question = |digits: &[(&usize, &Digit)]| {
            let figures: String = digits.iter().map(|(number, _)| figure(**number)).collect();
            let prompt = format!(
                "Does it read {figures}? Enter for yes; r if it is backwards;\n\
                 swap 3 4 if those are swapped; the numbers of any digits with a wrong shape."
            );
            let lit = digits.iter().flat_map(|(number, digit)| drawing(digit, figure(**number)));
            Question::new("Test picture: each digit shows the last figure of its number.", prompt, lit.collect())
        };
        digits.chunks(at_once).map(question).collect()
    }

    /// Asks again about all that may be a part of one digit.
    fn redo(&mut self, number: usize) -> Step<()> {
        let digit = &self.found.digits[&number];
        let mut outputs: BTreeSet<Output> = digit.wires.iter().map(|(_, output)| *output).collect();
        if !digit.dots {
            let wired = self.found.wired_outputs();
            outputs.extend(self.outputs_of(digit.lane).into_iter().filter(|output| !wired.contains(output)));
        }
        for output in outputs.iter() {
            self.found.forget(*output);
        }
        self.identify_each(&Vec::from_iter(outputs))
    }

    fn order_spinner(&mut self, name: String) -> Step<()> {
        let topic = format!("Test picture: one sector of the spinner {name} is on at a time.");
        let prompt =
            "Which way does the light go round? Enter for clockwise; a for anticlockwise;\nj if it jumps about.";
        let key = (IconKind::Spinner, name);
        let mut sectors = self.found.icons[&key].clone();
        // Two sectors turn both ways at once.
        while sectors.len() > 2 {
            let pictures = sectors.iter().map(|sector| vec![*sector]).collect();
            let question = Question { pictures, ..Question::new(&topic, prompt, Vec::new()) };
            match self.ask(question, |answer, _| read_turning(answer))? {
                Turning::Clockwise => break,
                Turning::Anticlockwise => sectors.reverse(),
                Turning::Jumping => sectors = self.by_clock_face(&sectors)?,
            }
        }
        self.found.icons.insert(key, sectors);
        Ok(())
    }

    fn by_clock_face(&mut self, sectors: &[Output]) -> Step<Vec<Output>> {
        let mut placed = Vec::new();
        for sector in sectors {
            let topic = format!("Putting the sectors in order: only {sector} is on.");
            let question = Question::new(topic, "Where is it on a clock face? Type 12, 3 or 4:30.", vec![*sector]);
            placed.push((self.ask(question, |answer, _| clock_place(answer))?, *sector));
        }
        placed.sort();
        Ok(placed.into_iter().map(|(_, sector)| sector).collect())
    }
}
