//! What a serial bus does, and the timing that it keeps.

use crate::bus::Result;

/// Which end of a byte goes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BitOrder {
    /// Bit 0.
    LsbFirst,
    /// Bit 7.
    MsbFirst,
}

impl BitOrder {
    /// Converts between a byte and its form on a wire that sends bit 7 first, in either direction.
    pub(super) fn on_wire(self, byte: u8) -> u8 {
        match self {
            Self::LsbFirst => byte.reverse_bits(),
            Self::MsbFirst => byte,
        }
    }
}

/// A chip's serial timing. The times are minima.
///
/// Half a period at `max_hz` covers every chip's pulse widths, its data set-up and hold times,
/// and the time from chip select to the first edge.
#[derive(Clone, Copy, Debug)]
pub struct SerialTiming {
    /// Which end of a byte goes first.
    pub order: BitOrder,
    /// The fastest clock that the datasheet allows.
    pub max_hz: u32,
    /// The SPI clock unless the config gives one. Every part that passes for the chip allows it.
    pub default_hz: u32,
    /// Reads are clocked no faster than this, since an open-drain output rises only through its pull-up.
    pub read_hz: u32,
    /// From a byte's last rising edge to the next byte.
    pub byte_gap_ns: u32,
    /// From a frame's last rising edge to the release of chip select.
    pub hold_ns: u32,
    /// Between two frames.
    pub deselect_ns: u32,
    /// From a read command's last rising edge to the first clock of the answer.
    pub read_wait_ns: u32,
}

/// Frames of bytes, end to end in one buffer, since some chips take a frame for each character.
pub struct Frames {
    bytes: Vec<u8>,
    lengths: Vec<usize>,
}

impl Frames {
    /// Each frame.
    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        let mut rest = self.bytes.as_slice();
        self.lengths.iter().filter_map(move |length| rest.split_off(..*length))
    }

    /// The same frames, for a wire that sends bit 7 first.
    pub(super) fn on_wire(mut self, order: BitOrder) -> Self {
        for byte in &mut self.bytes {
            *byte = order.on_wire(*byte);
        }
        self
    }
}

impl<Frame: AsRef<[u8]>> FromIterator<Frame> for Frames {
    fn from_iter<I: IntoIterator<Item = Frame>>(frames: I) -> Self {
        let frames = frames.into_iter();
        let (count, _) = frames.size_hint();
        let mut all = Self { bytes: Vec::with_capacity(2 * count), lengths: Vec::with_capacity(count) };
        for frame in frames {
            all.bytes.extend_from_slice(frame.as_ref());
            all.lengths.push(frame.as_ref().len());
        }
        all
    }
}

/// A bus on which each frame of bytes has its own chip select.
pub trait SerialBus {
    /// Sends frames in order. None may be longer than 32 bytes on a chip that needs byte gaps.
    fn write(&mut self, frames: Frames) -> Result<()>;
    /// Sends `command` and fills `reply`, of up to eight bytes, within the same frame.
    fn read(&mut self, command: u8, reply: &mut [u8]) -> Result<()>;
}

/// Half a clock period, rounded up.
pub(super) fn half_period_ns(hz: u32) -> u32 {
    500_000_000_u32.div_ceil(hz)
}
