use crate::bus::Bus;
use crate::chips::{futaba, hd44780, pt6302, segment, till};
use crate::description::Protocol;
use crate::image::Image;
use crate::update::ChipState;
use crate::{Chip, Error};

/// The keys that are down: KS1K1 in bit 0, then KS1K2, and so on through the matrix.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct KeySet(pub u64);

impl KeySet {
    /// The number of each key that is down. [`Description::key_places`](crate::description::Description::key_places)
    /// gives their places in the matrix.
    pub fn iter(self) -> impl Iterator<Item = usize> {
        (0..u64::BITS as usize).filter(move |key| self.0 >> key & 1 != 0)
    }
}

/// Whether a repair needs more steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RepairProgress {
    /// It does.
    Unfinished,
    /// It does not, and the next step starts another.
    Finished,
}

/// A chip on its bus, which is brought to any [`Image`] with the fewest commands.
///
/// [`Display`](crate::Display) is the same for text. Use this to decide every code, glyph and output yourself. The
/// chip has to be ready: see [`Chip::reset`].
pub struct Driver<B> {
    chip: Chip,
    bus: B,
    /// What the chip holds, unless it has not been started or a transfer has failed since.
    held: Option<Image>,
    /// Whether a segment chip's last data command was for writing RAM, so that it need not be repeated.
    is_writing_ram: bool,
    till_repairs: till::Repairs,
}

impl<B: Bus> Driver<B> {
    /// Sends nothing until the first image.
    pub fn new(chip: Chip, bus: B) -> Result<Self, Error<B::Error>> {
        if !chip.interface.transports.has(bus.transport()) {
            return Err(Error::UnsupportedBus);
        }
        Ok(Self { chip, bus, held: None, is_writing_ram: false, till_repairs: till::Repairs::NONE_YET })
    }

    /// Makes each repair send the glyphs, even where they [may wear](crate::description::Dots::glyphs_may_wear) the
    /// display. There, otherwise only every 400th does.
    pub fn always_repair_glyphs(&mut self) {
        self.till_repairs.always_sends_glyphs = true;
    }

    /// Gives back the bus.
    pub fn release(self) -> B {
        self.bus
    }

    /// What the chip holds. `None` means that the next image will start it.
    pub fn held(&self) -> Option<&Image> {
        self.held.as_ref()
    }

    /// Makes the next image start the chip afresh, as it has to after a reset or a loss of power.
    pub fn forget(&mut self) {
        self.held = None;
    }

    /// Sends what differs from the last image. A chip that is not yet started stays dark until its RAM is written.
    pub fn show(&mut self, image: &Image) -> Result<(), Error<B::Error>> {
        let held = self.take_held(image)?;
        self.send(held.as_ref().map_or(ChipState::Nothing, ChipState::Holds), image)
    }

    /// Sends everything, in a way that does not show on a chip that was right already.
    pub fn repair(&mut self, image: &Image) -> Result<(), Error<B::Error>> {
        // One that is under way has already passed over what may have gone wrong since.
        self.till_repairs.restart();
        while self.repair_step(image)? == RepairProgress::Unfinished {}
        Ok(())
    }

    /// Sends what differs from the last image, and a part of a repair. Where a whole one
    /// [would hold up the next image](crate::description::Description::repairs_in_steps), no step takes much longer than
    /// to write every cell.
    pub fn repair_step(&mut self, image: &Image) -> Result<RepairProgress, Error<B::Error>> {
        match self.take_held(image)? {
            Some(held) if self.chip.repairs_in_steps() => {
                let progress = self.till_driver()?.repair_step(&held, image)?;
                self.held = Some(image.clone());
                return Ok(progress);
            }
            Some(_) => self.send(ChipState::Doubtful, image)?,
            None => self.send(ChipState::Nothing, image)?,
        }
        Ok(RepairProgress::Finished)
    }

    /// Checks that the chip is there, by reading back some of what it was sent.
    pub fn verify(&mut self) -> Result<(), Error<B::Error>> {
        let Protocol::Hd44780(variant) = &self.chip.description().protocol else { return Err(Error::Unsupported) };
        if !self.chip.interface.reads_back {
            return Err(Error::Unsupported);
        }
        let held = self.held.clone().unwrap_or_default();
        let outcome = hd44780::Driver { variant, chip: self.chip, bus: &mut self.bus }.verify(&held);
        self.forget_after_bus_error(outcome)
    }

    /// Reads the key matrix as it is now. The contacts are not debounced.
    pub fn read_keys(&mut self) -> Result<KeySet, Error<B::Error>> {
        let outcome = self.segment_driver()?.read_keys();
        self.forget_after_bus_error(outcome)
    }

    /// Reads the switch inputs, the first in bit 0.
    pub fn read_switches(&mut self) -> Result<u8, Error<B::Error>> {
        if self.chip.switches == 0 {
            return Err(Error::Unsupported);
        }
        let outcome = self.segment_driver()?.read_switches();
        self.forget_after_bus_error(outcome)
    }

    /// Waits as long as the chip needs after it has been powered.
    pub(crate) fn wait_for_power_up(&mut self) {
        self.bus.delay_us(self.chip.interface.start.total_us());
    }

    /// Until `next` has been sent without an error, nothing is known of the chip.
    fn take_held(&mut self, next: &Image) -> Result<Option<Image>, Error<B::Error>> {
        if next.fits(self.chip) { Ok(self.held.take()) } else { Err(Error::OutOfRange) }
    }

    fn send(&mut self, state: ChipState, image: &Image) -> Result<(), Error<B::Error>> {
        let chip = self.chip.description();
        match &chip.protocol {
            _ if state.image() == Some(image) => {}
            Protocol::Pt6302 => self.bus.write_frames(&self.chip.serial_timing()?, pt6302::frames(state, image))?,
            Protocol::Futaba => self.bus.write_frames(&self.chip.serial_timing()?, futaba::frames(state, image))?,
            Protocol::Hd44780(variant) => {
                hd44780::Driver { variant, chip: self.chip, bus: &mut self.bus }.apply(state, image)?;
            }
            Protocol::Segment(_) => self.segment_driver()?.apply(state, image)?,
            Protocol::Till(_) => self.till_driver()?.show(state.image(), image)?,
        }
        self.held = Some(image.clone());
        Ok(())
    }

    fn segment_driver(&mut self) -> Result<segment::Driver<'_, B>, Error<B::Error>> {
        let Protocol::Segment(layout) = &self.chip.description().protocol else { return Err(Error::Unsupported) };
        Ok(segment::Driver { layout, chip: self.chip, bus: &mut self.bus, is_writing_ram: &mut self.is_writing_ram })
    }

    fn till_driver(&mut self) -> Result<till::Driver<'_, B>, Error<B::Error>> {
        let chip = self.chip.description();
        let (Protocol::Till(set), Some(dots)) = (&chip.protocol, chip.dots()) else { return Err(Error::Unsupported) };
        Ok(till::Driver {
            planner: till::Planner { set: *set, dots },
            bus: &mut self.bus,
            repairs: &mut self.till_repairs,
        })
    }

    fn forget_after_bus_error<T>(&mut self, outcome: Result<T, Error<B::Error>>) -> Result<T, Error<B::Error>> {
        if let Err(Error::Bus(_)) = outcome {
            self.forget();
        }
        outcome
    }
}
