//! What the descriptions, the fonts and the images say beyond the bytes on the bus.

use vfd_drivers::description::{AliasRom, Cells, Dimming, ReadPin, Supply, Transport};
use vfd_drivers::font::{self, Font};
use vfd_drivers::image::{Character, Cursor, CursorKind, Image, Outputs};
use vfd_drivers::{Bitmap, Chip, KeySet, Segments, Size, chips};

#[test]
fn a_level_looks_as_bright_as_the_brightness_that_gives_it() {
    let duty = Dimming::Duty(240);
    assert_eq!([0, 1, 15, 60, 135, 240].map(|level| duty.brightness(level)), [0, 1, 25, 50, 75, 100]);
    assert_eq!([0, 1, 4, 8].map(|level| Dimming::Steps(8).brightness(level)), [0, 12, 50, 100]);
    for chip in Chip::all() {
        assert_eq!(chip.dimming.brightness(chip.dimming.level(100)), 100, "{chip}");
    }
}

#[test]
fn pins_have_their_datasheets_names() {
    let names = |chip: Chip| {
        let pins = chip.interface.pins;
        (pins.select, pins.clock, pins.data_in, pins.reset, pins.enable)
    };
    assert_eq!(names(chips::PT6302), ("CSB", "CLKB", "DIN", "RSTB", None));
    assert_eq!(names(chips::TM1638).2, "DIO");
    assert_eq!(names(chips::PT6311).0, "STB");
    assert_eq!(names(chips::FUTABA_8_MD_06INKM).4, Some("EN"));
}

#[test]
fn a_module_s_name_tells_its_size_its_bus_and_its_supply() {
    let alias = |chip: Chip, name: &str| *chip.aliases.iter().find(|alias| alias.name == name).expect(name);
    let module = alias(chips::CU_U, "CU20045-UW7");
    let facts = (Some(Size { columns: 20, rows: 4 }), Some(Transport::Parallel), Some('x'));
    assert_eq!((module.size, module.only_bus, module.boost_letter), facts);
    assert!(alias(chips::TM1628, "FD628").supply == Some(Supply::Either));
    assert_eq!(alias(chips::FUTABA_16_SD_13GINK, "016SD013GINK").size, Some(Size { columns: 16, rows: 1 }));
    assert_eq!(chips::FUTABA_16_SD_13GINK.rom_names().next(), Some("07"));
}

#[test]
fn each_chip_has_its_sizes_and_its_outputs() {
    for (chip, rows, columns, panel_grids, scanned, outputs) in [
        (chips::PT6302, 1, 16, 16, 9, 37),
        (chips::PT6314, 2, 40, 0, 2, 35),
        (chips::CU_U, 4, 20, 0, 2, 35),
        (chips::CU20045_UW4J, 4, 20, 0, 2, 35),
        (chips::PT6311, 1, 16, 16, 8, 20),
        (chips::PT6312, 1, 11, 11, 4, 16),
        (chips::TM1628, 1, 7, 7, 4, 13),
        (chips::TM1638, 1, 8, 8, 8, 10),
    ] {
        assert_eq!((chip.rows(), chip.columns(rows)), (1..=rows, 1..=columns), "{chip}");
        assert_eq!((chip.max_grids(), chip.takes_panel()), (panel_grids, panel_grids > 0), "{chip}");
        assert_eq!((chip.scanned_grids(2), chip.outputs(2).iter().count()), (scanned, outputs), "{chip}");
    }
    assert_eq!(Vec::from_iter(chips::TM1628.outputs(4).iter().skip(9)), [9, 11, 12, 13]);
    let starts =
        |chip: Chip| [0, 1, 2, 3].map(|row| chip.dots().unwrap().row_start(row, Size { columns: 16, rows: 4 }));
    assert_eq!(starts(chips::CU_U), [(0, 0), (1, 0), (0, 20), (1, 20)]);
    assert_eq!(starts(chips::CU20045_UW4J), [(0, 0), (1, 0), (2, 0), (3, 0)]);
}

#[test]
fn a_module_that_is_sold_with_its_display_has_that_size_and_its_own_names() {
    for (chip, columns, rows, aliases) in [(chips::CU20045_UW4J, 20, 4, 0), (chips::FUTABA_16_SD_13GINK, 16, 1, 1)] {
        assert_eq!((chip.size, chip.aliases.len()), (Some(Size { columns, rows }), aliases), "{chip}");
    }
    assert_eq!(chips::FUTABA_16_SD_13GINK.dots().unwrap().cursor, CursorKind::Underline);
    assert!(matches!(chips::PT6314.aliases[0].rom, AliasRom::Swapped));
}

#[test]
fn chips_and_roms_are_found_by_name_in_either_case() {
    assert_eq!(["Pt6315-S", "pt631"].map(Chip::named), [Some(chips::PT6315_S), None]);
    assert_ne!(chips::PT6315, chips::PT6315_S);
    assert_eq!(format!("{0} {0:?}", chips::PT6315_S), "PT6315-S pt6315-s");
    assert_eq!(
        ["2", "0007", "3"].map(|name| chips::PT6314.rom(name).map(|rom| rom.name)),
        [Some("002"), Some("007"), None]
    );
}

#[test]
fn ports_are_leds_or_start_at_their_usual_levels() {
    let ports = |chip: Chip| (chip.ports.names().join(" "), chip.ports.leds(), chip.ports.usual_levels());
    assert_eq!(ports(chips::PT6302), ("P1 P2".into(), 0, 1));
    assert_eq!(ports(chips::PT6312), ("LED1 LED2 LED3 LED4".into(), 4, 0));
    assert_eq!(ports(chips::PT6314), (String::new(), 0, 0));
}

#[test]
fn a_key_cycle_has_a_slot_for_each_grid_and_one_for_the_keys() {
    let cycles =
        [(chips::PT6311, 16), (chips::PT6311, 2), (chips::PT6314, 16)].map(|(chip, grids)| chip.key_cycle(grids));
    assert_eq!(cycles.map(|cycle| cycle.as_millis()), [17, 9, 0]);
    assert_eq!(Vec::from_iter(KeySet(0b101 + (1 << 63)).iter()), [0, 2, 63]);
}

#[test]
fn titan_s_chips_are_slower_and_answer_on_their_one_data_pin() {
    let serial = chips::TM1638.interface.transports.serial.unwrap();
    assert_eq!((serial.max_hz, serial.default_hz, serial.read_wait_ns), (1_000_000, 500_000, 2_000));
    assert_eq!(
        [chips::PT6311, chips::TM1628, chips::TM1638].map(|chip| chip.spi_hz().unwrap()),
        [400_000, 45_000, 100_000]
    );
    let interface = chips::TM1638.interface;
    assert_eq!(
        (interface.pins.select, interface.pins.data_out, interface.supply),
        ("STB", "DIO", Supply::RatedFiveVolts)
    );
    assert!(interface.read_pin == ReadPin::OnDin);
    let has_choice = |chip: Chip| matches!(&chip.cells, Cells::Segments(outputs) if outputs.has_choice_of_mode());
    assert_eq!([chips::TM1628, chips::TM1638].map(has_choice), [true, false]);
}

#[test]
fn segments_are_written_as_briefly_as_they_can_be_read() {
    for (names, written, count) in
        [("A1 + a2+DP", "a+point", 3), ("g+g1+colon", "g+colon", 3), ("lr+d2+b", "b+d2+lr", 3), ("ctr", "ctr", 1)]
    {
        let segments = Segments::named(names).unwrap();
        assert_eq!((segments.to_string().as_str(), segments.count()), (written, count));
    }
    assert_eq!(["h", "a+", ""].map(Segments::named), [None; 3]);
    let sets = [Segments::INNER, Segments::CENTRE, Segments::named("b+point+colon").unwrap().unmarked()];
    assert_eq!(sets.map(|set| set.to_string()), ["ul+uc+ur+ll+lc+lr", "ctr", "b"]);
    assert_eq!(Segments::B.without(Segments::C), Segments::B);
}

#[test]
fn a_font_has_comments_and_code_points() {
    let font = Font("# a b\n#\n\n U+0023 g\nu+0041 a b\n");
    assert_eq!(Vec::from_iter(font::lines(font.0)), [(4, "U+0023 g"), (5, "u+0041 a b")]);
    assert_eq!(Vec::from_iter(font.shapes()), [('#', Segments::G), ('A', Segments::A | Segments::B)]);
    assert_eq!(['#', 'B'].map(|character| font.shape(character)), [Some(Segments::G), None]);
}

#[test]
fn dots_count_from_the_top_left_and_row_by_row() {
    let bitmap = Bitmap::new(&[0xF0, 0x01, 0, 0, 0, 0, 0x02, 0x04]);
    assert_eq!(bitmap, Bitmap::from_fn(|x, y| [(0, 0), (4, 1), (3, 6), (2, 7)].contains(&(x, y))));
    assert_eq!(
        [(0, 0), (1, 0), (4, 1), (5, 1), (9, 0), (0, 8)].map(|(x, y)| bitmap.dot(x, y)),
        [true, false, true, false, false, false]
    );
    assert_eq!(Vec::from_iter(bitmap.outputs().iter()), [0, 9, 33]);
    assert_eq!(Bitmap::from_outputs([0, 9, 33, 35].into_iter().collect()).rows(), [0x10, 0x01, 0, 0, 0, 0, 0x02, 0]);
    assert_eq!([bitmap.lowered(2), bitmap.cut_to(1)], [Bitmap::new(&[0, 0, 0x10, 0x01]), Bitmap::new(&[0x10])]);
}

#[test]
fn an_output_is_in_a_set_once() {
    let mut outputs: Outputs = [1, 1, 63].into_iter().collect();
    outputs.insert(1);
    assert_eq!([0, 1, 63, 64, 65].map(|index| outputs.has(index)), [false, true, true, false, false]);
    assert_eq!(Outputs::first(3), Outputs(0b111));
}

#[test]
fn a_cursor_is_visible_as_a_line_or_as_a_block() {
    let is_visible = |(underline, blink)| Cursor { underline, blink, ..Cursor::default() }.if_visible().is_some();
    assert_eq!([(false, false), (true, false), (false, true), (true, true)].map(is_visible), [false, true, true, true]);
}

#[test]
fn an_image_lights_its_codes_or_everything_or_only_its_ports() {
    let glyph = Bitmap::new(&[1]);
    let image = Image {
        level: 2,
        codes: vec![vec![0, 65]],
        glyphs: vec![Some(glyph)],
        outputs: vec![Outputs(0)],
        ports: 2,
        ..Image::default()
    };
    assert_eq!(image.lights().characters, [[Character::Pattern(glyph), Character::Rom(65)]]);
    let all = Image { all_on: true, ..image.clone() }.lights();
    assert_eq!(all.characters, [[Character::Pattern(Bitmap::SOLID.cut_to(7)); 2]]);
    assert_eq!(Vec::from_iter(all.outputs[0].iter()), [35, 36]);
    let dark = Image { level: 0, ..image }.lights();
    assert_eq!((dark.characters.len(), dark.ports), (0, 2));
}
