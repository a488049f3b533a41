//! Futaba's displays with the controller inside: one row of 5x7 dots. They are write-only.

mod command;
mod driver;

pub use command::Command;
pub use driver::frames;

use crate::bus::{BitOrder, SerialTiming, StartTiming};
use crate::chips::Chip;
use crate::description::{
    Alias, AliasRom, Cells, Description, Dimming, Dots, GlyphCodes, Interface, PinNames, Ports, Protocol, ReadPin,
    Size, Supply, Transports,
};
use crate::font::RomMap;
use crate::image::CursorKind;

const ROM_02: RomMap = RomMap::new("02", include_str!("roms/02.txt"));
const ROM_07: RomMap = RomMap::new("07", include_str!("roms/07.txt"));
const ASCII: RomMap = RomMap::new("ascii", include_str!("roms/ascii.txt"));

const SIXTEEN: Size = Size { columns: 16, rows: 1 };

const DOTS: Dots = Dots {
    most_rows: 1,
    least_columns: 6,
    ram_cells: 16,
    ram_lines: 1..=1,
    has_packed_rows: false,
    least_grids: 1,
    height: 7,
    glyph_slots: 8,
    glyph_codes: GlyphCodes::Slots,
    glyphs_may_wear: false,
    first_rom_code: 8,
    roms: &[ROM_02, ROM_07, ASCII],
    // The controller has four for each digit, but these displays have no icons on them.
    symbols: 0,
    cursor: CursorKind::None,
    has_lamp_test: false,
    takes_panel: false,
};

/// A display that takes the same commands, and whose ROM is not known.
const fn six_digits(name: &'static str) -> Alias {
    Alias::new(name).with_rom(AliasRom::Fixed(ASCII.name)).with_size(Size { columns: 6, rows: 1 })
}

const EIGHT_MD: Description = Description {
    name: "8-md-06inkm",
    aliases: &[six_digits("000FV959IN"), six_digits("CIG14-0604B")],
    size: Some(Size { columns: 8, rows: 1 }),
    cells: Cells::Dots(DOTS),
    dimming: Dimming::Duty(240),
    ports: Ports::None,
    keys: None,
    switches: 0,
    interface: Interface {
        // Both specifications, "Timing condition".
        transports: Transports::only_serial(SerialTiming {
            order: BitOrder::LsbFirst,
            max_hz: 500_000,
            // Up to 250 kHz, half a period is the gap between bytes, so a frame is one transfer.
            default_hz: 200_000,
            read_hz: 500_000,
            byte_gap_ns: 2_000,
            hold_ns: 1_000,
            deselect_ns: 1_000,
            read_wait_ns: 0,
        }),
        read_pin: ReadPin::Never,
        supply: Supply::Either,
        reads_back: false,
        // They ask for 15 µs and 2 ms. The rest is for a module's converter, and a capacitor on its reset pin.
        start: StartTiming { before_reset_ms: 10, reset_us: 10_000, after_reset_ms: 10 },
        pins: PinNames { enable: Some("EN"), ..PinNames::USUAL },
    },
    protocol: Protocol::Futaba,
};

/// Futaba's 8-MD-06INKM: eight cells of 5x7 dots. Its look-alikes have 6 to 16.
pub const FUTABA_8_MD_06INKM: Chip = Chip(&EIGHT_MD);

/// Futaba's 16-SD-13GINK: 16 cells of 5x7 dots, each with an underline.
pub const FUTABA_16_SD_13GINK: Chip = Chip(&Description {
    name: "16-sd-13gink",
    aliases: &[Alias::new("016SD013GINK").with_size(SIXTEEN)],
    size: Some(SIXTEEN),
    cells: Cells::Dots(Dots { roms: &[ROM_07, ROM_02, ASCII], cursor: CursorKind::Underline, ..DOTS }),
    ..EIGHT_MD
});

pub const CHIPS: [Chip; 2] = [FUTABA_8_MD_06INKM, FUTABA_16_SD_13GINK];
