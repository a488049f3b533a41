//! The power and reset lines.

use embedded_hal::digital::PinState::{self, High, Low};

use super::power::PowerSwitch;
use super::{Board, Delay, OutputLine, Result, Wiring};

/// What a chip needs before its first command. Where reset is not wired, the three are waited all the same.
#[derive(Clone, Copy, Debug)]
pub struct StartTiming {
    /// From power to the start of reset.
    pub before_reset_ms: u32,
    /// How long reset is low.
    pub reset_us: u32,
    /// From the end of reset to readiness.
    pub after_reset_ms: u32,
}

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
        self.delay.delay_ms(timing.before_reset_ms);
        self.set_reset(Low)?;
        self.delay.delay_us(timing.reset_us);
        self.set_reset(High)?;
        self.delay.delay_ms(timing.after_reset_ms);
        Ok(())
    }

    fn set_reset(&mut self, level: PinState) -> Result<()> {
        self.reset.as_mut().map_or(Ok(()), |reset| reset.set_state(level))
    }
}
