//! Version 2 of the kernel's GPIO interface, which came with Linux 5.10.

use std::path::Path;

use embedded_hal::digital::{ErrorType, OutputPin, PinState};
use gpiocdev::line::{Value, Values};
use gpiocdev::request::Config;
use gpiocdev::{Chip, Request};
use vfdd_board::{Fault, Line, Port, Result};

use super::lines::{CONSUMER, io_fault, offsets};

/// The name of whoever holds a line, which may be empty.
pub fn holder(chip: &Path, offset: u32) -> Option<String> {
    let info = Chip::from_path(chip).and_then(|chip| chip.line_info(offset)).ok()?;
    info.used.then_some(info.consumer)
}

/// One line or several that change together.
pub struct Lines {
    named: Vec<Line>,
    request: Request,
    /// The levels while the lines are outputs.
    driven: Option<u8>,
}

fn values(lines: &[Line], levels: u8) -> Values {
    lines.iter().enumerate().map(|(bit, line)| (line.offset, Value::from(levels >> bit & 1))).collect()
}

/// The lines as outputs at these levels, or with `None` as inputs.
fn config(lines: &[Line], levels: Option<u8>) -> Config {
    let mut config = Config::default();
    match levels {
        Some(levels) => config.with_output_lines(&values(lines, levels)),
        None => config.with_lines(&offsets(lines)).as_input(),
    };
    config
}

impl Lines {
    /// Claims the lines as outputs at `level`, or with `None` as inputs.
    pub fn claim(chip: &Path, named: &[Line], level: Option<PinState>) -> gpiocdev::Result<Self> {
        let driven = level.map(|level| if level == PinState::High { u8::MAX } else { 0 });
        let request = Request::from_config(config(named, driven)).on_chip(chip).with_consumer(CONSUMER).request()?;
        Ok(Self { named: named.to_vec(), request, driven })
    }

    fn set(&mut self, wanted: Option<u8>) -> Result<()> {
        let outcome = match (self.driven, wanted) {
            _ if wanted == self.driven => Ok(()),
            (Some(_), Some(levels)) => self.request.set_values(&values(&self.named, levels)),
            _ => self.request.reconfigure(&config(&self.named, wanted)),
        };
        outcome.map_err(|error| io_fault(&self.named, error))?;
        self.driven = wanted;
        Ok(())
    }
}

impl Port for Lines {
    fn drive(&mut self, levels: u8) -> Result<()> {
        self.set(Some(levels))
    }

    fn release(&mut self) -> Result<()> {
        self.set(None)
    }

    fn sense(&mut self) -> Result<u8> {
        let mut values = Values::default();
        self.request.values(&mut values).map_err(|error| io_fault(&self.named, error))?;
        let is_high = |line: &Line| values.get(line.offset) == Some(Value::Active);
        Ok(self.named.iter().rev().fold(0, |levels, line| levels << 1 | u8::from(is_high(line))))
    }
}

impl ErrorType for Lines {
    type Error = Fault;
}

impl OutputPin for Lines {
    fn set_low(&mut self) -> Result<()> {
        self.drive(0)
    }

    fn set_high(&mut self) -> Result<()> {
        self.drive(u8::MAX)
    }
}
