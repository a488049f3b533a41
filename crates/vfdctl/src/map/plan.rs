//! The parts of the interview, in their order.

use vfd_drivers::Chip;
use vfdd_core::panel::{Output, Panel};

use super::findings::Findings;
use super::interview::{Interview, SearchTarget, Step};
use super::survey::Surveyed;

/// What is being mapped.
#[derive(Clone, Copy)]
pub struct Subject {
    pub chip: Chip,
    pub grids: Option<usize>,
    pub keypad: bool,
}

/// Goes through the interview as far as `answers` reach.
pub fn interview(subject: Subject, answers: &[String]) -> Step<(Findings, Panel)> {
    let found = Findings { grids: subject.grids.unwrap_or(subject.chip.max_grids()), ..Findings::default() };
    let mut interview = Interview::new(subject.chip, answers, found);
    let lanes = interview.survey(subject.grids)?;
    interview.learn_digits()?;
    for Surveyed { lane, is_mixed } in lanes {
        let rest = interview.unsettled(lane);
        if is_mixed { interview.identify_each(&rest)? } else { interview.search(&rest, SearchTarget::Anything)? }
    }
    let leds = subject.chip.ports.leds();
    interview.search(&(0..leds).map(Output::Led).collect::<Vec<_>>(), SearchTarget::Anything)?;
    while subject.keypad && interview.learn_key()? {}
    // A test picture is of no use while the answers make no panel at all.
    interview.panel()?;
    interview.review()?;
    let panel = interview.panel()?;
    Ok((interview.found, panel))
}
