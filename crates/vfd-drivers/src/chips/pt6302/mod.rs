//! The PT6302: 9 to 16 grids of 35 dots and two symbols. It is write-only.

mod command;
mod driver;

pub use command::{Command, Lighting};
pub use driver::frames;

use crate::bus::{BitOrder, SerialTiming, StartTiming};
use crate::chips::Chip;
use crate::description::{
    Cells, Description, Dimming, Dots, GlyphCodes, Interface, PinNames, Ports, Protocol, ReadPin, Supply, Transports,
};
use crate::font::RomMap;
use crate::image::CursorKind;

/// Princeton's PT6302: one row of up to 16 cells of 5x7 dots.
pub const PT6302: Chip = Chip(&Description {
    name: "pt6302",
    aliases: &[],
    size: None,
    cells: Cells::Dots(Dots {
        most_rows: 1,
        least_columns: 1,
        ram_cells: 16,
        ram_lines: 1..=1,
        has_packed_rows: false,
        least_grids: 9,
        height: 7,
        glyph_slots: 8,
        glyph_codes: GlyphCodes::Slots,
        glyphs_may_wear: false,
        first_rom_code: 8,
        roms: &[
            RomMap::new("001", include_str!("roms/pt6302-001.txt")),
            RomMap::new("002", include_str!("roms/pt6302-002.txt")),
            RomMap::new("003", include_str!("roms/pt6302-003.txt")),
            RomMap::new("005", include_str!("roms/pt6302-005.txt")),
            RomMap::new("006", include_str!("roms/pt6302-006.txt")),
            RomMap::new("007", include_str!("roms/pt6302-007.txt")),
        ],
        symbols: 2,
        cursor: CursorKind::None,
        has_lamp_test: true,
        takes_panel: true,
    }),
    dimming: Dimming::Steps(8),
    // Every known driver for a real board starts with P1 high. It may gate a supply there.
    ports: Ports::General { names: &["P1", "P2"], usual_levels: 0b01 },
    keys: None,
    switches: 0,
    interface: Interface {
        // Datasheet V2.1, "AC characteristics".
        transports: Transports::only_serial(SerialTiming {
            order: BitOrder::LsbFirst,
            max_hz: 1_000_000,
            default_hz: 1_000_000,
            read_hz: 400_000,
            byte_gap_ns: 8_000,
            hold_ns: 16_000,
            deselect_ns: 300,
            read_wait_ns: 0,
        }),
        read_pin: ReadPin::Never,
        supply: Supply::Either,
        reads_back: false,
        // The datasheet asks for 200 µs. These are what drivers for real modules wait, and cover an RC reset.
        start: StartTiming { before_reset_ms: 0, reset_us: 20_000, after_reset_ms: 10 },
        pins: PinNames { select: "CSB", clock: "CLKB", reset: "RSTB", ..PinNames::USUAL },
    },
    protocol: Protocol::Pt6302,
});
