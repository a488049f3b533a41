//! Moving bytes to a chip within its timing: over spidev, bit-banged GPIO or a parallel port.
//!
//! The buses reach the hardware through [`Board`] alone, which is where the simulator plugs in.

mod board;
mod control;
mod linux;
mod parallel;
mod power;
mod serial;
pub mod trace;
mod wiring;

pub use board::{Board, Clock, Delay, Fault, OutputLine, Port, Result, Spi, Transfer};
pub use control::{ControlLines, StartTiming};
pub use linux::{GpioSurvey, LinuxBoard, Machine, SpiAddress, SpiPins, survey_gpio};
pub use parallel::{Access, Parallel, Register, RegisterBus};
pub use serial::{BitOrder, SerialBus, SerialTiming, open_serial};
pub use wiring::{
    Bus, GpioChip, GpioWiring, Line, ParallelWiring, PowerWiring, SerialWiring, SpiWiring, Strobes, Wiring,
};
