//! The table of segment drivers. `docs/chips.md` gives the source of each fact.

use std::time::Duration;

use super::layout::{Field, Layout};
use crate::bus::{BitOrder, SerialTiming, StartTiming};
use crate::chip::cells::{Cells, Mode, SegmentOutputs};
use crate::chip::description::{Alias, Description, Dimming, KeyMatrix, Ports};
use crate::chip::interface::{EITHER_SUPPLY, Interface, ReadPin, Supply, TUBE_SUPPLIES};

/// Each mode's code, its grids, and its last SG output.
macro_rules! modes {
    ($($code:literal: $grids:literal x $segments:literal),*) => {
        &[$(Mode { code: $code, grids: $grids, segments: $segments }),*]
    };
}

const fn segments(modes: &'static [Mode]) -> Cells {
    Cells::Segments(SegmentOutputs { modes, absent: None, for_leds: false })
}

const fn led_strokes(modes: &'static [Mode], absent: Option<usize>) -> Cells {
    Cells::Segments(SegmentOutputs { modes, absent, for_leds: true })
}

/// With the oscillator at its usual 500 kHz.
const fn keys(sources: u8, inputs: u8, frames: u32) -> Option<KeyMatrix> {
    Some(KeyMatrix { sources, inputs, frames, grid_time: Duration::from_micros(500) })
}

const fn field(bit: u32, width: u32) -> Field {
    Field { bit, width }
}

const ON_5_V: &str = "It probably runs on 5 V, and then the Pi's 3.3 V is too low for it. It needs a 74HCT buffer.";
const MEASURE_SUPPLY: &str = "On a salvaged board that supply is usually 5 V, so measure it.";
const WHICH_PT6315: &str = "It is this very chip: a PT6315-S has 28 pins and a PT6315 has 44, and they differ.";
const OWN_WIRING: &str =
    "If the strokes are scrambled, the glass is wired in its own way. `vfdctl map` works that out.";

/// Princeton's datasheets, "Switching characteristic waveform" and "Recommended software flowchart".
const PRINCETON: Interface = Interface {
    serial: SerialTiming {
        order: BitOrder::LsbFirst,
        max_hz: 1_250_000,
        // The limit of the look-alikes from other makers.
        default_hz: 1_000_000,
        read_hz: 400_000,
        byte_gap_ns: 0,
        hold_ns: 1_000,
        deselect_ns: 1_000,
        read_wait_ns: 1_000,
    },
    parallel: None,
    read_pin: ReadPin::OnDout,
    supply: Supply::Either,
    reads_back: false,
    // These chips have no reset pin, but a board may.
    start: StartTiming { before_reset_ms: 0, reset_us: 200_000, after_reset_ms: 1 },
    pins: &[("cs", "STB")],
    checklist: &[TUBE_SUPPLIES, EITHER_SUPPLY, OWN_WIRING],
};

/// Titan Micro's datasheets, "Timing characteristics". They give no time from power, so Princeton's stands.
const TITAN: Interface = Interface {
    serial: SerialTiming {
        max_hz: 1_000_000,
        default_hz: 500_000,
        // Their boards have 10 kΩ and 100 pF on the data pin, through which it rises in about 2 µs.
        read_hz: 100_000,
        read_wait_ns: 2_000,
        ..PRINCETON.serial
    },
    read_pin: ReadPin::OnDin,
    supply: Supply::RatedFiveVolts,
    pins: &[("cs", "STB"), ("din", "DIO"), ("dout", "DIO")],
    checklist: &[
        "It may be wired straight to the Pi only if its VCC is on 3.3 V. On 5 V, its board pulls the pins up to 5 V.",
        "If the strokes are scrambled, choose the `panel` of its board, or work that out with `vfdctl map`.",
    ],
    ..PRINCETON
};

const PLAIN_LAYOUT: Layout = Layout {
    bytes_per_grid: 2,
    skipped_grids: 0,
    segment_fields: &[field(0, 24)],
    key_bytes: &[0, 1],
    key_bits: &[0, 1, 2, 3, 4, 5, 6, 7],
    scans_while_off: false,
};

/// The simplest, from which the other rows differ.
const PT6313_S: Description = Description {
    name: "pt6313-s",
    aliases: &[Alias::new("PT6313")],
    size: None,
    cells: segments(modes![0: 4 x 12, 1: 5 x 11, 2: 6 x 10, 3: 7 x 9, 4: 8 x 8]),
    dimming: Dimming::Steps(8),
    ports: Ports::None,
    keys: keys(8, 2, 1),
    switches: 0,
    interface: PRINCETON,
    protocol: &PLAIN_LAYOUT,
};

pub static CHIPS: [Description; 7] = [
    PT6313_S,
    Description {
        name: "pt6315-s",
        aliases: &[],
        cells: segments(modes![0: 4 x 12, 3: 5 x 11, 4: 6 x 10, 5: 7 x 9, 6: 8 x 8]),
        keys: keys(8, 2, 2),
        interface: Interface { checklist: &[TUBE_SUPPLIES, EITHER_SUPPLY, WHICH_PT6315, OWN_WIRING], ..PRINCETON },
        protocol: &Layout {
            bytes_per_grid: 3,
            skipped_grids: 2,
            segment_fields: &[field(0, 4), field(8, 4), field(18, 4)],
            key_bytes: &[0, 2],
            scans_while_off: true,
            ..PLAIN_LAYOUT
        },
        ..PT6313_S
    },
    Description {
        name: "pt6311",
        aliases: &[Alias::new("uPD16311"), Alias::new("HT16511")],
        cells: segments(modes![
            0: 8 x 20, 8: 9 x 19, 9: 10 x 18, 10: 11 x 17, 11: 12 x 16, 12: 13 x 15, 13: 14 x 14, 14: 15 x 13, 15: 16 x 12
        ]),
        ports: Ports::Leds(5),
        keys: keys(12, 4, 2),
        switches: 4,
        interface: Interface { checklist: &[TUBE_SUPPLIES, EITHER_SUPPLY, MEASURE_SUPPLY, OWN_WIRING], ..PRINCETON },
        protocol: &Layout { bytes_per_grid: 3, key_bytes: &[0, 1, 2, 3, 4, 5], scans_while_off: true, ..PLAIN_LAYOUT },
        ..PT6313_S
    },
    Description {
        name: "pt6312",
        aliases: &[Alias::new("uPD16312"), Alias::new("HT16512"), Alias::new("AD16312"), Alias::new("ET16312")],
        cells: segments(
            modes![0: 4 x 16, 1: 5 x 16, 2: 6 x 16, 3: 7 x 15, 4: 8 x 14, 5: 9 x 13, 6: 10 x 12, 7: 11 x 11],
        ),
        ports: Ports::Leds(4),
        keys: keys(6, 4, 2),
        switches: 4,
        interface: Interface {
            supply: Supply::FiveVolts,
            checklist: &[TUBE_SUPPLIES, ON_5_V, OWN_WIRING],
            ..PRINCETON
        },
        protocol: &Layout { key_bytes: &[0, 1, 2], ..PLAIN_LAYOUT },
        ..PT6313_S
    },
    Description {
        name: "pt6315",
        aliases: &[Alias::new("HT16515")],
        cells: segments(modes![
            0: 4 x 24, 1: 5 x 23, 2: 6 x 22, 3: 7 x 21, 4: 8 x 20, 5: 9 x 19, 6: 10 x 18, 7: 11 x 17, 8: 12 x 16
        ]),
        ports: Ports::Leds(4),
        keys: keys(16, 2, 2),
        interface: Interface {
            checklist: &[TUBE_SUPPLIES, EITHER_SUPPLY, MEASURE_SUPPLY, WHICH_PT6315, OWN_WIRING],
            ..PRINCETON
        },
        protocol: &Layout { bytes_per_grid: 3, key_bytes: &[0, 1, 2, 3], scans_while_off: true, ..PLAIN_LAYOUT },
        ..PT6313_S
    },
    Description {
        name: "tm1638",
        aliases: &[],
        // It has no command for a mode, so the code is never sent.
        cells: led_strokes(modes![0: 8 x 10], None),
        keys: Some(KeyMatrix { sources: 8, inputs: 3, frames: 1, grid_time: Duration::from_micros(523) }),
        interface: TITAN,
        protocol: &Layout { key_bytes: &[0, 1, 2, 3], key_bits: &[2, 1, 0, 6, 5, 4], ..PLAIN_LAYOUT },
        ..PT6313_S
    },
    Description {
        name: "tm1628",
        aliases: &[
            Alias::new("FD628").with_supply(Supply::Either),
            Alias::new("AiP1628").with_supply(Supply::Either),
            Alias::new("PT6964"),
        ],
        cells: led_strokes(modes![0: 4 x 14, 1: 5 x 13, 2: 6 x 12, 3: 7 x 10], Some(11)),
        keys: keys(10, 2, 2),
        // One driver's author could read its keys reliably only below 50 kHz.
        interface: Interface { serial: SerialTiming { read_hz: 45_000, ..TITAN.serial }, ..TITAN },
        protocol: &Layout { key_bytes: &[0, 1, 2, 3, 4], key_bits: &[0, 1, 3, 4], ..PLAIN_LAYOUT },
        ..PT6313_S
    },
];
