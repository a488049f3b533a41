//! What the datasheets of the segment drivers say, in the form in which they say it.

use crate::models::limits::SerialLimits;
use crate::rules::Nanos;

const PRINCETON: SerialLimits = SerialLimits {
    lsb_first: true,
    clock_cycle: 800,
    clock_pulse: 400,
    data_setup: 100,
    data_hold: 100,
    select_setup: 0,
    select_hold: 1_000,
    deselect: 1_000,
    byte_gap: 0,
    read_wait: 1_000,
    output_delay: 400,
};

/// The read wait is that of the text. The TM1638's table has half of it.
const TITAN: SerialLimits = SerialLimits { clock_cycle: 1_000, read_wait: 2_000, output_delay: 300, ..PRINCETON };

/// Counts grids, outputs and keys from 1, as the datasheets do.
pub struct Datasheet {
    /// The timing of its serial bus.
    pub limits: &'static SerialLimits,
    /// For the low four bits of a mode command, the grids and the last SG output.
    pub mode: fn(u8) -> Option<(usize, usize)>,
    /// Whether it has such a command at all.
    pub has_mode_command: bool,
    /// The mode before any command.
    pub power_on_mode: u8,
    /// The size of its display RAM.
    pub ram_bytes: usize,
    /// The address and bit of a grid's SG output.
    pub segment: fn(usize, usize) -> (usize, usize),
    /// An SG output that has a bit in RAM but no pin.
    pub missing_sg: Option<usize>,
    /// The KS outputs and K inputs.
    pub matrix: (usize, usize),
    /// The length of the answer to a key read.
    pub key_bytes: usize,
    /// The byte and bit of the key at KS, K.
    pub key: fn(usize, usize) -> (usize, usize),
    /// How many KS outputs one frame scans. The rest are scanned in the next.
    pub sources_a_frame: usize,
    /// How long it shows one grid.
    pub grid_time: Nanos,
    /// How many LED outputs it has.
    pub leds: u32,
    /// Their levels before any command.
    pub power_on_led_pins: u8,
    /// Whether it has switch inputs.
    pub has_switches: bool,
    /// Where a datasheet is silent, the model takes the worse case: no scan.
    pub scans_while_off: bool,
}

impl Datasheet {
    /// The key at KS, K as a bit of the whole answer.
    pub fn key_bit(&self, source: usize, input: usize) -> u64 {
        let (byte, bit) = (self.key)(source, input);
        1 << (8 * byte + bit)
    }

    /// The keys that each frame of a cycle scans.
    pub fn keys_by_frame(&self) -> Vec<u64> {
        let (sources, inputs) = self.matrix;
        let mut frames = vec![0; sources.div_ceil(self.sources_a_frame)];
        for source in 1..=sources {
            for input in 1..=inputs {
                frames[(source - 1) / self.sources_a_frame] |= self.key_bit(source, input);
            }
        }
        frames
    }
}

/// Each entry gives every fact. One that was taken over from another chip could be wrong here and in the driver alike.
pub fn datasheet(chip: &str) -> Option<Datasheet> {
    let two_bytes_a_grid = |grid, sg| (2 * (grid - 1) + (sg - 1) / 8, (sg - 1) % 8);
    let three_bytes_a_grid = |grid, sg| (3 * (grid - 1) + (sg - 1) / 8, (sg - 1) % 8);
    let a_nibble_a_source = |ks, k| ((ks - 1) / 2, (ks - 1) % 2 * 4 + k - 1);
    Some(match chip {
        "pt6313-s" => Datasheet {
            limits: &PRINCETON,
            mode: |code| [(4, 12), (5, 11), (6, 10), (7, 9), (8, 8)].get(usize::from(code & 7)).copied(),
            has_mode_command: true,
            power_on_mode: 4,
            ram_bytes: 0x10,
            segment: two_bytes_a_grid,
            missing_sg: None,
            matrix: (8, 2),
            key_bytes: 2,
            key: |ks, k| ((ks - 1) / 4, (ks - 1) % 4 * 2 + k - 1),
            sources_a_frame: 8,
            // At the usual 500 kHz.
            grid_time: 500_000,
            leds: 0,
            power_on_led_pins: 0,
            has_switches: false,
            scans_while_off: false,
        },
        "pt6315-s" => Datasheet {
            limits: &PRINCETON,
            mode: |code| match code {
                0 => Some((4, 12)),
                3..=6 => Some((usize::from(code) + 2, 14 - usize::from(code))),
                _ => None,
            },
            has_mode_command: true,
            power_on_mode: 6,
            ram_bytes: 0x1E,
            segment: |grid, sg| {
                let first = [0x00, 0x03, 0x06, 0x09, 0x12, 0x15, 0x18, 0x1B][grid - 1];
                match sg {
                    1..=4 => (first, sg - 1),
                    5..=8 => (first + 1, sg - 5),
                    _ => (first + 2, sg - 7),
                }
            },
            missing_sg: None,
            matrix: (8, 2),
            key_bytes: 3,
            key: |ks, k| (if ks <= 4 { 0 } else { 2 }, (ks - 1) % 4 * 2 + k - 1),
            sources_a_frame: 4,
            grid_time: 500_000,
            leds: 0,
            power_on_led_pins: 0,
            has_switches: false,
            scans_while_off: true,
        },
        "pt6311" => Datasheet {
            // On 3.3 V, its output is slower.
            limits: &SerialLimits { output_delay: 600, ..PRINCETON },
            mode: |code| Some(if code < 8 { (8, 20) } else { (usize::from(code) + 1, 27 - usize::from(code)) }),
            has_mode_command: true,
            power_on_mode: 15,
            ram_bytes: 48,
            segment: three_bytes_a_grid,
            missing_sg: None,
            matrix: (12, 4),
            key_bytes: 6,
            key: a_nibble_a_source,
            sources_a_frame: 8,
            grid_time: 500_000,
            leds: 5,
            power_on_led_pins: 0b1_1111,
            has_switches: true,
            scans_while_off: true,
        },
        "pt6312" => Datasheet {
            limits: &PRINCETON,
            mode: |code| Some((usize::from(code & 7) + 4, (18 - usize::from(code & 7)).min(16))),
            has_mode_command: true,
            power_on_mode: 7,
            ram_bytes: 22,
            segment: two_bytes_a_grid,
            missing_sg: None,
            matrix: (6, 4),
            key_bytes: 3,
            key: a_nibble_a_source,
            // No datasheet was at hand, so this is the slower case.
            sources_a_frame: 3,
            grid_time: 500_000,
            leds: 4,
            power_on_led_pins: 0,
            has_switches: true,
            scans_while_off: false,
        },
        "pt6315" => Datasheet {
            limits: &PRINCETON,
            mode: |code| Some((usize::from(code.min(8)) + 4, 24 - usize::from(code.min(8)))),
            has_mode_command: true,
            power_on_mode: 8,
            ram_bytes: 36,
            segment: three_bytes_a_grid,
            missing_sg: None,
            matrix: (16, 2),
            key_bytes: 4,
            key: |ks, k| ((ks - 1) / 4, (ks - 1) % 4 * 2 + k - 1),
            sources_a_frame: 8,
            grid_time: 500_000,
            leds: 4,
            power_on_led_pins: 0,
            has_switches: false,
            scans_while_off: true,
        },
        "tm1638" => Datasheet {
            limits: &TITAN,
            mode: |_| Some((8, 10)),
            has_mode_command: false,
            power_on_mode: 4,
            ram_bytes: 0x10,
            segment: two_bytes_a_grid,
            missing_sg: None,
            matrix: (8, 3),
            key_bytes: 4,
            key: |ks, k| ((ks - 1) / 2, (ks - 1) % 2 * 4 + 3 - k),
            sources_a_frame: 8,
            grid_time: 4_700_000 / 9,
            leds: 0,
            power_on_led_pins: 0,
            has_switches: false,
            scans_while_off: false,
        },
        "tm1628" => Datasheet {
            limits: &SerialLimits { clock_pulse: 500, ..TITAN },
            // SG14, SG13 and SG12 become GR5, GR6 and GR7.
            mode: |code| Some((usize::from(code & 3) + 4, 14 - usize::from(code & 3))),
            has_mode_command: true,
            power_on_mode: 3,
            ram_bytes: 14,
            segment: two_bytes_a_grid,
            missing_sg: Some(11),
            matrix: (10, 2),
            key_bytes: 5,
            key: |ks, k| ((ks - 1) / 2, (ks - 1) % 2 * 3 + k - 1),
            sources_a_frame: 8,
            grid_time: 500_000,
            leds: 0,
            power_on_led_pins: 0,
            has_switches: false,
            scans_while_off: false,
        },
        _ => return None,
    })
}
