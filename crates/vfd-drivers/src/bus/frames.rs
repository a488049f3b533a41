use alloc::vec::Vec;

use super::BitOrder;

/// Frames of bytes, end to end in one buffer, since some chips take a frame for each character.
#[derive(Clone, Debug, PartialEq, Eq)]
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
    pub fn on_wire(mut self, order: BitOrder) -> Self {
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
