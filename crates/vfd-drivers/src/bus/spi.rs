use alloc::vec::Vec;

use embedded_hal::delay::DelayNs;
use embedded_hal::spi::{Operation, SpiDevice};

use super::{Bus, Frames, SerialTiming};
use crate::Error;

/// Added to each pause, since a controller may report a byte as sent before its last clock edge. It is half a period
/// at 100 kHz.
const MARGIN_NS: u32 = 5_000;

/// A chip on an SPI controller. Each frame is one transaction.
///
/// Set the device to mode 3, the most significant bit first, and a clock of [`Chip::spi_hz`](crate::Chip::spi_hz).
/// The bits are reversed here for the chips that take the least significant first.
pub struct SpiBus<S, D> {
    device: S,
    delay: D,
}

impl<S: SpiDevice, D: DelayNs> SpiBus<S, D> {
    /// A bus on this device, whose chip select is the chip's STB or CS.
    pub fn new(device: S, delay: D) -> Self {
        Self { device, delay }
    }

    /// Gives back what it was made from.
    pub fn release(self) -> (S, D) {
        (self.device, self.delay)
    }
}

fn pause<'a>(ns: u32) -> Operation<'a, u8> {
    Operation::DelayNs(ns + MARGIN_NS)
}

impl<S: SpiDevice, D: DelayNs> Bus for SpiBus<S, D> {
    type Error = S::Error;

    fn write_frames(&mut self, timing: &SerialTiming, frames: Frames) -> Result<(), Error<S::Error>> {
        for frame in frames.on_wire(timing.order).iter() {
            let spaced_bytes = if timing.byte_gap_ns > 0 { frame.len().saturating_sub(1) } else { 0 };
            let (spaced, rest) = frame.split_at(spaced_bytes);
            let mut operations = Vec::new();
            for byte in spaced.chunks(1) {
                operations.extend([Operation::Write(byte), pause(timing.byte_gap_ns)]);
            }
            operations.extend([Operation::Write(rest), pause(timing.hold_ns)]);
            self.device.transaction(&mut operations)?;
            self.delay.delay_ns(timing.deselect_ns);
        }
        Ok(())
    }

    fn read_frame(&mut self, timing: &SerialTiming, command: u8, reply: &mut [u8]) -> Result<(), Error<S::Error>> {
        // MOSI stays high meanwhile, so that it may share the chip's data pin through a resistor.
        reply.fill(0xFF);
        self.device.transaction(&mut [
            Operation::Write(&[timing.order.on_wire(command)]),
            pause(timing.read_wait_ns),
            Operation::TransferInPlace(reply),
            pause(timing.hold_ns),
        ])?;
        self.delay.delay_ns(timing.deselect_ns);
        for byte in reply {
            *byte = timing.order.on_wire(*byte);
        }
        Ok(())
    }

    fn delay_us(&mut self, us: u32) {
        self.delay.delay_us(us);
    }
}
