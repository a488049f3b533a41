//! From a wiring to a chip that is powered, started and kept up to date, and the trace of that traffic. It reaches the
//! hardware through [`Board`] alone, and so must not open a device itself: Linux and the simulator each supply a board.

mod batched_spi;
mod board;
mod connection;
mod control;
mod open;
mod power;
pub mod trace;
mod wiring;

pub use board::{Board, Clock, Delay, Fault, OutputLine, Port, Result, Spi, Transfer, WriteOnlyDevice};
pub use connection::{ChipConnection, RepairOptions};
pub use wiring::{
    BusWiring, GpioChip, GpioWiring, I2cWiring, Line, ParallelWiring, PowerWiring, SerialWiring, SpiWiring, TtyWiring,
    Wiring,
};
