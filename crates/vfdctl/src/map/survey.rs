//! The start of the interview: finding the lane of each digit.

use std::collections::{BTreeMap, BTreeSet};

use vfd_drivers::description::Cells;
use vfd_drivers::image::Outputs;
use vfdd_core::panel::Lane;

use super::findings::Digit;
use super::interview::{Interview, Pause, Step};
use super::parse_answer::{Parsed, digit_numbers, words};
use super::question::Question;

/// A digit that shows on this many grids has them for its segments.
const GRIDS_OF_A_CROSSWISE_DIGIT: usize = 4;

/// What is lit while a whole lane is on.
#[derive(Default)]
struct Observation {
    only_icons: bool,
    /// Each digit's number, and whether it is a matrix of dots.
    digits: Vec<(usize, bool)>,
}

/// A lane, once it is known which digits lie on it.
pub struct Surveyed {
    pub lane: Lane,
    /// Whether so much of it is no digit's own that its outputs are best asked about one by one.
    pub is_mixed: bool,
}

fn read_sighting(answer: &str, dots_possible: bool) -> Parsed<Observation> {
    let mut sighting = Observation { only_icons: answer == "i", ..Observation::default() };
    for word in words(answer).filter(|word| *word != "i") {
        let matrix = word.strip_prefix('m').filter(|_| dots_possible);
        let numbers = digit_numbers(matrix.unwrap_or(word))?;
        sighting.digits.extend(numbers.map(|number| (number, matrix.is_some())));
    }
    Ok(sighting)
}

/// Whether the grids are the segments, by what each of them lit.
fn lie_crosswise(sightings: &[(Lane, Observation)]) -> bool {
    let mut grids_by_digit = BTreeMap::<usize, BTreeSet<Lane>>::new();
    for (lane, sighting) in sightings {
        for (number, _) in &sighting.digits {
            grids_by_digit.entry(*number).or_default().insert(*lane);
        }
    }
    grids_by_digit.values().any(|grids| grids.len() >= GRIDS_OF_A_CROSSWISE_DIGIT)
}

impl Interview<'_> {
    /// Finds the digits, and returns the lanes along which they lie. Unless the user has said how many
    /// grids there are, it finds that too.
    ///
    /// It then looks in the mode with the most grids. In any other, a pin that the display uses as a grid
    /// might be driven as a segment, and light the wrong digit.
    pub fn survey(&mut self, given_grids: Option<usize>) -> Step<Vec<Surveyed>> {
        let mut sightings = self.look_along((0..self.found.grids).map(Lane::Grid))?;
        if sightings.iter().all(|(_, sighting)| sighting.digits.is_empty()) {
            let problem = "No digit lit. Check the wiring and the supplies with `vfdctl test`. Starting again.".into();
            return Err(Pause::Refuse { kept: 0, problem });
        }
        let last_lit = sightings.iter().rposition(|(_, sighting)| sighting.only_icons || !sighting.digits.is_empty());
        self.found.grids = given_grids.unwrap_or(last_lit.unwrap_or_default() + 1);
        sightings.truncate(self.found.grids);

        let for_leds = matches!(&self.chip.cells, Cells::Segments(segments) if segments.for_leds);
        if for_leds && lie_crosswise(&sightings) {
            sightings = self.look_along(self.chip.outputs(self.found.grids).iter().map(Lane::Segment))?;
        }
        Ok(sightings.into_iter().map(|(lane, sighting)| self.place_digits(lane, sighting)).collect())
    }

    /// Lights each lane in turn, and asks what is lit.
    fn look_along(&mut self, lanes: impl Iterator<Item = Lane>) -> Step<Vec<(Lane, Observation)>> {
        let dots_possible = self.chip.dots().is_some();
        let hint = if dots_possible { " m3 if digit 3 is a matrix of dots;\n" } else { " " };
        let prompt = format!(
            "Which digits have anything lit? Count all digits from the left.\n\
             Type 3, or 3 4, or 1-8;{hint}i if only icons are lit; Enter if nothing is."
        );
        let mut sightings = Vec::new();
        for lane in lanes {
            let topic = match lane {
                Lane::Grid(grid) => {
                    format!("Finding the digits: all of grid {} of {} is on.", grid + 1, self.found.grids)
                }
                Lane::Segment(index) => {
                    format!(
                        "Here each grid is one segment of every digit, so again: SG{} is on in every grid.",
                        index + 1
                    )
                }
            };
            let question = Question::new(topic, &prompt, self.outputs_of(lane));
            sightings.push((lane, self.ask(question, |answer, _| read_sighting(answer, dots_possible))?));
        }
        Ok(sightings)
    }

    fn place_digits(&mut self, lane: Lane, sighting: Observation) -> Surveyed {
        // A digit that has turned up on an earlier lane has more of its segments here.
        let has_known_digit = sighting.digits.iter().any(|(number, _)| self.found.digits.contains_key(number));
        for (number, dots) in sighting.digits {
            self.found.digits.entry(number).or_insert(Digit { dots, ..Digit::on(lane) });
            if dots {
                self.found.settled.extend((0..Outputs::AD1).map(|index| lane.output(index)));
            }
        }
        Surveyed { lane, is_mixed: sighting.only_icons || has_known_digit }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_may_be_given_as_ranges() {
        let digits = |answer| read_sighting(answer, true).map(|sighting| sighting.digits);
        assert_eq!(digits("1-3 m5-6"), Ok(vec![(1, false), (2, false), (3, false), (5, true), (6, true)]));
        assert_eq!(digits("1-"), Err("\"1-\" is not the number of a digit.".into()));
    }
}
