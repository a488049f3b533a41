//! Version 1 of the kernel's GPIO interface.

use std::error::Error as _;

use embedded_hal::digital::{ErrorType, OutputPin, PinState};
use gpio_cdev::{Chip, Error, LineInfo, LineRequestFlags, Lines, MultiLineHandle};
use linux_embedded_hal::CdevPin;
use vfdd_board::{Fault, Line, Port, Result};

use super::lines::{CONSUMER, io_fault, offsets};

type Claimed<T> = std::result::Result<T, Error>;

/// Whether a claim failed as it does on a kernel without this version.
///
/// gpio-cdev does not export the type of its error numbers, so they are told by their names.
pub fn is_missing(error: &Error) -> bool {
    error.source().is_some_and(|cause| ["EINVAL", "ENOTTY"].contains(&format!("{cause:?}").as_str()))
}

/// The name of whoever holds a line, which may be empty.
pub fn holder(chip: &mut Chip, offset: u32) -> Option<String> {
    // The crate's `is_used` is also true of a free line that was left as an output.
    let info = chip.get_line(offset).and_then(|line| line.info()).ok().filter(LineInfo::is_kernel)?;
    Some(info.consumer().unwrap_or_default().into())
}

pub struct Output {
    pin: CdevPin,
    line: Line,
}

impl Output {
    pub fn claim(chip: &mut Chip, line: Line, level: PinState) -> Claimed<Self> {
        let handle =
            chip.get_line(line.offset)?.request(LineRequestFlags::OUTPUT, bool::from(level).into(), CONSUMER)?;
        Ok(Self { pin: CdevPin::new(handle)?, line })
    }
}

impl ErrorType for Output {
    type Error = Fault;
}

impl OutputPin for Output {
    fn set_low(&mut self) -> Result<()> {
        self.pin.set_low().map_err(|error| io_fault(&[self.line], error.inner()))
    }

    fn set_high(&mut self) -> Result<()> {
        self.pin.set_high().map_err(|error| io_fault(&[self.line], error.inner()))
    }
}

pub struct DataLines {
    named: Vec<Line>,
    lines: Lines,
    handle: Option<MultiLineHandle>,
    /// The levels while the lines are outputs.
    driven: Option<u8>,
}

impl DataLines {
    pub fn claim(chip: &mut Chip, named: &[Line]) -> Claimed<Self> {
        let lines = chip.get_lines(&offsets(named))?;
        let handle = lines.request(LineRequestFlags::INPUT, &vec![0; named.len()], CONSUMER)?;
        Ok(Self { named: named.to_vec(), lines, handle: Some(handle), driven: None })
    }

    /// Drives the lines, or with `None` makes them inputs.
    fn set(&mut self, wanted: Option<u8>) -> Result<()> {
        if wanted == self.driven && self.handle.is_some() {
            return Ok(());
        }
        let bits: [u8; 8] = std::array::from_fn(|bit| wanted.unwrap_or(0) >> bit & 1);
        let values = &bits[..self.named.len()];
        let outcome = match &self.handle {
            Some(handle) if wanted.is_some() && self.driven.is_some() => handle.set_values(values),
            _ => {
                // gpio-cdev turns lines around only by claiming them anew.
                self.handle = None;
                let direction = if wanted.is_some() { LineRequestFlags::OUTPUT } else { LineRequestFlags::INPUT };
                self.lines.request(direction, values, CONSUMER).map(|handle| self.handle = Some(handle))
            }
        };
        self.driven = wanted;
        outcome.map_err(|error| io_fault(&self.named, error))
    }
}

impl Port for DataLines {
    fn drive(&mut self, levels: u8) -> Result<()> {
        self.set(Some(levels))
    }

    fn release(&mut self) -> Result<()> {
        self.set(None)
    }

    fn sense(&mut self) -> Result<u8> {
        let values = self.handle.as_ref().map_or(Ok(Vec::new()), MultiLineHandle::get_values);
        let values = values.map_err(|error| io_fault(&self.named, error))?;
        Ok(values.iter().rev().fold(0, |levels, value| levels << 1 | value & 1))
    }
}
