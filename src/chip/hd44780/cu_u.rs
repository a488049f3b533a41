//! Noritake's CU-U modules: up to 40x2 or 20x4 cells of 5x7 dots, most of them with an underline.

use super::driver::{Dimmer, Variant};
use crate::bus::{BitOrder, SerialTiming, StartTiming};
use crate::chip::cells::{Cells, Dots, RomMap, Size};
use crate::chip::description::{Alias, AliasRom, BusKind, Description, Dimming, Ports};
use crate::chip::interface::{Interface, ReadPin, Straps, Supply};
use crate::glass::{CursorKind, RING};

const DOTS: Dots = Dots {
    most_rows: 4,
    least_columns: 1,
    ram_cells: RING,
    ram_lines: 2..=2,
    least_grids: 1,
    height: 7,
    glyph_slots: 8,
    first_rom_code: 16,
    roms: &[
        // Noritake's table is Princeton's, code for code.
        RomMap { name: "katakana", map: include_str!("roms/pt6314-001.txt") },
        RomMap { name: "international", map: include_str!("roms/cu-u-international.txt") },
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

pub const CU_U: Description = Description {
    name: "cu-u",
    aliases: &[
        series("CU16024-U", 16, 2).with_only(BusKind::Serial),
        series("CU16025-U", 16, 2),
        series("CU16029-U", 16, 2),
        series("CU20024-U", 20, 2).with_only(BusKind::Serial),
        series("CU20025-U", 20, 2),
        series("CU20029-U", 20, 2),
        series("CU24025-U", 24, 2),
        series("CU40025-U", 40, 2).with_only(BusKind::Parallel),
        series("CU20045-U", 20, 4),
        series("CU20045-UW7", 20, 4).with_only(BusKind::Parallel),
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
        serial: SerialTiming {
            order: BitOrder::MsbFirst,
            max_hz: 2_000_000,
            default_hz: 1_000_000,
            read_hz: 400_000,
            byte_gap_ns: 0,
            hold_ns: 500,
            // It has to be high for 500 ns, and an instruction takes 666.
            deselect_ns: 700,
            read_wait_ns: 1_000,
        },
        parallel: Some(Straps {
            serial: "Its jumper is set for serial; it is sold set for parallel. SI/SO needs 5 V, so a 74HCT buffer.",
            m68: "Its jumpers are open, as it is sold. It takes the Pi's 3.3 V signals if R/W is tied low.",
            i80: "Its jumper is set for i80. It takes the Pi's 3.3 V signals if /RD is tied high.",
        }),
        read_pin: ReadPin::OnDout,
        supply: Supply::FiveVolts,
        reads_back: true,
        // The application note's time from power. A module's own reset circuit may take as long after a reset.
        start: StartTiming { before_reset_ms: 0, reset_us: 50, after_reset_ms: 260 },
        pins: &[("cs", "STB"), ("clk", "SCK"), ("din", "SI/SO"), ("dout", "SI/SO"), ("reset", "/RESET")],
        checklist: &["It has 5 V on VCC, which is pin 2 of its parallel header and pin 1 of its serial one."],
    },
    protocol: &VARIANT,
};

/// The one module whose four rows each have a line of their own.
pub const CU20045_UW4J: Description = Description {
    name: "cu20045-uw4j",
    aliases: &[],
    size: Some(Size { columns: 20, rows: 4 }),
    cells: Cells::Dots(Dots { ram_lines: 4..=4, ..DOTS }),
    protocol: &Variant { line_starts: &[0x00, 0x20, 0x40, 0x60], ..VARIANT },
    ..CU_U
};
