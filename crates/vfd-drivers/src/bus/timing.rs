//! The times that a chip needs.

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::OutputPin;

/// Which end of a byte goes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BitOrder {
    /// Bit 0.
    LsbFirst,
    /// Bit 7.
    MsbFirst,
}

impl BitOrder {
    /// Converts between a byte and its form on a wire that sends bit 7 first, in either direction.
    pub fn on_wire(self, byte: u8) -> u8 {
        match self {
            Self::LsbFirst => byte.reverse_bits(),
            Self::MsbFirst => byte,
        }
    }
}

/// A chip's serial timing. The times are minima.
///
/// Half a period at `max_hz` covers every chip's pulse widths, its data set-up and hold times,
/// and the time from chip select to the first edge.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SerialTiming {
    /// Which end of a byte goes first.
    pub order: BitOrder,
    /// The fastest clock that the datasheet allows.
    pub max_hz: u32,
    /// The usual clock. Every part that passes for the chip allows it.
    pub default_hz: u32,
    /// Reads are clocked no faster than this, since an open-drain output rises only through its pull-up.
    pub read_hz: u32,
    /// From a byte's last rising edge to the next byte.
    pub byte_gap_ns: u32,
    /// From a frame's last rising edge to the release of chip select.
    pub hold_ns: u32,
    /// Between two frames.
    pub deselect_ns: u32,
    /// From a read command's last rising edge to the first clock of the answer.
    pub read_wait_ns: u32,
}

/// What a chip needs on a parallel bus, beyond the strobes that suit them all.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ParallelTiming {
    /// Whether it has the i80 style beside the M68.
    pub has_i80: bool,
    /// How long it is busy after a write. A VFD's controller is done by the end of the strobe.
    pub instruction_us: u32,
}

/// What a chip needs before its first command. Where reset is not wired, the three are waited all the same.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct StartTiming {
    /// From power to the start of reset.
    pub before_reset_ms: u32,
    /// How long reset is low.
    pub reset_us: u32,
    /// From the end of reset to readiness.
    pub after_reset_ms: u32,
}

impl StartTiming {
    /// The time from power to readiness.
    pub fn total_us(self) -> u32 {
        (self.before_reset_ms + self.after_reset_ms) * 1000 + self.reset_us
    }

    /// Resets a chip that may have been powered only a moment ago, and waits until it is ready.
    pub fn reset<P: OutputPin + ?Sized>(
        self,
        pin: &mut P,
        delay: &mut (impl DelayNs + ?Sized),
    ) -> Result<(), P::Error> {
        delay.delay_ms(self.before_reset_ms);
        pin.set_low()?;
        delay.delay_us(self.reset_us);
        pin.set_high()?;
        delay.delay_ms(self.after_reset_ms);
        Ok(())
    }
}

/// Half a clock period, rounded up.
pub fn half_period_ns(hz: u32) -> u32 {
    500_000_000_u32.div_ceil(hz.max(1))
}
