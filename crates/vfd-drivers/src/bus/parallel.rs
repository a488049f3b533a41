use embedded_hal::delay::DelayNs;
use embedded_hal::digital::OutputPin;
use embedded_hal::digital::PinState::{self, High, Low};

use super::{Bus, DataLines, Register, Width};
use crate::Error;
use crate::description::{Transport, Transports};

// The M68, the slower style, needs at most 60, 450 and 550 ns, on an HD44780 at 3 V. The rest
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

/// An M68 or i80 bus, four or eight bits wide, for the PT6314, the CU-U and the HD44780.
pub struct ParallelBus<P, L, D> {
    pins: ParallelPins<P, L>,
    backlight: Option<P>,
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
        Ok(Self { pins, backlight: None, delay })
    }

    /// With a pin that lights an LCD's backlight while it is high.
    pub fn with_backlight(self, pin: P) -> Self {
        Self { backlight: Some(pin), ..self }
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

    fn transport(&self) -> Transport {
        Transport::Parallel
    }

    fn width(&self) -> Width {
        if self.pins.data.count() == 4 { Width::Four } else { Width::Eight }
    }

    fn write_registers(&mut self, chip: &Transports, writes: &[(Register, u8)]) -> Result<(), Error<P::Error>> {
        let timing = chip.parallel.ok_or(Error::UnsupportedBus)?;
        if matches!(self.pins.strobes, Strobes::I80 { .. }) && !timing.has_i80 {
            return Err(Error::UnsupportedBus);
        }
        set(&mut self.pins.cs, Low)?;
        for (register, byte) in writes {
            self.pins.rs.set_state((*register == Register::Data).into())?;
            for shift in self.shifts() {
                self.pins.data.drive(byte >> shift)?;
                self.pulse(false)?;
                // A chip that is out of step acts on the first half of an instruction.
                let may_be_busy = *shift == 0 || *register == Register::Instruction;
                if may_be_busy && timing.instruction_us > 0 {
                    self.delay.delay_us(timing.instruction_us);
                }
            }
        }
        Ok(set(&mut self.pins.cs, High)?)
    }

    fn write_in_one_strobe(&mut self, instruction: u8) -> Result<(), Error<P::Error>> {
        set(&mut self.pins.cs, Low)?;
        self.pins.rs.set_low()?;
        self.pins.data.drive(instruction >> self.shifts()[0])?;
        self.pulse(false)?;
        Ok(set(&mut self.pins.cs, High)?)
    }

    fn set_backlight(&mut self, on: bool) -> Result<(), Error<P::Error>> {
        Ok(set(&mut self.backlight, on.into())?)
    }

    fn read_register(&mut self, _: &Transports, register: Register) -> Result<u8, Error<P::Error>> {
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
