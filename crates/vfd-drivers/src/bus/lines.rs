//! Data lines, which embedded-hal has no trait for since they may turn around.

use embedded_hal::digital::{InputPin, OutputPin};

use crate::Error;

/// One data line, or four or eight that change together. The first is bit 0.
pub trait DataLines {
    /// The error of the pins.
    type Error;

    /// How many there are.
    fn count(&self) -> usize;

    /// Drives them. Any higher bits are ignored.
    fn drive(&mut self, levels: u8) -> Result<(), Error<Self::Error>>;

    /// Lets the chip drive them.
    fn release(&mut self) -> Result<(), Error<Self::Error>>;

    /// Reads what the chip drives.
    fn sense(&mut self) -> Result<u8, Error<Self::Error>>;
}

/// Pins that are only ever outputs. The chip cannot be read.
pub struct WriteOnly<P, const N: usize>(pub [P; N]);

/// Open-drain pins with pull-ups, on which the chip answers too.
pub struct OpenDrain<P, const N: usize>(pub [P; N]);

/// A serial chip's DIN and DOUT.
pub struct TwoPins<O, I> {
    /// To the chip.
    pub din: O,
    /// From the chip. It needs a pull-up.
    pub dout: I,
}

fn drive_pins<P: OutputPin>(pins: &mut [P], levels: u8) -> Result<(), Error<P::Error>> {
    for (pin, bit) in pins.iter_mut().zip(0..8) {
        pin.set_state((levels >> bit & 1 != 0).into())?;
    }
    Ok(())
}

impl<P: OutputPin, const N: usize> DataLines for WriteOnly<P, N> {
    type Error = P::Error;

    fn count(&self) -> usize {
        N
    }

    fn drive(&mut self, levels: u8) -> Result<(), Error<P::Error>> {
        drive_pins(&mut self.0, levels)
    }

    fn release(&mut self) -> Result<(), Error<P::Error>> {
        Err(Error::NoReadLine)
    }

    fn sense(&mut self) -> Result<u8, Error<P::Error>> {
        Err(Error::NoReadLine)
    }
}

impl<P: OutputPin + InputPin, const N: usize> DataLines for OpenDrain<P, N> {
    type Error = P::Error;

    fn count(&self) -> usize {
        N
    }

    fn drive(&mut self, levels: u8) -> Result<(), Error<P::Error>> {
        drive_pins(&mut self.0, levels)
    }

    fn release(&mut self) -> Result<(), Error<P::Error>> {
        self.drive(u8::MAX)
    }

    fn sense(&mut self) -> Result<u8, Error<P::Error>> {
        let mut levels = 0;
        for (pin, bit) in self.0.iter_mut().zip(0..8) {
            levels |= u8::from(pin.is_high()?) << bit;
        }
        Ok(levels)
    }
}

impl<O: OutputPin, I: InputPin<Error = O::Error>> DataLines for TwoPins<O, I> {
    type Error = O::Error;

    fn count(&self) -> usize {
        1
    }

    fn drive(&mut self, levels: u8) -> Result<(), Error<O::Error>> {
        Ok(self.din.set_state((levels & 1 != 0).into())?)
    }

    /// DIN goes high, in case a resistor or a level shifter joins the two lines at the chip.
    fn release(&mut self) -> Result<(), Error<O::Error>> {
        self.drive(1)
    }

    fn sense(&mut self) -> Result<u8, Error<O::Error>> {
        Ok(self.dout.is_high()?.into())
    }
}
