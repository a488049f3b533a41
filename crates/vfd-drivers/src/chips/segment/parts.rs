//! The table of segment drivers. vfdd's page on chips gives the source of each fact.
//!
//! Each row gives every fact, so that none can be left as it is on another chip. A grid's time is that with the
//! oscillator at its usual rate.

use core::time::Duration;

use super::layout::{Field, Layout};
use crate::bus::{BitOrder, SerialTiming, StartTiming};
use crate::chips::Chip;
use crate::description::{
    Alias, Cells, Description, Dimming, Interface, KeyMatrix, Mode, PinNames, Ports, Protocol, ReadPin, SegmentOutputs,
    Supply, Transports,
};

/// Makes a constant of each row, and a list of them all.
macro_rules! table {
    ($($(#[$doc:meta])* $name:ident = $description:expr;)*) => {
        $($(#[$doc])* pub const $name: Chip = Chip(&$description);)*
        pub(crate) const CHIPS: &[Chip] = &[$($name),*];
    };
}

/// Princeton's datasheets, "Switching characteristic waveform" and "Recommended software flowchart".
const PRINCETON_TIMING: SerialTiming = SerialTiming {
    order: BitOrder::LsbFirst,
    max_hz: 1_250_000,
    // The limit of the look-alikes from other makers.
    default_hz: 1_000_000,
    read_hz: 400_000,
    byte_gap_ns: 0,
    hold_ns: 1_000,
    deselect_ns: 1_000,
    read_wait_ns: 1_000,
};

const PRINCETON: Interface = Interface {
    transports: Transports::only_serial(PRINCETON_TIMING),
    read_pin: ReadPin::OnDout,
    supply: Supply::Either,
    reads_back: false,
    // These chips have no reset pin, but a board may.
    start: StartTiming { before_reset_ms: 0, reset_us: 200_000, after_reset_ms: 1 },
    pins: PinNames { select: "STB", ..PinNames::USUAL },
};

/// Titan Micro's datasheets, "Timing characteristics". They give no time from power, so Princeton's stands.
const TITAN_TIMING: SerialTiming = SerialTiming {
    max_hz: 1_000_000,
    default_hz: 500_000,
    // Their boards have 10 kΩ and 100 pF on the data pin, through which it rises in about 2 µs.
    read_hz: 100_000,
    read_wait_ns: 2_000,
    ..PRINCETON_TIMING
};

const TITAN: Interface = Interface {
    transports: Transports::only_serial(TITAN_TIMING),
    read_pin: ReadPin::OnDin,
    supply: Supply::RatedFiveVolts,
    pins: PinNames { select: "STB", data_in: "DIO", data_out: "DIO", ..PinNames::USUAL },
    ..PRINCETON
};

table! {
    /// Princeton's PT6313-S: up to 8 digits and 16 keys.
    PT6313_S = Description {
        name: "pt6313-s",
        aliases: &[Alias::new("PT6313")],
        size: None,
        cells: Cells::Segments(SegmentOutputs {
            modes: &[
                Mode { code: 0, grids: 4, segments: 12 },
                Mode { code: 1, grids: 5, segments: 11 },
                Mode { code: 2, grids: 6, segments: 10 },
                Mode { code: 3, grids: 7, segments: 9 },
                Mode { code: 4, grids: 8, segments: 8 },
            ],
            absent: None,
            for_leds: false,
        }),
        dimming: Dimming::Steps(8),
        ports: Ports::None,
        keys: Some(KeyMatrix { sources: 8, inputs: 2, frames: 1, grid_time: Duration::from_micros(500) }),
        switches: 0,
        interface: PRINCETON,
        protocol: Protocol::Segment(Layout {
            bytes_per_grid: 2,
            skipped_grids: 0,
            segment_fields: &[Field { bit: 0, width: 24 }],
            key_bytes: &[0, 1],
            key_bits: &[0, 1, 2, 3, 4, 5, 6, 7],
            scans_while_off: false,
        }),
    };

    /// Princeton's PT6315-S, with 28 pins: up to 8 digits and 16 keys.
    PT6315_S = Description {
        name: "pt6315-s",
        aliases: &[],
        size: None,
        cells: Cells::Segments(SegmentOutputs {
            modes: &[
                Mode { code: 0, grids: 4, segments: 12 },
                Mode { code: 3, grids: 5, segments: 11 },
                Mode { code: 4, grids: 6, segments: 10 },
                Mode { code: 5, grids: 7, segments: 9 },
                Mode { code: 6, grids: 8, segments: 8 },
            ],
            absent: None,
            for_leds: false,
        }),
        dimming: Dimming::Steps(8),
        ports: Ports::None,
        keys: Some(KeyMatrix { sources: 8, inputs: 2, frames: 2, grid_time: Duration::from_micros(500) }),
        switches: 0,
        interface: PRINCETON,
        protocol: Protocol::Segment(Layout {
            bytes_per_grid: 3,
            skipped_grids: 2,
            segment_fields: &[
                Field { bit: 0, width: 4 },
                Field { bit: 8, width: 4 },
                Field { bit: 18, width: 4 },
            ],
            key_bytes: &[0, 2],
            key_bits: &[0, 1, 2, 3, 4, 5, 6, 7],
            scans_while_off: true,
        }),
    };

    /// Princeton's PT6311: up to 16 digits, 48 keys and 5 LEDs.
    PT6311 = Description {
        name: "pt6311",
        aliases: &[Alias::new("uPD16311"), Alias::new("HT16511")],
        size: None,
        cells: Cells::Segments(SegmentOutputs {
            modes: &[
                Mode { code: 0, grids: 8, segments: 20 },
                Mode { code: 8, grids: 9, segments: 19 },
                Mode { code: 9, grids: 10, segments: 18 },
                Mode { code: 10, grids: 11, segments: 17 },
                Mode { code: 11, grids: 12, segments: 16 },
                Mode { code: 12, grids: 13, segments: 15 },
                Mode { code: 13, grids: 14, segments: 14 },
                Mode { code: 14, grids: 15, segments: 13 },
                Mode { code: 15, grids: 16, segments: 12 },
            ],
            absent: None,
            for_leds: false,
        }),
        dimming: Dimming::Steps(8),
        ports: Ports::Leds(5),
        keys: Some(KeyMatrix { sources: 12, inputs: 4, frames: 2, grid_time: Duration::from_micros(500) }),
        switches: 4,
        interface: PRINCETON,
        protocol: Protocol::Segment(Layout {
            bytes_per_grid: 3,
            skipped_grids: 0,
            segment_fields: &[Field { bit: 0, width: 24 }],
            key_bytes: &[0, 1, 2, 3, 4, 5],
            key_bits: &[0, 1, 2, 3, 4, 5, 6, 7],
            scans_while_off: true,
        }),
    };

    /// Princeton's PT6312: up to 11 digits, 24 keys and 4 LEDs.
    PT6312 = Description {
        name: "pt6312",
        aliases: &[Alias::new("uPD16312"), Alias::new("HT16512"), Alias::new("AD16312"), Alias::new("ET16312")],
        size: None,
        cells: Cells::Segments(SegmentOutputs {
            modes: &[
                Mode { code: 0, grids: 4, segments: 16 },
                Mode { code: 1, grids: 5, segments: 16 },
                Mode { code: 2, grids: 6, segments: 16 },
                Mode { code: 3, grids: 7, segments: 15 },
                Mode { code: 4, grids: 8, segments: 14 },
                Mode { code: 5, grids: 9, segments: 13 },
                Mode { code: 6, grids: 10, segments: 12 },
                Mode { code: 7, grids: 11, segments: 11 },
            ],
            absent: None,
            for_leds: false,
        }),
        dimming: Dimming::Steps(8),
        ports: Ports::Leds(4),
        keys: Some(KeyMatrix { sources: 6, inputs: 4, frames: 2, grid_time: Duration::from_micros(500) }),
        switches: 4,
        interface: Interface { supply: Supply::FiveVolts, ..PRINCETON },
        protocol: Protocol::Segment(Layout {
            bytes_per_grid: 2,
            skipped_grids: 0,
            segment_fields: &[Field { bit: 0, width: 24 }],
            key_bytes: &[0, 1, 2],
            key_bits: &[0, 1, 2, 3, 4, 5, 6, 7],
            scans_while_off: false,
        }),
    };

    /// Princeton's PT6315, with 44 pins: up to 12 digits, 32 keys and 4 LEDs.
    PT6315 = Description {
        name: "pt6315",
        aliases: &[Alias::new("HT16515")],
        size: None,
        cells: Cells::Segments(SegmentOutputs {
            modes: &[
                Mode { code: 0, grids: 4, segments: 24 },
                Mode { code: 1, grids: 5, segments: 23 },
                Mode { code: 2, grids: 6, segments: 22 },
                Mode { code: 3, grids: 7, segments: 21 },
                Mode { code: 4, grids: 8, segments: 20 },
                Mode { code: 5, grids: 9, segments: 19 },
                Mode { code: 6, grids: 10, segments: 18 },
                Mode { code: 7, grids: 11, segments: 17 },
                Mode { code: 8, grids: 12, segments: 16 },
            ],
            absent: None,
            for_leds: false,
        }),
        dimming: Dimming::Steps(8),
        ports: Ports::Leds(4),
        keys: Some(KeyMatrix { sources: 16, inputs: 2, frames: 2, grid_time: Duration::from_micros(500) }),
        switches: 0,
        interface: PRINCETON,
        protocol: Protocol::Segment(Layout {
            bytes_per_grid: 3,
            skipped_grids: 0,
            segment_fields: &[Field { bit: 0, width: 24 }],
            key_bytes: &[0, 1, 2, 3],
            key_bits: &[0, 1, 2, 3, 4, 5, 6, 7],
            scans_while_off: true,
        }),
    };

    /// Titan Micro's TM1638, for LEDs: 8 digits and 24 keys.
    TM1638 = Description {
        name: "tm1638",
        aliases: &[],
        size: None,
        cells: Cells::Segments(SegmentOutputs {
            modes: &[
                // It has no command for a mode, so the code is never sent.
                Mode { code: 0, grids: 8, segments: 10 },
            ],
            absent: None,
            for_leds: true,
        }),
        dimming: Dimming::Steps(8),
        ports: Ports::None,
        keys: Some(KeyMatrix { sources: 8, inputs: 3, frames: 1, grid_time: Duration::from_micros(523) }),
        switches: 0,
        interface: TITAN,
        protocol: Protocol::Segment(Layout {
            bytes_per_grid: 2,
            skipped_grids: 0,
            segment_fields: &[Field { bit: 0, width: 24 }],
            key_bytes: &[0, 1, 2, 3],
            key_bits: &[2, 1, 0, 6, 5, 4],
            scans_while_off: false,
        }),
    };

    /// Titan Micro's TM1628, for LEDs: up to 7 digits and 20 keys.
    TM1628 = Description {
        name: "tm1628",
        aliases: &[
            Alias::new("FD628").with_supply(Supply::Either),
            Alias::new("AiP1628").with_supply(Supply::Either),
            Alias::new("PT6964"),
        ],
        size: None,
        cells: Cells::Segments(SegmentOutputs {
            modes: &[
                Mode { code: 0, grids: 4, segments: 14 },
                Mode { code: 1, grids: 5, segments: 13 },
                Mode { code: 2, grids: 6, segments: 12 },
                Mode { code: 3, grids: 7, segments: 10 },
            ],
            absent: Some(11),
            for_leds: true,
        }),
        dimming: Dimming::Steps(8),
        ports: Ports::None,
        keys: Some(KeyMatrix { sources: 10, inputs: 2, frames: 2, grid_time: Duration::from_micros(500) }),
        switches: 0,
        // One driver's author could read its keys reliably only below 50 kHz.
        interface: Interface { transports: Transports::only_serial(SerialTiming { read_hz: 45_000, ..TITAN_TIMING }), ..TITAN },
        protocol: Protocol::Segment(Layout {
            bytes_per_grid: 2,
            skipped_grids: 0,
            segment_fields: &[Field { bit: 0, width: 24 }],
            key_bytes: &[0, 1, 2, 3, 4],
            key_bits: &[0, 1, 3, 4],
            scans_while_off: false,
        }),
    };
}
