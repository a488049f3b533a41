//! Noritake's CU-U modules: up to 40x2 or 20x4 cells of 5x7 dots, most of them with an underline.

use super::driver::{Dimmer, Variant};
use crate::bus::{BitOrder, SerialTiming, StartTiming};
use crate::chips::Chip;
use crate::description::{
    Alias, AliasRom, Cells, Description, Dimming, Dots, GlyphCodes, Interface, Ports, Protocol, ReadPin, Size, Supply,
    Transport, Transports,
};
use crate::font::RomMap;
use crate::image::{CursorKind, RING};

const DOTS: Dots = Dots {
    most_rows: 4,
    least_columns: 1,
    ram_cells: RING,
    ram_lines: 2..=2,
    has_packed_rows: false,
    least_grids: 1,
    height: 7,
    glyph_slots: 8,
    glyph_codes: GlyphCodes::Slots,
    glyphs_may_wear: false,
    first_rom_code: 16,
    roms: &[
        // Noritake's table is Princeton's, code for code.
        RomMap::new("katakana", include_str!("roms/pt6314-001.txt")),
        RomMap::new("international", include_str!("roms/cu-u-international.txt")),
    ],
    symbols: 0,
    cursor: CursorKind::Own,
    has_lamp_test: false,
    takes_panel: false,
};

/// The wait after Clear is the application note's. One module's specification has 100 µs.
const VARIANT: Variant = Variant { line_starts: &[0x00, 0x40], clear_us: 2_300, dimmer: Dimmer::DataByte };

/// The modules whose part numbers start like this. Their buses are from the application note, sections 3.2 and 3.3.
const fn series(name: &'static str, columns: usize, rows: usize) -> Alias {
    let modules = Alias::new(name).with_rom(AliasRom::Untold).with_size(Size { columns, rows });
    Alias { boost_letter: Some('x'), ..modules }
}

/// Noritake's CU-U modules: up to 40x2 or 20x4 cells of 5x7 dots.
pub const CU_U: Chip = Chip(&SERIES);

const SERIES: Description = Description {
    name: "cu-u",
    aliases: &[
        series("CU16024-U", 16, 2).with_only(Transport::Serial),
        series("CU16025-U", 16, 2),
        series("CU16029-U", 16, 2),
        series("CU20024-U", 20, 2).with_only(Transport::Serial),
        series("CU20025-U", 20, 2),
        series("CU20029-U", 20, 2),
        series("CU24025-U", 24, 2),
        series("CU40025-U", 40, 2).with_only(Transport::Parallel),
        series("CU20045-U", 20, 4),
        series("CU20045-UW7", 20, 4).with_only(Transport::Parallel),
        series("CU20049-U", 20, 4),
    ],
    size: None,
    cells: Cells::Dots(DOTS),
    dimming: Dimming::Steps(4),
    ports: Ports::None,
    keys: None,
    switches: 0,
    interface: Interface {
        // The CU16025-UX6J's specification, sections 10.5 and 10.6.
        transports: Transports {
            serial: Some(SerialTiming {
                order: BitOrder::MsbFirst,
                max_hz: 2_000_000,
                default_hz: 1_000_000,
                read_hz: 400_000,
                byte_gap_ns: 0,
                hold_ns: 500,
                // It has to be high for 500 ns, and an instruction takes 666.
                deselect_ns: 700,
                read_wait_ns: 1_000,
            }),
            parallel: Some(super::FAST_PARALLEL),
            uart: None,
        },
        read_pin: ReadPin::OnDout,
        supply: Supply::FiveVolts,
        reads_back: true,
        // The application note's time from power. A module's own reset circuit may take as long after a reset.
        start: StartTiming { before_reset_ms: 0, reset_us: 50, after_reset_ms: 260 },
        pins: super::PINS,
    },
    protocol: Protocol::Hd44780(VARIANT),
};

/// Noritake's CU20045-UW4J, the one module whose four rows each have a line of their own.
pub const CU20045_UW4J: Chip = Chip(&Description {
    name: "cu20045-uw4j",
    aliases: &[],
    size: Some(Size { columns: 20, rows: 4 }),
    cells: Cells::Dots(Dots { ram_lines: 4..=4, ..DOTS }),
    protocol: Protocol::Hd44780(Variant { line_starts: &[0x00, 0x20, 0x40, 0x60], ..VARIANT }),
    ..SERIES
});
