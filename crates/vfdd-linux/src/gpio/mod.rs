//! GPIO lines through `/dev/gpiochipN`: by version 1 of the kernel's interface, or where a kernel
//! is built without that, by version 2.

mod controller;
mod lines;
mod v1;
mod v2;

use std::path::PathBuf;

use controller::Controller;
use embedded_hal::digital::PinState;
use vfdd_board::{Fault, GpioChip, Line, OutputLine, Port, Result};

pub fn output(chip: &GpioChip, line: Line, level: PinState) -> Result<OutputLine> {
    let mut controller = Controller::open(chip)?;
    controller.admit(line)?;
    match v1::Output::claim(&mut controller.chip, line, level) {
        Ok(output) => Ok(Box::new(output)),
        Err(error) if v1::is_missing(&error) => Ok(Box::new(claim_v2(&mut controller, &[line], Some(level))?)),
        Err(error) => Err(controller.claim_fault(&[line], error)),
    }
}

pub fn port(chip: &GpioChip, lines: &[Line]) -> Result<Box<dyn Port>> {
    let mut controller = Controller::open(chip)?;
    lines.iter().try_for_each(|line| controller.admit(*line))?;
    match v1::DataLines::claim(&mut controller.chip, lines) {
        Ok(port) => Ok(Box::new(port)),
        Err(error) if v1::is_missing(&error) => Ok(Box::new(claim_v2(&mut controller, lines, None)?)),
        Err(error) => Err(controller.claim_fault(lines, error)),
    }
}

/// What a look at a GPIO chip has found.
pub struct GpioSurvey {
    /// The chip's node.
    pub path: PathBuf,
    /// Why each line that cannot be claimed cannot be.
    pub faults: Vec<Fault>,
}

/// Asks after lines without claiming any.
pub fn survey_gpio(chip: &GpioChip, lines: &[Line]) -> Result<GpioSurvey> {
    let mut controller = Controller::open(chip)?;
    let faults = lines.iter().filter_map(|line| controller.admit(*line).err().or_else(|| controller.busy_fault(*line)));
    Ok(GpioSurvey { faults: faults.collect(), path: controller.chip.path().into() })
}

fn claim_v2(controller: &mut Controller, lines: &[Line], level: Option<PinState>) -> Result<v2::Lines> {
    v2::Lines::claim(controller.chip.path(), lines, level).map_err(|error| controller.claim_fault(lines, error))
}
