//! A serial bus on an SPI controller, within what every Raspberry Pi's can do.
//!
//! embedded-hal's `SpiDevice` would take a system call for each frame. This sends all the frames of an update as one
//! message.
//!
//! No Pi shifts the low bit first or honours `word_delay`. So bits are reversed here, and a chip
//! that needs a longer gap between bytes than its clock gives gets a transfer for each.

use std::sync::{Arc, PoisonError, RwLock};

use embedded_hal::digital::PinState::High;
use vfd_drivers::Error;
use vfd_drivers::bus::{Bus, Frames, SerialTiming, half_period_ns};

use crate::{Board, Delay, Fault, OutputLine, Result, Spi, SpiWiring, Transfer};

/// spidev's 4096-byte buffer holds this many on arm64, where each is rounded up to 128 bytes.
const TRANSFERS_PER_MESSAGE: usize = 32;

pub struct BatchedSpiBus {
    spi: Box<dyn Spi>,
    cs: Option<OutputLine>,
    /// The kernel keeps other devices' messages out of ours, but knows nothing of a GPIO chip
    /// select. A display that has one takes this for writing, and the others for reading.
    controller: Arc<RwLock<()>>,
    delay: Delay,
    speed_hz: u32,
}

/// The delay that puts `ns` after a transfer's last edge. A Pi 4 may report a transfer done before
/// that edge, so half a period is added.
fn delay_us(ns: u32, speed_hz: u32) -> u16 {
    (ns + half_period_ns(speed_hz)).div_ceil(1000).try_into().unwrap_or(u16::MAX)
}

impl BatchedSpiBus {
    pub fn open(board: &mut dyn Board, wiring: &SpiWiring) -> Result<Self> {
        let cs = wiring.cs.map(|line| board.output(line, High)).transpose()?;
        let spi = board.spi(wiring)?;
        let controller = spi.controller_lock();
        Ok(Self { spi, cs, controller, delay: board.delay(), speed_hz: wiring.speed_hz })
    }

    /// The transfer that ends a frame.
    fn closing<'a>(timing: &SerialTiming, bytes: &'a [u8], speed_hz: u32) -> Transfer<'a> {
        Transfer { bytes, speed_hz, delay_us: delay_us(timing.hold_ns, speed_hz), cs_change: true }
    }

    /// A transfer within a frame, followed by a pause.
    fn continuing<'a>(&self, bytes: &'a [u8], pause_ns: u32) -> Transfer<'a> {
        Transfer { bytes, speed_hz: self.speed_hz, delay_us: delay_us(pause_ns, self.speed_hz), cs_change: false }
    }

    /// Sends whole frames as one message.
    fn send(&mut self, timing: &SerialTiming, transfers: &mut [Transfer], reply: &mut [u8]) -> Result<()> {
        let Some(last) = transfers.last_mut() else { return Ok(()) };
        last.cs_change = false;
        if let Some(cs) = &mut self.cs {
            let _alone = self.controller.write().unwrap_or_else(PoisonError::into_inner);
            // The clock takes its idle level only with a message, and another device may have left it low.
            let idle = Transfer { bytes: &[0xFF], delay_us: 1, ..*last };
            self.spi.message(&[idle], &mut [])?;
            cs.set_low()?;
            let sent = self.spi.message(transfers, reply);
            cs.set_high().and(sent)?;
        } else {
            let _shared = self.controller.read().unwrap_or_else(PoisonError::into_inner);
            self.spi.message(transfers, reply)?;
        }
        self.delay.delay_ns(timing.deselect_ns);
        Ok(())
    }
}

impl Bus for BatchedSpiBus {
    type Error = Fault;

    fn write_frames(&mut self, timing: &SerialTiming, frames: Frames) -> Result<(), Error<Fault>> {
        let frames = frames.on_wire(timing.order);
        // In an unbroken run, half a period passes between a byte's last edge and the next one's first.
        let needs_gaps = timing.byte_gap_ns > half_period_ns(self.speed_hz);
        let mut message = Vec::with_capacity(TRANSFERS_PER_MESSAGE);
        for bytes in frames.iter() {
            let spaced = if needs_gaps { bytes.len().saturating_sub(1) } else { 0 };
            if self.cs.is_some() || message.len() + spaced + 1 > TRANSFERS_PER_MESSAGE {
                self.send(timing, &mut message, &mut [])?;
                message.clear();
            }
            let (singly, last) = bytes.split_at(spaced);
            message.extend(singly.chunks(1).map(|byte| self.continuing(byte, timing.byte_gap_ns)));
            message.push(Self::closing(timing, last, self.speed_hz));
        }
        Ok(self.send(timing, &mut message, &mut [])?)
    }

    fn read_frame(&mut self, timing: &SerialTiming, command: u8, reply: &mut [u8]) -> Result<(), Error<Fault>> {
        let command = [timing.order.on_wire(command)];
        // MOSI stays high meanwhile, so that it may share the chip's data pin through a resistor.
        let ones = &[0xFF; 8][..reply.len()];
        let mut message = [
            self.continuing(&command, timing.read_wait_ns),
            Self::closing(timing, ones, self.speed_hz.min(timing.read_hz)),
        ];
        self.send(timing, &mut message, reply)?;
        for byte in reply {
            *byte = timing.order.on_wire(*byte);
        }
        Ok(())
    }

    fn delay_us(&mut self, us: u32) {
        self.delay.delay_us(us);
    }
}
