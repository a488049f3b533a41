//! How the segment drivers differ. `docs/chips.md` gives the source of each fact.

use std::time::Duration;

/// How long each grid is lit, with the oscillator at its usual 500 kHz.
const GRID_TIME: Duration = Duration::from_micros(500);

/// One way of dividing the shared pins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mode {
    pub(super) code: u8,
    /// How many grids are scanned.
    pub grids: usize,
    /// How many SG outputs are left.
    pub segments: usize,
}

/// A stretch of consecutive signals within a group of bytes, which is read low byte first.
#[derive(Debug, PartialEq, Eq)]
struct Field {
    bit: u32,
    width: u32,
}

/// A row of the table.
#[derive(Debug, PartialEq, Eq)]
pub struct Part {
    /// Its name in the config.
    pub name: &'static str,
    /// From the fewest grids to the most.
    pub modes: &'static [Mode],
    pub(super) bytes_per_grid: usize,
    /// RAM is linear but for this many unused grids after the fourth.
    skipped_grids: usize,
    /// Where a grid's SG outputs lie in its bytes.
    segment_fields: &'static [Field],
    /// How many KS outputs scan the keys.
    pub key_sources: u8,
    /// How many K inputs sense them.
    pub key_inputs: u8,
    pub(super) key_bytes: usize,
    /// Where the keys lie in the answer.
    key_fields: &'static [Field],
    /// How many frames it takes to scan all the keys.
    key_frames: u32,
    /// How many LED outputs it has.
    pub leds: usize,
    /// How many switch inputs it has.
    pub switches: usize,
    /// Whether the key scan is known to go on after "display off".
    pub(super) scans_while_off: bool,
}

macro_rules! modes {
    ($($code:literal: $grids:literal x $segments:literal),*) => {
        &[$(Mode { code: $code, grids: $grids, segments: $segments }),*]
    };
}

const fn field(bit: u32, width: u32) -> Field {
    Field { bit, width }
}

/// Every segment driver that vfdd knows.
pub static PARTS: [Part; 5] = [
    Part {
        name: "pt6313-s",
        modes: modes![0: 4 x 12, 1: 5 x 11, 2: 6 x 10, 3: 7 x 9, 4: 8 x 8],
        bytes_per_grid: 2,
        skipped_grids: 0,
        segment_fields: &[field(0, 12)],
        key_sources: 8,
        key_inputs: 2,
        key_bytes: 2,
        key_fields: &[field(0, 16)],
        key_frames: 1,
        leds: 0,
        switches: 0,
        scans_while_off: false,
    },
    Part {
        name: "pt6315-s",
        modes: modes![0: 4 x 12, 3: 5 x 11, 4: 6 x 10, 5: 7 x 9, 6: 8 x 8],
        bytes_per_grid: 3,
        skipped_grids: 2,
        segment_fields: &[field(0, 4), field(8, 4), field(18, 4)],
        key_sources: 8,
        key_inputs: 2,
        key_bytes: 3,
        key_fields: &[field(0, 8), field(16, 8)],
        key_frames: 2,
        leds: 0,
        switches: 0,
        scans_while_off: true,
    },
    Part {
        name: "pt6311",
        modes: modes![
            0: 8 x 20, 8: 9 x 19, 9: 10 x 18, 10: 11 x 17, 11: 12 x 16, 12: 13 x 15, 13: 14 x 14, 14: 15 x 13, 15: 16 x 12
        ],
        bytes_per_grid: 3,
        skipped_grids: 0,
        segment_fields: &[field(0, 20)],
        key_sources: 12,
        key_inputs: 4,
        key_bytes: 6,
        key_fields: &[field(0, 48)],
        key_frames: 2,
        leds: 5,
        switches: 4,
        scans_while_off: false,
    },
    Part {
        name: "pt6312",
        modes: modes![0: 4 x 16, 1: 5 x 16, 2: 6 x 16, 3: 7 x 15, 4: 8 x 14, 5: 9 x 13, 6: 10 x 12, 7: 11 x 11],
        bytes_per_grid: 2,
        skipped_grids: 0,
        segment_fields: &[field(0, 16)],
        key_sources: 6,
        key_inputs: 4,
        key_bytes: 3,
        key_fields: &[field(0, 24)],
        key_frames: 2,
        leds: 4,
        switches: 4,
        scans_while_off: false,
    },
    Part {
        name: "pt6315",
        modes: modes![
            0: 4 x 24, 1: 5 x 23, 2: 6 x 22, 3: 7 x 21, 4: 8 x 20, 5: 9 x 19, 6: 10 x 18, 7: 11 x 17, 8: 12 x 16
        ],
        bytes_per_grid: 3,
        skipped_grids: 0,
        segment_fields: &[field(0, 24)],
        key_sources: 16,
        key_inputs: 2,
        key_bytes: 4,
        key_fields: &[field(0, 32)],
        key_frames: 2,
        leds: 4,
        switches: 0,
        scans_while_off: false,
    },
];

impl Part {
    /// The mode with the fewest grids that has at least `grids`, or else the one with the most.
    pub fn mode(&self, grids: usize) -> Mode {
        let enough = self.modes.iter().find(|mode| mode.grids >= grids);
        *enough.unwrap_or(&self.modes[self.modes.len() - 1])
    }

    /// The time between two looks of the chip at one key, on glass of `grids` grids.
    pub(in crate::chip) fn key_cycle(&self, grids: usize) -> Duration {
        // A frame lights each grid, and then scans keys for as long again.
        GRID_TIME * (self.mode(grids).grids as u32 + 1) * self.key_frames
    }

    /// The RAM address of a grid's first byte, counting grids from 0.
    pub(super) fn address(&self, grid: usize) -> usize {
        (grid + if grid < 4 { 0 } else { self.skipped_grids }) * self.bytes_per_grid
    }

    /// A grid's bytes, low byte first, for SG outputs counted from bit 0.
    pub(super) fn pack_segments(&self, mut outputs: u64) -> [u8; 8] {
        let mut packed = 0;
        for Field { bit, width } in self.segment_fields {
            packed |= (outputs & ((1 << width) - 1)) << bit;
            outputs >>= width;
        }
        u64::to_le_bytes(packed)
    }

    /// The keys of an answer, counted from bit 0.
    pub(super) fn unpack_keys(&self, answer: [u8; 8]) -> u64 {
        let answer = u64::from_le_bytes(answer);
        self.key_fields
            .iter()
            .rev()
            .fold(0, |keys, Field { bit, width }| keys << width | answer >> bit & ((1 << width) - 1))
    }
}
