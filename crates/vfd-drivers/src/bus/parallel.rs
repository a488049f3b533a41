use embedded_hal::delay::DelayNs;
use embedded_hal::digital::OutputPin;
use embedded_hal::digital::PinState::{self, High, Low};

use super::{Bus, DataLines, Frames, Register, SerialTiming, Width};
use crate::Error;

// The M68, the slower style, needs 20, 230 and 230 ns on every chip that has it. The rest
// is for a level shifter, and for the Pi 5, whose writes to GPIO are posted and may arrive bunched.
const SETUP_NS: u32 = 500;
const STROBE_NS: u32 = 2_000;
const RECOVERY_NS: u32 = 1_500;

/// The pins that time a transfer, in the two styles of parallel bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strobes<P> {
    /// One strobe and a direction, as on an HD44780.
    M68 {
        /// Enable, active high.
        e: P,
        /// High to read, unless it is tied low.
        rw: Option<P>,
    },
    /// A strobe for each direction.
    I80 {
        /// Write, active low.
        wr: P,
        /// Read, active low, unless it is tied high.
        rd: Option<P>,
    },
}

/// The pins of a parallel bus.
pub struct ParallelPins<P, L> {
    /// Those that time a transfer.
    pub strobes: Strobes<P>,
    /// Register select.
    pub rs: P,
    /// Chip select, unless it is tied low.
    pub cs: Option<P>,
    /// DB4 to DB7, or DB0 to DB7.
    pub data: L,
}

/// An M68 or i80 bus, four or eight bits wide, for the PT6314 and the CU-U.
pub struct ParallelBus<P, L, D> {
    pins: ParallelPins<P, L>,
    delay: D,
}

fn set<P: OutputPin>(pin: &mut Option<P>, level: PinState) -> Result<(), P::Error> {
    pin.as_mut().map_or(Ok(()), |pin| pin.set_state(level))
}

impl<P: OutputPin, L: DataLines<Error = P::Error>, D: DelayNs> ParallelBus<P, L, D> {
    /// Leaves the bus idle.
    pub fn new(mut pins: ParallelPins<P, L>, mut delay: D) -> Result<Self, Error<P::Error>> {
        if ![4, 8].contains(&pins.data.count()) {
            return Err(Error::OutOfRange);
        }
        set(&mut pins.cs, High)?;
        let (strobe, reader, idle) = match &mut pins.strobes {
            Strobes::M68 { e, rw } => (e, rw, Low),
            Strobes::I80 { wr, rd } => (wr, rd, High),
        };
        strobe.set_state(idle)?;
        set(reader, idle)?;
        delay.delay_ns(RECOVERY_NS);
        Ok(Self { pins, delay })
    }

    /// How far a byte is shifted down for each of its strobes.
    fn shifts(&self) -> &'static [u8] {
        if self.width() == Width::Four { &[4, 0] } else { &[0] }
    }

    /// One strobe. For a read, returns what the chip drove.
    fn pulse(&mut self, is_read: bool) -> Result<u8, Error<P::Error>> {
        let (pin, active) = match &mut self.pins.strobes {
            Strobes::M68 { e, .. } => (e, High),
            Strobes::I80 { rd: Some(rd), .. } if is_read => (rd, Low),
            Strobes::I80 { wr, .. } => (wr, Low),
        };
        self.delay.delay_ns(SETUP_NS);
        pin.set_state(active)?;
        self.delay.delay_ns(STROBE_NS);
        let levels = if is_read { self.pins.data.sense() } else { Ok(0) };
        pin.set_state(!active)?;
        self.delay.delay_ns(RECOVERY_NS);
        levels
    }

    fn set_rw(&mut self, level: PinState) -> Result<(), P::Error> {
        match &mut self.pins.strobes {
            Strobes::M68 { rw, .. } => set(rw, level),
            Strobes::I80 { .. } => Ok(()),
        }
    }

    fn read_byte(&mut self) -> Result<u8, Error<P::Error>> {
        let mut byte = 0;
        for shift in self.shifts() {
            byte |= self.pulse(true)? << shift;
        }
        Ok(byte)
    }
}

impl<P: OutputPin, L: DataLines<Error = P::Error>, D: DelayNs> Bus for ParallelBus<P, L, D> {
    type Error = P::Error;

    fn width(&self) -> Width {
        if self.pins.data.count() == 4 { Width::Four } else { Width::Eight }
    }

    fn write_frames(&mut self, _: &SerialTiming, _: Frames) -> Result<(), Error<P::Error>> {
        Err(Error::UnsupportedBus)
    }

    fn read_frame(&mut self, _: &SerialTiming, _: u8, _: &mut [u8]) -> Result<(), Error<P::Error>> {
        Err(Error::UnsupportedBus)
    }

    fn write_registers(&mut self, _: &SerialTiming, writes: &[(Register, u8)]) -> Result<(), Error<P::Error>> {
        set(&mut self.pins.cs, Low)?;
        for (register, byte) in writes {
            self.pins.rs.set_state((*register == Register::Data).into())?;
            for shift in self.shifts() {
                self.pins.data.drive(byte >> shift)?;
                self.pulse(false)?;
            }
        }
        Ok(set(&mut self.pins.cs, High)?)
    }

    fn read_register(&mut self, _: &SerialTiming, register: Register) -> Result<u8, Error<P::Error>> {
        if let Strobes::M68 { rw: None, .. } | Strobes::I80 { rd: None, .. } = self.pins.strobes {
            return Err(Error::NoReadLine);
        }
        set(&mut self.pins.cs, Low)?;
        self.pins.data.release()?;
        self.pins.rs.set_state((register == Register::Data).into())?;
        self.set_rw(High)?;
        // R/W goes low after an error too, or the next write would meet the chip's outputs.
        let byte = self.read_byte();
        self.set_rw(Low)?;
        set(&mut self.pins.cs, High)?;
        byte
    }

    fn delay_us(&mut self, us: u32) {
        self.delay.delay_us(us);
    }
}
