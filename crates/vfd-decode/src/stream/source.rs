//! Where a stream's bytes come from: a file of nothing but them, or a capture of the wires that carried them.

use std::io::{self, BufReader, Read};
use std::ops::ControlFlow;

use vfd_drivers::bus::{Parity, UartSettings};
use vfdd_text::printable;

use crate::Error;
use crate::capture::{Capture, Change};

/// Nine clocks at 100 kHz.
const I2C_BYTE_NS: u64 = 90_000;

/// What a serial line's channel is called, by whoever sends or whoever receives.
const UART_NAMES: [&str; 5] = ["tx", "txd", "rx", "rxd", "uart"];

/// What is heard on the wire.
#[derive(Clone, Copy)]
pub enum Heard {
    /// The start of an I2C transfer that writes to a backpack.
    Transfer,
    Byte(u8),
}

/// Takes each thing that is heard, with its time in nanoseconds.
pub type Take<'a> = &'a mut dyn FnMut(u64, Heard) -> io::Result<()>;

/// A stream of bytes.
pub enum ByteSource<'a> {
    /// The bytes themselves. They are taken to follow each other without a pause.
    Raw(Box<dyn Read + 'a>),
    /// A logic analyser's capture of a serial line, or of an I2C bus.
    Wires(Capture<'a>),
}

fn find_channel(capture: &Capture, names: &[&str]) -> Option<usize> {
    let is_named = |channel: &String| {
        let last_word = channel.rsplit([' ', '.', '_']).next().unwrap_or_default();
        names.iter().any(|name| name.eq_ignore_ascii_case(last_word))
    };
    capture.channels().iter().position(is_named)
}

fn missing_channel(capture: &Capture, wanted: &str) -> Error {
    let channels =
        Vec::from_iter(capture.channels().iter().filter(|name| !name.is_empty()).map(|name| printable(name)));
    Error::NoChannel(format!("no channel is called {wanted}; rename one of {}", channels.join(", ")))
}

/// Whether a capture is of an I2C bus, going by the names of its channels.
pub fn is_of_i2c(capture: &Capture) -> bool {
    let has = |names: &[&str]| find_channel(capture, names).is_some();
    // Some boards on SPI call their pins the same, but they have a chip select too.
    has(&["scl"]) && has(&["sda"]) && capture.channels().iter().filter(|name| !name.is_empty()).count() == 2
}

fn play_raw(file: impl Read, byte_ns: u64, take: Take) -> Result<(), Error> {
    take(0, Heard::Transfer)?;
    for (index, byte) in (0..).zip(BufReader::new(file).bytes()) {
        take(index * byte_ns, Heard::Byte(byte.map_err(crate::capture::Error::Io)?))?;
    }
    Ok(())
}

/// Plays changes until `step` fails. Returns the time of the end.
fn play_changes(capture: Capture, mask: u64, mut step: impl FnMut(Change) -> io::Result<()>) -> Result<u64, Error> {
    let mut outcome = Ok(());
    let extent = capture.play(mask, |change| {
        outcome = step(change);
        if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    outcome?;
    Ok(extent?.length)
}

impl ByteSource<'_> {
    /// Returns how many bytes had a wrong parity or stop bit.
    pub(super) fn play_uart(self, settings: UartSettings, take: Take) -> Result<u64, Error> {
        let capture = match self {
            Self::Raw(file) => return play_raw(file, settings.byte_ns(), take).map(|()| 0),
            Self::Wires(capture) => capture,
        };
        let only_channel = (capture.channels().len() == 1).then_some(0);
        let channel =
            find_channel(&capture, &UART_NAMES).or(only_channel).ok_or_else(|| missing_channel(&capture, "tx"))?;
        let mut receiver = UartReceiver { settings, is_high: false, start: None, bits: Vec::new(), errors: 0 };
        let end = play_changes(capture, 1 << channel, |change| receiver.step(change.time, change.levels != 0, take))?;
        receiver.step(end, true, take)?;
        Ok(receiver.errors)
    }

    pub(super) fn play_i2c(self, is_backpack: impl Fn(u8) -> bool, take: Take) -> Result<(), Error> {
        let capture = match self {
            Self::Raw(file) => return play_raw(file, I2C_BYTE_NS, take),
            Self::Wires(capture) => capture,
        };
        let [scl, sda] =
            ["scl", "sda"].map(|name| find_channel(&capture, &[name]).ok_or_else(|| missing_channel(&capture, name)));
        let (scl, sda) = (1 << scl?, 1 << sda?);
        let (mut receiver, mut before) = (I2cReceiver::Idle, None);
        let step = |Change { time, levels }| {
            let (clock, data) = (levels & scl != 0, levels & sda != 0);
            match (before.replace((clock, data)), clock) {
                (Some((true, true)), true) if !data => receiver = I2cReceiver::Address(Bits::default()),
                (Some((true, false)), true) if data => receiver = I2cReceiver::Idle,
                (Some((false, _)), true) => {
                    return receiver.take_bit(data, &is_backpack).map_or(Ok(()), |heard| take(time, heard));
                }
                _ => {}
            }
            Ok(())
        };
        play_changes(capture, scl | sda, step).map(drop)
    }
}

/// Samples the middle of each bit, as a UART does.
struct UartReceiver {
    settings: UartSettings,
    is_high: bool,
    /// When the start bit of this byte began.
    start: Option<u64>,
    bits: Vec<bool>,
    errors: u64,
}

impl UartReceiver {
    fn step(&mut self, time: u64, is_high: bool, take: Take) -> io::Result<()> {
        let length = if self.settings.parity == Parity::None { 10 } else { 11 };
        let middle_of = |bit: usize| (2 * bit as u64 + 1) * 500_000_000 / u64::from(self.settings.baud.max(1));
        while let Some(start) = self.start.filter(|start| start.saturating_add(middle_of(self.bits.len())) < time) {
            self.bits.push(self.is_high);
            if self.bits.len() == length {
                let byte = self.bits[1..9].iter().rev().fold(0, |byte, bit| byte << 1 | u8::from(*bit));
                let has_odd_ones = self.bits[1..length - 1].iter().filter(|bit| **bit).count() % 2 == 1;
                let is_parity_right =
                    self.settings.parity == Parity::None || has_odd_ones == (self.settings.parity == Parity::Odd);
                self.errors += u64::from(!is_parity_right || !self.is_high);
                self.start = None;
                self.bits.clear();
                take(start, Heard::Byte(byte))?;
            }
        }
        if self.start.is_none() && self.is_high && !is_high {
            self.start = Some(time);
        }
        self.is_high = is_high;
        Ok(())
    }
}

#[derive(Default)]
struct Bits {
    byte: u8,
    count: u8,
}

impl Bits {
    /// Returns a byte with its ninth bit, and whether that acknowledges it.
    fn take(&mut self, is_high: bool) -> Option<(u8, bool)> {
        if self.count == 8 {
            return Some((std::mem::take(self).byte, !is_high));
        }
        self.byte = self.byte << 1 | u8::from(is_high);
        self.count += 1;
        None
    }
}

enum I2cReceiver {
    /// Also during a read, and a transfer to another device.
    Idle,
    Address(Bits),
    Data(Bits),
}

impl I2cReceiver {
    fn take_bit(&mut self, is_high: bool, is_backpack: impl Fn(u8) -> bool) -> Option<Heard> {
        match self {
            Self::Idle => None,
            Self::Address(bits) => {
                let (byte, is_acknowledged) = bits.take(is_high)?;
                let is_written = is_acknowledged && byte & 1 == 0 && is_backpack(byte >> 1);
                *self = if is_written { Self::Data(Bits::default()) } else { Self::Idle };
                is_written.then_some(Heard::Transfer)
            }
            Self::Data(bits) => bits.take(is_high).map(|(byte, _)| Heard::Byte(byte)),
        }
    }
}
