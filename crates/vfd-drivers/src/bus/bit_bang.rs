use embedded_hal::delay::DelayNs;
use embedded_hal::digital::OutputPin;

use super::{Bus, DataLines, Frames, SerialTiming, half_period_ns};
use crate::Error;

/// Longer than any chip needs to be deselected for.
const IDLE_NS: u32 = 1_000;

/// A serial bus that the processor clocks, on any pins. The clock idles high, and data counts as it rises.
pub struct BitBangBus<P, L, D> {
    cs: P,
    clk: P,
    data: L,
    delay: D,
    hz: u32,
}

impl<P: OutputPin, L: DataLines<Error = P::Error>, D: DelayNs> BitBangBus<P, L, D> {
    /// Leaves the bus idle. The clock is no faster than `hz`, nor than the chip allows.
    pub fn new(mut cs: P, mut clk: P, data: L, mut delay: D, hz: u32) -> Result<Self, Error<P::Error>> {
        if data.count() != 1 || hz == 0 {
            return Err(Error::OutOfRange);
        }
        // Chip select goes first, so that the chip ignores what the other lines do as they settle.
        cs.set_high()?;
        clk.set_high()?;
        delay.delay_ns(IDLE_NS);
        Ok(Self { cs, clk, data, delay, hz })
    }

    fn half_period_ns(&self, limit_hz: u32) -> u32 {
        half_period_ns(self.hz.min(limit_hz))
    }

    /// Runs `body` while the chip is selected. It is deselected after an error too.
    fn frame(
        &mut self,
        timing: &SerialTiming,
        body: impl FnOnce(&mut Self) -> Result<(), Error<P::Error>>,
    ) -> Result<(), Error<P::Error>> {
        self.cs.set_low()?;
        self.delay.delay_ns(self.half_period_ns(timing.max_hz));
        let outcome = body(self);
        self.delay.delay_ns(timing.hold_ns);
        self.cs.set_high()?;
        if outcome.is_err() {
            self.clk.set_high()?;
        }
        self.delay.delay_ns(timing.deselect_ns);
        outcome
    }

    fn shift_out(&mut self, timing: &SerialTiming, byte: u8) -> Result<(), Error<P::Error>> {
        let (bits, half_ns) = (timing.order.on_wire(byte), self.half_period_ns(timing.max_hz));
        for bit in (0..8).rev() {
            self.clk.set_low()?;
            self.data.drive(bits >> bit & 1)?;
            self.delay.delay_ns(half_ns);
            self.clk.set_high()?;
            self.delay.delay_ns(half_ns);
        }
        Ok(())
    }

    fn shift_in(&mut self, timing: &SerialTiming) -> Result<u8, Error<P::Error>> {
        let half_ns = self.half_period_ns(timing.read_hz);
        let mut bits = 0;
        for _ in 0..8 {
            self.clk.set_low()?;
            self.delay.delay_ns(half_ns);
            // Sampled before the rising edge, since a chip may hold its output for only 5 ns after it.
            bits = bits << 1 | self.data.sense()?;
            self.clk.set_high()?;
            self.delay.delay_ns(half_ns);
        }
        Ok(timing.order.on_wire(bits))
    }
}

impl<P: OutputPin, L: DataLines<Error = P::Error>, D: DelayNs> Bus for BitBangBus<P, L, D> {
    type Error = P::Error;

    fn write_frames(&mut self, timing: &SerialTiming, frames: Frames) -> Result<(), Error<P::Error>> {
        for frame in frames.iter() {
            self.frame(timing, |bus| {
                for (index, byte) in frame.iter().enumerate() {
                    if index > 0 {
                        bus.delay.delay_ns(timing.byte_gap_ns);
                    }
                    bus.shift_out(timing, *byte)?;
                }
                Ok(())
            })?;
        }
        Ok(())
    }

    fn read_frame(&mut self, timing: &SerialTiming, command: u8, reply: &mut [u8]) -> Result<(), Error<P::Error>> {
        self.frame(timing, |bus| {
            bus.shift_out(timing, command)?;
            bus.data.release()?;
            bus.delay.delay_ns(timing.read_wait_ns);
            for byte in reply {
                *byte = bus.shift_in(timing)?;
            }
            Ok(())
        })
    }

    fn delay_us(&mut self, us: u32) {
        self.delay.delay_us(us);
    }
}
