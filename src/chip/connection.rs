//! One chip over its whole life: opening, starting, updating, losing and regaining it.

use super::driver::{ChipState, Driver, Readback};
use super::{Chip, Image, KeySet};
use crate::bus::{Board, ControlLines, Result, Wiring};

/// How much of an image is sent.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    Changes,
    Everything,
}

/// The connection to one chip, and the shadow copy of what it holds.
///
/// After an I/O error the bus is closed and the shadow forgotten, so the next call starts afresh.
pub struct ChipConnection {
    board: Box<dyn Board>,
    chip: Chip,
    wiring: Wiring,
    /// Whether each start and repair checks that the chip answers.
    pub readback: bool,
    /// Outlives the bus, so that a failed transfer does not cut the power.
    control: Option<ControlLines>,
    driver: Option<Box<dyn Driver>>,
    held: Option<Image>,
}

impl ChipConnection {
    /// Touches nothing until the first image.
    pub fn new(board: Box<dyn Board>, chip: Chip, wiring: Wiring, readback: bool) -> Self {
        Self { board, chip, wiring, readback, control: None, driver: None, held: None }
    }

    /// Sends what differs from the last image, or everything if the chip is not yet started.
    pub fn show(&mut self, want: &Image) -> Result<()> {
        if self.held.as_ref() == Some(want) { Ok(()) } else { self.send(want, Extent::Changes) }
    }

    /// Sends everything, in a way that does not show on a chip that was right already.
    pub fn repair(&mut self, want: &Image) -> Result<()> {
        self.send(want, Extent::Everything)
    }

    /// Reads the key matrix. `None` means that nothing drove the data line.
    pub fn read_keys(&mut self) -> Result<Option<KeySet>> {
        self.with_driver(|driver| driver.read_keys())
    }

    /// Reads the switch inputs, the first in bit 0.
    pub fn read_switches(&mut self) -> Result<u8> {
        self.with_driver(|driver| driver.read_switches())
    }

    fn send(&mut self, want: &Image, extent: Extent) -> Result<()> {
        let verify = self.readback && want.powered && (extent == Extent::Everything || self.held.is_none());
        let sent = self.transfer(want, extent);
        // The power drops after the display is dark, and also if it could not be darkened.
        if !want.powered && self.control.is_some() {
            self.with_control(false, |lines| lines.set_power(false))?;
        }
        sent?;
        self.held = Some(want.clone());
        // A wrong answer may be the read path's fault, so the display is not blanked by a new start.
        if verify && let Readback::Wrong(fault) = self.with_driver(|driver| driver.verify(want))? {
            return Err(fault);
        }
        Ok(())
    }

    fn transfer(&mut self, want: &Image, extent: Extent) -> Result<()> {
        // A chip whose power returns has forgotten everything.
        let waking = |held: &Image| want.powered && !held.powered && self.wiring.power.is_some();
        let held = self.held.take().filter(|held| !waking(held));
        let known = match &held {
            None => ChipState::Nothing,
            Some(_) if extent == Extent::Everything => ChipState::Doubtful,
            Some(held) => ChipState::Holds(held),
        };
        if held.is_none() {
            let timing = self.chip.interface.start;
            // The bus comes first, so that its lines are idle by the time the chip listens.
            self.with_driver(|_| Ok(()))?;
            self.with_control(want.powered, |lines| lines.set_power(want.powered).and_then(|()| lines.start(timing)))?;
        }
        self.with_driver(|driver| driver.apply(known, want))
    }

    fn with_control(&mut self, powered: bool, action: impl FnOnce(&mut ControlLines) -> Result<()>) -> Result<()> {
        let mut lines = match self.control.take() {
            Some(lines) => lines,
            None => ControlLines::open(self.board.as_mut(), &self.wiring, powered)?,
        };
        let outcome = action(&mut lines);
        self.board.rest();
        outcome?;
        self.control = Some(lines);
        Ok(())
    }

    fn with_driver<T>(&mut self, action: impl FnOnce(&mut dyn Driver) -> Result<T>) -> Result<T> {
        let mut driver = self.driver.take().map_or_else(|| self.open(), Ok)?;
        let outcome = action(driver.as_mut());
        self.board.rest();
        let value = outcome.inspect_err(|_| self.held = None)?;
        self.driver = Some(driver);
        Ok(value)
    }

    fn open(&mut self) -> Result<Box<dyn Driver>> {
        let chip = self.chip.description();
        chip.protocol.open(chip, self.board.as_mut(), &self.wiring.bus)
    }
}
