//! The customer displays of tills, on a serial port: 20 cells of 5x7 dots in each of two or four rows. They never answer.

mod code_pages;
mod command;
mod driver;
mod plan;

use code_pages::*;
pub use command::CommandSet;
pub use driver::{Driver, Repairs};
pub use plan::Planner;

use crate::bus::{Parity, StartTiming, UartSettings};
use crate::chips::Chip;
use crate::description::{
    Alias, AliasRom, Cells, Description, Dimming, Dots, GlyphCodes, Interface, PinNames, Ports, Protocol, ReadPin,
    Size, Supply, Transports,
};
use crate::image::CursorKind;

const DOTS: Dots = Dots {
    most_rows: 2,
    least_columns: 1,
    ram_cells: 40,
    ram_lines: 2..=2,
    has_packed_rows: false,
    least_grids: 20,
    height: 7,
    // The set has room for 95. These are the codes that are no characters, and enough for an alphabet.
    glyph_slots: 32,
    glyph_codes: GlyphCodes::Borrowed,
    glyphs_may_wear: true,
    first_rom_code: 0x20,
    // Only the first is the same on every make. The rest are numbered as on Epson's DM-D110.
    roms: &[
        CP437.on_page(0x00),
        KATAKANA.on_page(0x01),
        CP850.on_page(0x02),
        CP860.on_page(0x03),
        CP863.on_page(0x04),
        CP865.on_page(0x05),
        CP1252.on_page(0x10),
        CP866.on_page(0x11),
        CP852.on_page(0x12),
        CP858.on_page(0x13),
        ASCII.on_page(0x00),
    ],
    symbols: 0,
    cursor: CursorKind::None,
    has_lamp_test: false,
    takes_panel: false,
};

const fn interface(parity: Parity) -> Interface {
    Interface {
        transports: Transports { uart: Some(UartSettings { baud: 9600, parity }), ..Transports::NONE },
        read_pin: ReadPin::Never,
        supply: Supply::Either,
        reads_back: false,
        // It has a supply of its own, so if it starts late, a repair finds it.
        start: StartTiming { before_reset_ms: 0, reset_us: 0, after_reset_ms: 0 },
        pins: PinNames::USUAL,
    }
}

const TWENTY_BY_TWO: Size = Size { columns: 20, rows: 2 };

/// The models whose names start like this, as they are sold.
const fn model(name: &'static str) -> Alias {
    Alias::new(name).with_rom(AliasRom::Untold).with_size(TWENTY_BY_TWO)
}

const EPSON: Description = Description {
    name: "escpos",
    aliases: &[model("DM-D110"), model("DM-D210"), model("LD220"), model("BCD-1000"), model("BCD-1100")],
    size: Some(TWENTY_BY_TWO),
    cells: Cells::Dots(DOTS),
    dimming: Dimming::Steps(4),
    ports: Ports::None,
    keys: None,
    switches: 0,
    interface: interface(Parity::None),
    protocol: Protocol::Till(CommandSet::EscPos),
};

/// A till display with Epson's command set, ESC/POS, which most makes offer.
pub const ESC_POS: Chip = Chip(&EPSON);

/// A till display with the command set of Partner Tech's CD5220.
pub const CD5220: Chip = Chip(&Description {
    name: "cd5220",
    aliases: &[model("CD6220")],
    cells: Cells::Dots(Dots {
        roms: &[
            CP437.on_page(b'A'),
            KATAKANA.on_page(b'J'),
            CP858.on_page(b'P'),
            CP1252.on_page(b'W'),
            ASCII.on_page(b'A'),
        ],
        ..DOTS
    }),
    protocol: Protocol::Till(CommandSet::Cd5220),
    ..EPSON
});

/// A till display with the command set of Logic Controls.
pub const LOGIC_CONTROLS: Chip = Chip(&Description {
    name: "logic-controls",
    aliases: &[model("LD9000"), model("LDX9"), model("PD3000")],
    cells: Cells::Dots(Dots {
        // Each glyph costs a character, so these are few and rare.
        glyph_slots: 4,
        glyph_codes: GlyphCodes::Replaced(b"\x7F`~^"),
        roms: &[ASCII],
        ..DOTS
    }),
    protocol: Protocol::Till(CommandSet::LogicControls),
    ..EPSON
});

const WINCOR_DOTS: Dots = Dots {
    glyph_slots: 0,
    glyphs_may_wear: false,
    roms: &[
        CP437.on_page(0x30),
        CP850.on_page(0x31),
        CP852.on_page(0x32),
        CP857.on_page(0x33),
        CP866.on_page(0x35),
        CP737.on_page(0x36),
        KATAKANA.on_page(0x63),
        ASCII,
    ],
    ..DOTS
};

const WINCOR: Description = Description {
    name: "ba63",
    aliases: &[],
    cells: Cells::Dots(WINCOR_DOTS),
    dimming: Dimming::Steps(1),
    interface: interface(Parity::Odd),
    protocol: Protocol::Till(CommandSet::Wincor),
    ..EPSON
};

/// Wincor Nixdorf's BA63, with RS-232. It has no glyphs, and one brightness.
pub const BA63: Chip = Chip(&WINCOR);

/// The same with four rows.
pub const BA66: Chip = Chip(&Description {
    name: "ba66",
    size: Some(Size { columns: 20, rows: 4 }),
    cells: Cells::Dots(Dots { most_rows: 4, ram_cells: 80, ram_lines: 4..=4, ..WINCOR_DOTS }),
    ..WINCOR
});

pub const CHIPS: [Chip; 5] = [ESC_POS, CD5220, LOGIC_CONTROLS, BA63, BA66];
