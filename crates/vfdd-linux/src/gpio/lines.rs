//! What both versions of the interface need of some lines.

use std::fmt::Display;

use vfdd_board::{Fault, Line};

/// The name under which `gpioinfo` shows our lines.
pub const CONSUMER: &str = "vfdd";

pub fn offsets(lines: &[Line]) -> Vec<u32> {
    lines.iter().map(|line| line.offset).collect()
}

pub fn io_fault(lines: &[Line], error: impl Display) -> Fault {
    let offsets: Vec<String> = lines.iter().map(|line| line.offset.to_string()).collect();
    Fault::new(lines.first().map_or("gpiochip", |line| line.key), format!("line {}: {error}", offsets.join(", ")))
}
