//! A serial bus clocked by the processor.

use embedded_hal::digital::PinState::High;

use super::protocol::{Frames, SerialBus, SerialTiming, half_period_ns};
use crate::bus::{Board, Delay, GpioWiring, OutputLine, Port, Result};

pub struct BitBang {
    cs: OutputLine,
    clk: OutputLine,
    din: Box<dyn Port>,
    /// `None` where the answer comes back on `din`.
    dout: Option<Box<dyn Port>>,
    delay: Delay,
    timing: SerialTiming,
    half_ns: u32,
}

impl BitBang {
    pub fn open(board: &mut dyn Board, wiring: &GpioWiring, timing: SerialTiming) -> Result<Self> {
        // Chip select goes first, so that the chip ignores what the other lines do as they settle.
        let cs = board.output(wiring.cs, High)?;
        let clk = board.output(wiring.clk, High)?;
        let din = board.port(&[wiring.din])?;
        let separate = wiring.dout.filter(|dout| dout.offset != wiring.din.offset);
        let dout = separate.map(|line| board.port(&[line])).transpose()?;
        let mut delay = board.delay();
        delay.delay_ns(timing.deselect_ns);
        Ok(Self { cs, clk, din, dout, delay, timing, half_ns: half_period_ns(wiring.speed_hz) })
    }

    fn frame(&mut self, body: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.cs.set_low()?;
        self.delay.delay_ns(self.half_ns);
        body(self)?;
        self.delay.delay_ns(self.timing.hold_ns);
        self.cs.set_high()?;
        self.delay.delay_ns(self.timing.deselect_ns);
        Ok(())
    }

    fn shift_out(&mut self, byte: u8) -> Result<()> {
        let bits = self.timing.order.on_wire(byte);
        for bit in (0..8).rev() {
            self.clk.set_low()?;
            self.din.drive(bits >> bit & 1)?;
            self.delay.delay_ns(self.half_ns);
            self.clk.set_high()?;
            self.delay.delay_ns(self.half_ns);
        }
        Ok(())
    }

    fn shift_in(&mut self) -> Result<u8> {
        let half_ns = self.half_ns.max(half_period_ns(self.timing.read_hz));
        let mut bits = 0;
        for _ in 0..8 {
            self.clk.set_low()?;
            self.delay.delay_ns(half_ns);
            // Sampled before the rising edge, since a chip may hold its output for only 5 ns after it.
            bits = bits << 1 | self.dout.as_mut().unwrap_or(&mut self.din).sense()?;
            self.clk.set_high()?;
            self.delay.delay_ns(half_ns);
        }
        Ok(self.timing.order.on_wire(bits))
    }
}

impl SerialBus for BitBang {
    fn write(&mut self, frames: Frames) -> Result<()> {
        frames.iter().try_for_each(|frame| {
            self.frame(|bus| {
                for (index, byte) in frame.iter().enumerate() {
                    if index > 0 {
                        bus.delay.delay_ns(bus.timing.byte_gap_ns);
                    }
                    bus.shift_out(*byte)?;
                }
                Ok(())
            })
        })
    }

    fn read(&mut self, command: u8, reply: &mut [u8]) -> Result<()> {
        self.frame(|bus| {
            bus.shift_out(command)?;
            match bus.dout {
                // High, in case a resistor or a level shifter joins the two lines at the chip.
                Some(_) => bus.din.drive(1)?,
                None => bus.din.release()?,
            }
            bus.delay.delay_ns(bus.timing.read_wait_ns);
            for byte in reply {
                *byte = bus.shift_in()?;
            }
            Ok(())
        })
    }
}
