//! The PT6314: up to 40x2 or 80x1 cells of 5x8 dots.

use super::driver::{Dimmer, Variant};
use crate::bus::{BitOrder, SerialTiming, StartTiming};
use crate::chips::Chip;
use crate::description::{
    Alias, AliasRom, Cells, Description, Dimming, Dots, GlyphCodes, Interface, Ports, Protocol, ReadPin, Supply,
    Transports,
};
use crate::font::RomMap;
use crate::image::{CursorKind, RING};

/// Princeton's PT6314: up to 40x2 or 80x1 cells of 5x8 dots.
pub const PT6314: Chip = Chip(&Description {
    name: "pt6314",
    aliases: &[
        Alias::new("uPD16314").with_rom(AliasRom::Swapped),
        Alias::new("HT16514").with_rom(AliasRom::Swapped),
        Alias::new("M202MD15").with_rom(AliasRom::Fixed("002")),
        Alias::new("20T202DA2JA").with_rom(AliasRom::Fixed("001")),
        Alias::new("M0216MD-162MDBR2-J"),
        Alias::new("M0216MD").with_rom(AliasRom::Untold),
        Alias::new("M0220SD").with_rom(AliasRom::Untold),
        Alias::new("VFM202MDA"),
    ],
    size: None,
    cells: Cells::Dots(Dots {
        most_rows: 2,
        least_columns: 1,
        ram_cells: RING,
        ram_lines: 1..=2,
        has_packed_rows: false,
        least_grids: 1,
        height: 8,
        glyph_slots: 8,
        glyph_codes: GlyphCodes::Slots,
        glyphs_may_wear: false,
        first_rom_code: 16,
        roms: &[
            RomMap::new("001", include_str!("roms/pt6314-001.txt")),
            RomMap::new("002", include_str!("roms/pt6314-002.txt")),
            RomMap::new("007", include_str!("roms/pt6314-007.txt")),
            RomMap::new("008", include_str!("roms/pt6314-008.txt")),
        ],
        symbols: 0,
        cursor: CursorKind::Own,
        has_lamp_test: false,
        takes_panel: false,
    }),
    dimming: Dimming::Steps(4),
    ports: Ports::None,
    keys: None,
    switches: 0,
    interface: Interface {
        // Datasheet V1.5, section 11.3. Its table prints the read wait as 1 ns; its figure has the right 1 µs.
        transports: Transports {
            serial: Some(SerialTiming {
                order: BitOrder::MsbFirst,
                max_hz: 2_000_000,
                // An HT16514 below 4.5 V allows only 1 MHz, and needs 750 ns where the PT6314 needs 500.
                default_hz: 1_000_000,
                read_hz: 400_000,
                byte_gap_ns: 0,
                hold_ns: 750,
                deselect_ns: 750,
                read_wait_ns: 1_000,
            }),
            parallel: Some(super::FAST_PARALLEL),
            uart: None,
        },
        read_pin: ReadPin::OnDout,
        supply: Supply::FiveVolts,
        reads_back: true,
        // The datasheet asks for 100 µs after power, and drivers for real modules wait 50 to 100 ms.
        // While reset is low, every grid and segment is driven at once. So the pulse is only as long as a
        // level shifter and a capacitor on the pin need; the chip itself needs 500 ns.
        start: StartTiming { before_reset_ms: 50, reset_us: 50, after_reset_ms: 50 },
        pins: super::PINS,
    },
    // The chip needs no time to clear, but some modules with the same protocol do.
    protocol: Protocol::Hd44780(Variant { line_starts: &[0x00, 0x40], clear_us: 2_000, dimmer: Dimmer::FunctionBits }),
});
