//! From a wiring to a chip that is started and powered, over spidev, bit-banged GPIO or a parallel port.
//!
//! The buses reach the hardware through [`Board`] alone, which is where the simulator plugs in.

mod batched_spi;
mod board;
mod connection;
mod control;
mod linux;
mod open;
mod power;
#[cfg(test)]
mod tests;
pub mod trace;
mod wiring;

pub use board::{Board, Clock, Delay, Fault, OutputLine, Port, Result, Spi, Transfer};
pub use connection::ChipConnection;
pub use linux::{GpioSurvey, LinuxBoard, Machine, SpiAddress, SpiPins, survey_gpio};
pub use wiring::{BusWiring, GpioChip, GpioWiring, Line, ParallelWiring, PowerWiring, SerialWiring, SpiWiring, Wiring};
