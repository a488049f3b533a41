//! The levels that bytes make on a serial port's wire or an I2C bus.

use vfd_drivers::bus::{Parity, UartSettings};

const SCL: u8 = 1;
const SDA: u8 = 2;

/// A quarter of a period at 100 kHz.
const I2C_STEP_NS: u64 = 2_500;

pub enum Framing {
    Uart(UartSettings),
    I2c { address: u8 },
}

impl Framing {
    /// How long each step is, and its levels, with the first channel in bit 0.
    pub fn waveform(&self, bytes: &[u8]) -> (u64, Vec<u8>) {
        match *self {
            Self::Uart(settings) => {
                let levels = bytes.iter().flat_map(|byte| uart_bits(*byte, settings.parity));
                (1_000_000_000 / u64::from(settings.baud), levels.collect())
            }
            Self::I2c { address } => {
                let (start, stop) = ([SCL | SDA, SCL, SCL], [0, SCL, SCL, SCL | SDA]);
                let bits = [address << 1].into_iter().chain(bytes.iter().copied()).flat_map(i2c_bits);
                (I2C_STEP_NS, start.into_iter().chain([0]).chain(bits).chain(stop).collect())
            }
        }
    }
}

fn uart_bits(byte: u8, parity: Parity) -> impl Iterator<Item = u8> {
    let has_odd_ones = byte.count_ones() % 2 == 1;
    let parity_bit = match parity {
        Parity::None => None,
        Parity::Odd => Some(u8::from(!has_odd_ones)),
        Parity::Even => Some(u8::from(has_odd_ones)),
    };
    [0].into_iter().chain((0..8).map(move |bit| byte >> bit & 1)).chain(parity_bit).chain([1])
}

/// The ninth bit is the device's acknowledgement.
fn i2c_bits(byte: u8) -> impl Iterator<Item = u8> {
    let bits = (0..8).rev().map(move |bit| byte >> bit & 1).chain([0]);
    bits.flat_map(|bit| [0, SCL, SCL, 0].map(|clock| clock + SDA * bit))
}
