//! One chip over its whole life: opening its bus, powering and starting it, losing it and regaining it.

use vfd_drivers::image::Image;
use vfd_drivers::{Chip, Driver, Error, KeySet, RepairProgress};

use super::control::ControlLines;
use super::open::{AnyBus, open_bus};
use super::{Board, Fault, Result, Wiring};

/// How much of an image is sent.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    Changes,
    RepairStep,
    Everything,
}

/// What a repair does beyond the usual.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RepairOptions {
    /// Whether each start and repair checks that the chip answers.
    pub readback: bool,
    /// Whether each repair sends the glyphs, even to a display that this may wear.
    pub always_repairs_glyphs: bool,
}

/// The connection to one chip. After an I/O error its bus is closed, so the next call starts afresh.
pub struct ChipConnection {
    board: Box<dyn Board>,
    chip: Chip,
    wiring: Wiring,
    /// A change of `readback` takes effect at once.
    pub options: RepairOptions,
    /// Outlives the bus, so that a failed transfer does not cut the power.
    control: Option<ControlLines>,
    /// `None` while the bus is closed.
    driver: Option<Driver<AnyBus>>,
}

impl ChipConnection {
    /// Touches nothing until the first image.
    pub fn new(board: Box<dyn Board>, chip: Chip, wiring: Wiring, options: RepairOptions) -> Self {
        Self { board, chip, wiring, options, control: None, driver: None }
    }

    /// Sends what differs from the last image, or everything if the chip is not yet started.
    pub fn show(&mut self, image: &Image) -> Result<()> {
        if self.held() == Some(image) { Ok(()) } else { self.update(image, Extent::Changes).map(drop) }
    }

    /// Sends everything, in a way that does not show on a chip that was right already.
    pub fn repair(&mut self, image: &Image) -> Result<()> {
        self.update(image, Extent::Everything).map(drop)
    }

    /// The same, but on a chip that [repairs in steps](vfd_drivers::description::Description::repairs_in_steps), only the
    /// changes and the next step.
    pub fn repair_step(&mut self, image: &Image) -> Result<RepairProgress> {
        self.update(image, Extent::RepairStep)
    }

    /// Reads the key matrix. `None` means that nothing drove the data line.
    pub fn read_keys(&mut self) -> Result<Option<KeySet>> {
        self.with_driver(|driver| match driver.read_keys() {
            Err(Error::NoAnswer) => Ok(None),
            outcome => outcome.map(Some),
        })
    }

    /// Reads the switch inputs, the first in bit 0.
    pub fn read_switches(&mut self) -> Result<u8> {
        self.with_driver(Driver::read_switches)
    }

    fn held(&self) -> Option<&Image> {
        self.driver.as_ref()?.held()
    }

    /// In this order: start the chip if it needs that, send the image, cut the power if it is off, and read back.
    fn update(&mut self, image: &Image, extent: Extent) -> Result<RepairProgress> {
        let is_verified =
            self.options.readback && image.powered && (extent != Extent::Changes || self.held().is_none());
        let sent = self.start_if_needed(image.powered).and_then(|()| self.send(image, extent));
        // The power drops after the display is dark, and also if it could not be darkened.
        if !image.powered && self.control.is_some() {
            self.with_control(false, |lines| lines.set_power(false)).inspect_err(|_| self.driver = None)?;
        }
        let progress = sent?;
        if is_verified {
            self.with_driver(Driver::verify)?;
        }
        Ok(progress)
    }

    fn start_if_needed(&mut self, powered: bool) -> Result<()> {
        // A chip whose power returns has forgotten everything.
        let power_returns = |held: &Image| powered && !held.powered && self.wiring.power.is_some();
        if self.held().is_some_and(|held| !power_returns(held)) {
            return Ok(());
        }
        // The bus comes first, so that its lines are idle by the time the chip listens.
        self.open_driver()?.forget();
        let timing = self.chip.interface.start;
        self.with_control(powered, |lines| lines.set_power(powered).and_then(|()| lines.start(timing)))
    }

    fn send(&mut self, image: &Image, extent: Extent) -> Result<RepairProgress> {
        self.with_driver(|driver| match extent {
            Extent::Changes => driver.show(image).map(|()| RepairProgress::Finished),
            Extent::RepairStep => driver.repair_step(image),
            Extent::Everything => driver.repair(image).map(|()| RepairProgress::Finished),
        })
    }

    /// Lines that have failed are given up, and claimed anew by the next call.
    fn with_control(&mut self, powered: bool, action: impl FnOnce(&mut ControlLines) -> Result<()>) -> Result<()> {
        let lines = match &mut self.control {
            Some(lines) => lines,
            None => self.control.insert(ControlLines::open(self.board.as_mut(), &self.wiring, powered)?),
        };
        let outcome = action(lines);
        self.board.rest();
        outcome.inspect_err(|_| self.control = None)
    }

    fn with_driver<T>(&mut self, action: impl FnOnce(&mut Driver<AnyBus>) -> Result<T, Error<Fault>>) -> Result<T> {
        let outcome = action(self.open_driver()?);
        self.board.rest();
        // A wrong answer may be the read path's fault, so the display is not blanked by a new start for that.
        if let Err(Error::Bus(_)) = outcome {
            self.driver = None;
        }
        outcome.map_err(|error| explain(self.chip, error))
    }

    fn open_driver(&mut self) -> Result<&mut Driver<AnyBus>> {
        let chip = self.chip;
        match &mut self.driver {
            Some(driver) => Ok(driver),
            closed => {
                let driver = open_bus(self.board.as_mut(), &self.wiring.bus).and_then(|bus| Driver::new(chip, bus));
                let driver = closed.insert(driver.map_err(|error| explain(chip, error))?);
                if self.options.always_repairs_glyphs {
                    driver.always_repair_glyphs();
                }
                Ok(driver)
            }
        }
    }
}

/// A driver's error, with the config key to blame and what to do.
fn explain(chip: Chip, error: Error<Fault>) -> Fault {
    match error {
        Error::Bus(fault) => fault,
        Error::WrongAddress { .. } | Error::WrongCharacter { .. } => {
            let advice = format!("the chip is missing, is not a {chip}, or its read path is not wired");
            Fault::new("readback", format!("{error}; {advice}"))
        }
        other => Fault::new("chip", format!("the {chip} cannot do that: {other}")),
    }
}
