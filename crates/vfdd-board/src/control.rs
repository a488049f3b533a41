//! The power and reset lines.

use embedded_hal::digital::PinState::High;
use vfd_drivers::bus::StartTiming;

use super::power::PowerSwitch;
use super::{Board, Delay, OutputLine, Result, Wiring};

/// Whichever of the two lines are wired.
pub struct ControlLines {
    power: Option<PowerSwitch>,
    reset: Option<OutputLine>,
    delay: Delay,
}

impl ControlLines {
    /// Claims the lines, with the power on or off from the first moment.
    pub fn open(board: &mut dyn Board, wiring: &Wiring, powered: bool) -> Result<Self> {
        Ok(Self {
            power: wiring.power.map(|power| PowerSwitch::open(board, power, powered)).transpose()?,
            reset: wiring.reset.map(|line| board.output(line, High)).transpose()?,
            delay: board.delay(),
        })
    }

    /// Switches the supply.
    pub fn set_power(&mut self, on: bool) -> Result<()> {
        self.power.as_mut().map_or(Ok(()), |power| power.set(on))
    }

    /// Resets the chip and waits for it, since it may have been powered only a moment ago.
    pub fn start(&mut self, timing: StartTiming) -> Result<()> {
        match &mut self.reset {
            Some(reset) => timing.reset(reset.as_mut(), self.delay.as_mut())?,
            None => self.delay.delay_us(timing.total_us()),
        }
        Ok(())
    }
}
