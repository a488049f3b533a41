//! The kinds of thing that can go against a datasheet.

/// Nanoseconds of virtual time.
pub type Nanos = u64;

macro_rules! rules {
    ($($rule:ident: $name:literal, $remedy:literal;)*) => {
        /// A least time, or a rule of the protocol.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Rule {
            $(#[doc = $name] $rule,)*
        }

        impl Rule {
            /// The time that it is about, or what breaks it.
            pub fn name(self) -> &'static str {
                match self { $(Self::$rule => $name,)* }
            }

            /// What to change.
            pub fn remedy(self) -> &'static str {
                match self { $(Self::$rule => $remedy,)* }
            }
        }
    };
}

rules! {
    UnknownCommand: "a command that the chip lacks", "check which chip it is, and the order of the bits";
    ForbiddenCommand: "a command that the datasheet forbids", "leave it out";
    FrameLength: "a frame of the wrong length", "give each command a frame of its own, with all its bytes";
    NoSuchAddress: "an address beyond the RAM", "check which chip it is, or write fewer bytes";
    NotWriting: "data while the chip is not set to write", "send the data command 40 again after each read";
    FunctionSetFirst: "a start without Function Set", "send Function Set before anything else";
    ReadTooLong: "a read past the answer", "check which chip it is, or read fewer bytes";
    PartialByte: "a frame that ends within a byte",
        "look for a stray or a lost clock edge; the chip drops the odd bits";
    ClockIdlesLow: "a clock that idles low", "use SPI mode 3, as the datasheet draws it";
    AddressMoved: "RS or R/W changing during a strobe", "set them before the strobe";
    Contention: "the host driving during a read", "let go of the data lines first";
    FloatingData: "a data line that floats", "drive every data line";
    MessageTooLong: "an SPI message that is too long", "split it";
    ClockCycle: "the clock cycle", "lower the clock rate";
    ClockLowTime: "the clock's low time", "lower the clock rate";
    ClockHighTime: "the clock's high time", "lower the clock rate";
    DataSetUp: "the data set-up time", "set the data sooner before the edge that takes it";
    DataHold: "the data hold time", "change the data later; on SPI, use mode 3";
    SelectSetUp: "the chip select's set-up time", "wait between selecting the chip and the first clock edge";
    SelectHold: "the chip select's hold time", "wait between the last clock edge and the end of the frame";
    Deselect: "the time between frames", "leave chip select high for longer";
    ByteGap: "the gap between bytes", "pause after each byte, or lower the clock rate";
    ReadWait: "the wait before a read", "pause between the read command and its answer";
    SerialSampling: "the time from the falling clock to sampling", "read with a slower clock";
    StrobeCycle: "the strobe cycle", "strobe less often";
    StrobeGap: "the time between strobes", "strobe less often";
    ReadStrobe: "the read strobe", "make the strobe longer";
    WriteStrobe: "the write strobe", "make the strobe longer";
    AddressSetUp: "the address set-up time", "set RS and R/W sooner before the strobe";
    AddressHold: "the address hold time", "change RS and R/W later after the strobe";
    ParallelSampling: "the time from the strobe to sampling", "read later in the strobe";
    AfterInstruction: "the time after an instruction", "pause after each byte";
    AfterClear: "the time after Clear", "wait for Clear to finish";
    PowerUp: "the time from power to a command", "wait for longer after power";
    PowerOff: "the time without power", "leave the power off for longer";
    ResetPulse: "the reset pulse", "hold reset low for longer";
    ResetRecovery: "the time from reset to a command", "wait for longer after a reset";
}

/// One case of breaking a rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Breach {
    /// With what happened.
    Wrong(Rule, String),
    /// A time that was too short.
    Short {
        /// Which time.
        rule: Rule,
        /// How long it was.
        passed: Nanos,
        /// How long it has to be.
        least: Nanos,
    },
}

impl Rule {
    /// The breach in which `what` happened.
    pub(super) fn broken(self, what: impl Into<String>) -> Breach {
        Breach::Wrong(self, what.into())
    }

    /// Whether breaking it suggests that the traffic is meant for another chip.
    pub fn tells_chips_apart(self) -> bool {
        use Rule::{ForbiddenCommand, FrameLength, NoSuchAddress, NotWriting, ReadTooLong, UnknownCommand};
        matches!(self, UnknownCommand | ForbiddenCommand | FrameLength | NoSuchAddress | NotWriting | ReadTooLong)
    }
}
