//! Hitachi's HD44780 itself, the controller of nearly every character LCD.

use super::driver::{Dimmer, Variant};
use crate::bus::{ParallelTiming, StartTiming};
use crate::chips::Chip;
use crate::description::{
    Alias, AliasRom, Cells, Description, Dimming, Dots, GlyphCodes, Interface, Ports, Protocol, ReadPin, Size, Supply,
    Transports,
};
use crate::font::RomMap;
use crate::image::{CursorKind, RING};

const fn with_rom(name: &'static str, rom: &'static str) -> Alias {
    Alias::new(name).with_rom(AliasRom::Fixed(rom))
}

const fn look_alike(name: &'static str) -> Alias {
    Alias::new(name).with_rom(AliasRom::Untold)
}

/// A character LCD of up to 40x2 or 20x4 cells of 5x8 dots. Its backlight is its one level of brightness.
pub const HD44780: Chip = Chip(&Description {
    name: "hd44780",
    aliases: &[
        Alias::new("HD44780U"),
        with_rom("HD44780A00", "a00"),
        with_rom("HD44780UA00", "a00"),
        with_rom("HD44780UA02", "a02"),
        look_alike("ST7066"),
        look_alike("SPLC780"),
        look_alike("KS0066"),
        look_alike("LCD1602").with_size(Size { columns: 16, rows: 2 }),
        look_alike("LCD2004").with_size(Size { columns: 20, rows: 4 }),
    ],
    size: None,
    cells: Cells::Dots(Dots {
        most_rows: 4,
        least_columns: 1,
        ram_cells: RING,
        ram_lines: 1..=2,
        has_packed_rows: true,
        least_grids: 1,
        height: 8,
        glyph_slots: 8,
        glyph_codes: GlyphCodes::Slots,
        glyphs_may_wear: false,
        first_rom_code: 16,
        roms: &[
            RomMap::new("a00", include_str!("roms/hd44780-a00.txt")),
            // Princeton's table is Hitachi's, code for code.
            RomMap::new("a02", include_str!("roms/pt6314-002.txt")),
        ],
        symbols: 0,
        cursor: CursorKind::Own,
        has_lamp_test: false,
        takes_panel: false,
    }),
    dimming: Dimming::Steps(1),
    ports: Ports::None,
    keys: None,
    switches: 0,
    interface: Interface {
        // The datasheet's 37 µs and 1.52 ms are for 270 kHz, and its oscillator may be as slow as 190 kHz.
        transports: Transports {
            parallel: Some(ParallelTiming { has_i80: false, instruction_us: 53 }),
            ..Transports::NONE
        },
        read_pin: ReadPin::Never,
        supply: Supply::FiveVolts,
        reads_back: false,
        // It asks for 40 ms.
        start: StartTiming { before_reset_ms: 50, reset_us: 0, after_reset_ms: 0 },
        pins: super::PINS,
    },
    protocol: Protocol::Hd44780(Variant { line_starts: &[0x00, 0x40], clear_us: 2_200, dimmer: Dimmer::Backlight }),
});
