//! The two registers over a serial bus: a start byte and one payload byte to a frame.

use crate::bus::{Access, Register, RegisterBus, Result, SerialBus};

pub struct SerialRegisters(pub Box<dyn SerialBus>);

/// The level of R/W.
enum Transfer {
    Write = 0,
    Read = 1,
}

/// Five ones, R/W, RS and a zero.
fn start_byte(transfer: Transfer, register: Register) -> u8 {
    0xF8 | (transfer as u8) << 2 | (register as u8) << 1
}

impl RegisterBus for SerialRegisters {
    fn write(&mut self, accesses: &[Access]) -> Result<()> {
        let frame = |(register, byte): &Access| [start_byte(Transfer::Write, *register), *byte];
        self.0.write(accesses.iter().map(frame).collect())
    }

    fn read(&mut self, register: Register) -> Result<u8> {
        let mut reply = [0];
        self.0.read(start_byte(Transfer::Read, register), &mut reply)?;
        Ok(reply[0])
    }
}
