/// A pin of a chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signal {
    /// Chip select or STB, active low.
    Cs,
    /// The serial clock.
    Clk,
    /// Serial data to the chip, and from it where there is no `Dout`.
    Din,
    /// Serial data from the chip.
    Dout,
    /// Active low.
    Reset,
    /// Register select.
    Rs,
    /// The M68 bus's strobe, active high.
    E,
    /// Its direction, high to read.
    Rw,
    /// The i80 bus's write strobe, active low.
    Wr,
    /// Its read strobe, active low.
    Rd,
    /// DB0 to DB7.
    Data(u8),
}

/// A set of signals: those that are high, or those that a capture has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Signals(u32);

impl Signal {
    fn bit(self) -> u32 {
        1 << match self {
            Self::Data(bit) => bit,
            Self::Cs => 8,
            Self::Clk => 9,
            Self::Din => 10,
            Self::Dout => 11,
            Self::Reset => 12,
            Self::Rs => 13,
            Self::E => 14,
            Self::Rw => 15,
            Self::Wr => 16,
            Self::Rd => 17,
        }
    }
}

impl Signals {
    /// Whether `signal` is in the set.
    pub fn has(self, signal: Signal) -> bool {
        self.0 & signal.bit() != 0
    }

    /// The set with `signal` in it too.
    pub fn with(self, signal: Signal) -> Self {
        Self(self.0 | signal.bit())
    }

    /// For the signals of a capture: whether its bus is a parallel one.
    pub fn are_parallel(self) -> bool {
        self.has(Signal::Rs)
    }

    /// For the signals of a capture: whether its bus has only DB4 to DB7.
    pub(super) fn are_four_bits(self) -> bool {
        self.are_parallel() && !self.has(Signal::Data(0))
    }
}

impl FromIterator<Signal> for Signals {
    fn from_iter<I: IntoIterator<Item = Signal>>(signals: I) -> Self {
        Self(signals.into_iter().fold(0, |bits, signal| bits | signal.bit()))
    }
}

/// The levels of a bus from a moment on.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    /// In nanoseconds.
    pub time: u64,
    /// The signals that are high.
    pub high: Signals,
}
