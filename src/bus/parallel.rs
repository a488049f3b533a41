//! The M68 and i80 buses, four or eight bits wide.

use embedded_hal::digital::PinState::{self, High, Low};

use super::{Board, Delay, OutputLine, ParallelWiring, Port, Result, Strobes};

// The M68, the slower style, needs 20, 230 and 230 ns on every chip that has it. The rest
// is for a level shifter, and for the Pi 5, whose writes to GPIO are posted and may arrive bunched.
const SETUP_NS: u32 = 500;
const STROBE_NS: u32 = 2_000;
const RECOVERY_NS: u32 = 1_500;

/// The two registers that the RS signal chooses between.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Register {
    /// Instructions in, status out.
    Instruction = 0,
    /// DDRAM or CGRAM.
    Data = 1,
}

/// A byte for a register.
pub type Access = (Register, u8);

/// A bus to an instruction register and a data register.
pub trait RegisterBus {
    /// Writes the bytes in order.
    fn write(&mut self, accesses: &[Access]) -> Result<()>;
    /// Reads one byte.
    fn read(&mut self, register: Register) -> Result<u8>;
}

/// A parallel bus on GPIO lines.
pub struct Parallel {
    style: Strobes,
    /// E or /WR.
    strobe: OutputLine,
    /// R/W or /RD.
    reader: Option<OutputLine>,
    rs: OutputLine,
    cs: Option<OutputLine>,
    data: Box<dyn Port>,
    /// How far the byte is shifted down for each strobe.
    shifts: &'static [u8],
    delay: Delay,
}

impl Parallel {
    /// Claims what `wiring` names and leaves the bus idle.
    pub fn open(board: &mut dyn Board, wiring: &ParallelWiring) -> Result<Self> {
        let (strobe, reader, idle) = match wiring.strobes {
            Strobes::M68 { e, rw } => (e, rw, Low),
            Strobes::I80 { wr, rd } => (wr, rd, High),
        };
        let mut bus = Self {
            style: wiring.strobes,
            cs: wiring.cs.map(|line| board.output(line, High)).transpose()?,
            strobe: board.output(strobe, idle)?,
            reader: reader.map(|line| board.output(line, idle)).transpose()?,
            rs: board.output(wiring.rs, Low)?,
            data: board.port(&wiring.data)?,
            shifts: if wiring.data.len() == 4 { &[4, 0] } else { &[0] },
            delay: board.delay(),
        };
        bus.delay.delay_ns(RECOVERY_NS);
        Ok(bus)
    }

    fn selected<T>(&mut self, body: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        set(&mut self.cs, Low)?;
        let result = body(self)?;
        set(&mut self.cs, High)?;
        Ok(result)
    }

    /// One strobe. When `reading`, returns what the chip drove.
    fn pulse(&mut self, reading: bool) -> Result<u8> {
        let (line, active) = match (self.style, &mut self.reader) {
            (Strobes::M68 { .. }, _) => (&mut self.strobe, High),
            (Strobes::I80 { .. }, Some(rd)) if reading => (rd, Low),
            (Strobes::I80 { .. }, _) => (&mut self.strobe, Low),
        };
        self.delay.delay_ns(SETUP_NS);
        line.set_state(active)?;
        self.delay.delay_ns(STROBE_NS);
        let levels = if reading { self.data.sense()? } else { 0 };
        line.set_state(!active)?;
        self.delay.delay_ns(RECOVERY_NS);
        Ok(levels)
    }

    fn set_direction(&mut self, rw: PinState) -> Result<()> {
        match self.style {
            Strobes::M68 { .. } => set(&mut self.reader, rw),
            Strobes::I80 { .. } => Ok(()),
        }
    }
}

fn set(line: &mut Option<OutputLine>, level: PinState) -> Result<()> {
    line.as_mut().map_or(Ok(()), |line| line.set_state(level))
}

impl RegisterBus for Parallel {
    fn write(&mut self, accesses: &[Access]) -> Result<()> {
        self.selected(|bus| {
            for (register, byte) in accesses {
                bus.rs.set_state((*register == Register::Data).into())?;
                for shift in bus.shifts {
                    bus.data.drive(byte >> shift)?;
                    bus.pulse(false)?;
                }
            }
            Ok(())
        })
    }

    fn read(&mut self, register: Register) -> Result<u8> {
        self.selected(|bus| {
            bus.data.release()?;
            bus.rs.set_state((register == Register::Data).into())?;
            bus.set_direction(High)?;
            let mut byte = 0;
            for shift in bus.shifts {
                byte |= bus.pulse(true)? << shift;
            }
            bus.set_direction(Low)?;
            Ok(byte)
        })
    }
}
