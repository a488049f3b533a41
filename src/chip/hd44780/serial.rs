//! The two registers over a serial bus: a start byte and one payload byte to a frame.

use crate::bus::{Access, Register, RegisterBus, Result, SerialBus};

pub struct SerialRegisters(pub Box<dyn SerialBus>);

/// Five ones, R/W, RS and a zero.
fn start_byte(read: bool, register: Register) -> u8 {
    0xF8 | u8::from(read) << 2 | (register as u8) << 1
}

impl RegisterBus for SerialRegisters {
    fn write(&mut self, accesses: &[Access]) -> Result<()> {
        let frame = |(register, byte): &Access| [start_byte(false, *register), *byte];
        self.0.write(accesses.iter().map(frame).collect())
    }

    fn read(&mut self, register: Register) -> Result<u8> {
        let mut reply = [0];
        self.0.read(start_byte(true, register), &mut reply)?;
        Ok(reply[0])
    }
}
