//! A serial port, on which a till display only listens.

use embedded_hal::delay::DelayNs;
use embedded_io::Write;

use super::Bus;
use crate::Error;
use crate::description::Transport;

/// The bit that may follow the eight of each byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parity {
    /// There is none.
    None,
    /// It makes the number of ones odd.
    Odd,
    /// It makes that even.
    Even,
}

impl Parity {
    /// Each of them.
    pub const ALL: [Self; 3] = [Self::None, Self::Odd, Self::Even];

    /// The word for it.
    pub fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Odd => "odd",
            Self::Even => "even",
        }
    }
}

/// How a serial port is set, beside its eight data bits and one stop bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UartSettings {
    /// Bits a second.
    pub baud: u32,
    /// The parity.
    pub parity: Parity,
}

impl UartSettings {
    /// How long one byte takes, with its start and stop bits.
    pub fn byte_ns(self) -> u64 {
        let bits: u64 = if self.parity == Parity::None { 10 } else { 11 };
        (bits * 1_000_000_000).div_ceil(self.baud.max(1).into())
    }
}

/// A till display on a serial port.
///
/// Set the port as the display's [`Transports::uart`](crate::description::Transports::uart) or its switches say, with no
/// flow control. **RS-232 levels destroy a microcontroller's pins**, so a level converter such as a MAX3232 goes between.
pub struct UartBus<W, D> {
    port: W,
    delay: D,
}

impl<W: Write, D: DelayNs> UartBus<W, D> {
    /// A bus on this port.
    pub fn new(port: W, delay: D) -> Self {
        Self { port, delay }
    }

    /// Gives back what it was made from.
    pub fn release(self) -> (W, D) {
        (self.port, self.delay)
    }
}

impl<W: Write, D: DelayNs> Bus for UartBus<W, D> {
    type Error = W::Error;

    fn transport(&self) -> Transport {
        Transport::Uart
    }

    fn write_bytes(&mut self, bytes: &[u8]) -> Result<(), Error<W::Error>> {
        self.port.write_all(bytes)?;
        Ok(self.port.flush()?)
    }

    fn delay_us(&mut self, us: u32) {
        self.delay.delay_us(us);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_byte_takes_ten_bits_or_with_parity_eleven() {
        let byte_ns = |parity| UartSettings { baud: 9600, parity }.byte_ns();
        assert_eq!([Parity::None, Parity::Odd].map(byte_ns), [1_041_667, 1_145_834]);
    }
}
