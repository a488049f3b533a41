//! The line that switches a supply. A chip whose supply only dips may come back in any state, so
//! once it is off, it stays off for a while.

use std::time::Duration;

use embedded_hal::digital::PinState;

use super::{Board, Delay, OutputLine, PowerWiring, Result};

enum Supply {
    On,
    /// Since this time on the board's clock.
    Off(Duration),
}

pub struct PowerSwitch {
    line: OutputLine,
    wiring: PowerWiring,
    supply: Supply,
    clock: Delay,
}

fn level(wiring: PowerWiring, on: bool) -> PinState {
    if on { wiring.active } else { !wiring.active }
}

impl PowerSwitch {
    /// Claims the line, with the supply on or off from the first moment.
    pub fn open(board: &mut dyn Board, wiring: PowerWiring, on: bool) -> Result<Self> {
        let line = board.output(wiring.line, level(wiring, on))?;
        let clock = board.delay();
        let supply = if on { Supply::On } else { Supply::Off(clock.now()) };
        Ok(Self { line, wiring, supply, clock })
    }

    pub fn set(&mut self, on: bool) -> Result<()> {
        if on {
            self.wait_until_drained();
        }
        self.line.set_state(level(self.wiring, on))?;
        match self.supply {
            _ if on => self.supply = Supply::On,
            Supply::On => self.supply = Supply::Off(self.clock.now()),
            Supply::Off(_) => {}
        }
        Ok(())
    }

    fn wait_until_drained(&mut self) {
        if let Supply::Off(since) = self.supply {
            let left = (since + self.wiring.off_time).saturating_sub(self.clock.now());
            self.clock.delay_us(left.as_nanos().div_ceil(1000).try_into().unwrap_or(u32::MAX));
        }
    }
}

/// Whoever claims the line next, after a reload or a restart, cannot know how long it has been off.
impl Drop for PowerSwitch {
    fn drop(&mut self) {
        self.wait_until_drained();
    }
}
