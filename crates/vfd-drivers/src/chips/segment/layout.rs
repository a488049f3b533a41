//! Where a segment driver keeps its outputs in RAM, and its keys in an answer.

/// A stretch of consecutive SG outputs within a grid's bytes, which are read low byte first.
pub struct Field {
    pub bit: u32,
    pub width: u32,
}

/// How the chips of this kind differ on the bus.
pub struct Layout {
    pub bytes_per_grid: usize,
    /// RAM is linear but for this many unused grids after the fourth.
    pub skipped_grids: usize,
    /// Where a grid's SG outputs lie in its bytes.
    pub segment_fields: &'static [Field],
    /// The bytes of an answer that carry keys.
    pub key_bytes: &'static [usize],
    /// The bit of each key in such a byte, in the order KS1K1, KS1K2 and on.
    pub key_bits: &'static [u8],
    /// Whether the key scan is known to go on after "display off".
    pub scans_while_off: bool,
}

impl Layout {
    /// The RAM address of a grid's first byte, counting grids from 0.
    pub fn address(&self, grid: usize) -> usize {
        (grid + if grid < 4 { 0 } else { self.skipped_grids }) * self.bytes_per_grid
    }

    /// A grid's bytes, low byte first, for SG outputs counted from bit 0.
    pub fn pack_segments(&self, mut outputs: u64) -> [u8; 8] {
        let mut packed = 0;
        for Field { bit, width } in self.segment_fields {
            packed |= (outputs & ((1 << width) - 1)) << bit;
            outputs >>= width;
        }
        u64::to_le_bytes(packed)
    }

    /// How many bytes to read for all the keys.
    pub fn answer_length(&self) -> usize {
        self.key_bytes.last().map_or(0, |last| last + 1)
    }

    /// The keys of an answer, counted from bit 0.
    pub fn unpack_keys(&self, answer: &[u8]) -> u64 {
        let levels = self.key_bytes.iter().flat_map(|byte| self.key_bits.iter().map(|bit| answer[*byte] >> bit & 1));
        levels.enumerate().fold(0, |keys, (key, level)| keys | u64::from(level) << key)
    }
}
