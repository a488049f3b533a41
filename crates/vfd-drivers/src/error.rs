use core::fmt;

/// Why a call has failed. `E` is the error of the SPI device or of the pins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error<E> {
    /// A transfer or a pin has failed. The next update starts the chip afresh.
    Bus(E),
    /// The chip does not have this kind of bus.
    UnsupportedBus,
    /// The chip lacks what was asked for, such as keys, a ROM of that name or glyphs.
    Unsupported,
    /// A size, a position or a level is beyond what the chip has.
    OutOfRange,
    /// The bus has no line to read on.
    NoReadLine,
    /// The chip has answered with all ones, so nothing drives its data line.
    NoAnswer,
    /// The chip has answered with another address than it was given.
    WrongAddress {
        /// What it was given.
        sent: u8,
        /// What it answered.
        read: u8,
    },
    /// The chip has answered with another character than it was given.
    WrongCharacter {
        /// What it was given.
        sent: u8,
        /// What it answered.
        read: u8,
    },
}

impl<E> From<E> for Error<E> {
    fn from(error: E) -> Self {
        Self::Bus(error)
    }
}

impl<E: fmt::Debug> fmt::Display for Error<E> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Bus(error) => write!(f, "bus error: {error:?}"),
            Self::UnsupportedBus => f.write_str("the chip has no such bus"),
            Self::Unsupported => f.write_str("the chip has no such feature"),
            Self::OutOfRange => f.write_str("out of range"),
            Self::NoReadLine => f.write_str("the bus has no line to read on"),
            Self::NoAnswer => f.write_str("the chip does not answer"),
            Self::WrongAddress { sent, read } => write!(f, "address {sent:02X} read back as {read:02X}"),
            Self::WrongCharacter { sent, read } => write!(f, "character {sent:02X} read back as {read:02X}"),
        }
    }
}

impl<E: fmt::Debug> core::error::Error for Error<E> {}
