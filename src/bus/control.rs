//! The power and reset lines.

use embedded_hal::digital::PinState::High;

use super::{Board, Delay, OutputLine, Result, Wiring};

/// How long a chip needs before its first command.
#[derive(Clone, Copy, Debug)]
pub struct StartTiming {
    /// From power to readiness. Reset is held low for this long.
    pub power_up_ms: u32,
    /// From the end of reset to readiness.
    pub after_reset_ms: u32,
}

/// Whichever of the two lines are wired.
pub struct ControlLines {
    power: Option<OutputLine>,
    reset: Option<OutputLine>,
    delay: Delay,
}

impl ControlLines {
    /// Claims the lines, with the power on or off from the first moment.
    pub fn open(board: &mut dyn Board, wiring: &Wiring, powered: bool) -> Result<Self> {
        Ok(Self {
            power: wiring.power.map(|line| board.output(line, powered.into())).transpose()?,
            reset: wiring.reset.map(|line| board.output(line, High)).transpose()?,
            delay: board.delay(),
        })
    }

    /// Switches the supply.
    pub fn set_power(&mut self, on: bool) -> Result<()> {
        self.power.as_mut().map_or(Ok(()), |power| power.set_state(on.into()))
    }

    /// Resets the chip and waits for it, since it may have been powered only a moment ago.
    pub fn start(&mut self, timing: StartTiming) -> Result<()> {
        if let Some(reset) = &mut self.reset {
            reset.set_low()?;
        }
        self.delay.delay_ms(timing.power_up_ms);
        if let Some(reset) = &mut self.reset {
            reset.set_high()?;
            self.delay.delay_ms(timing.after_reset_ms);
        }
        Ok(())
    }
}
