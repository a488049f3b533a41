use vfd_drivers::image::Cursor;
use vfd_drivers::{Bitmap, Chip, Segments};
use vfdd_core::font::dots;
use vfdd_core::panel::Output;
use vfdd_core::screen::{Content, Frame, Pattern, Result, ScreenId};
use vfdd_testkit::{CHIPS, Rig};

fn dot_matrix(chip: &str, rom: &str) -> Rig {
    Rig::on_usual_bus(&format!("chip = '{chip}'\ncolumns = 16\nrows = 1\nrom = '{rom}'"))
}

fn every_rom() -> impl Iterator<Item = Rig> {
    // The till displays' code pages have tests of their own, beside their driver's.
    Chip::all()
        .filter(|chip| !chip.repairs_in_steps())
        .flat_map(|chip| chip.rom_names().map(move |rom| dot_matrix(chip.name, rom)))
}

fn edit(rig: &mut Rig, change: impl FnOnce(&mut Content) -> Result<()>) {
    rig.model.edit(ScreenId::BASE, change).unwrap();
    rig.show().unwrap();
}

#[test]
fn any_text_reads_back_on_every_rom() {
    let ascii: Vec<char> = ('!'..='~').collect();
    let samples = ["[Grüße] {äöü}\\~", "Ёж Őz ğ 21°C", "Łódź €5", "Ελλάδα", "Привет", "カタカナ ▶⏸→"];
    assert_eq!(every_rom().count(), 22);
    for mut rig in every_rom() {
        for text in samples.into_iter().map(String::from).chain(ascii.chunks(16).map(String::from_iter)) {
            assert_eq!(rig.round_trip(&text), text, "{}", rig.config.chip);
        }
        assert_eq!(rig.round_trip("Cafe\u{301}"), "Café");
    }
}

#[test]
fn the_rom_goes_before_a_slot() {
    let codes = |chip, rom, text: &str| {
        let mut rig = dot_matrix(chip, rom);
        rig.write(text);
        rig.image().codes[0][..4].to_vec()
    };
    assert_eq!(codes("pt6314", "002", "éАЖő"), [0xE9, b'A', 0x82, 0]);
    assert_eq!(codes("pt6314", "001", "ガ\\"), [0xB6, 0xDE, 0x8C, b' ']);
    assert_eq!(codes("pt6302", "003", "A0 "), [0x31, 0x20, 0x10, 0x10]);
    assert_eq!(codes("pt6314", "001", "\u{F0FF}\u{F080}\u{F009}"), [0xFF, 0x80, b' ', b' ']);
}

#[test]
fn glyphs_sit_on_the_roms_baseline() {
    for (rom, top) in [("002", 1), ("007", 0)] {
        let mut rig = dot_matrix("pt6314", rom);
        rig.write("Ő");
        assert_eq!(rig.image().glyphs[0], Some(dots('Ő').unwrap().lowered(top)));
    }
}

#[test]
fn past_eight_slots_the_last_letters_go_plain() {
    assert_eq!(dot_matrix("pt6302", "001").round_trip("ăćčďěğłńőřš é ă"), "ăćčďěğłńors é ă");
    assert_eq!(Rig::on_spi("chip = 'pt6302'\ncolumns = 9\nreverse = true").round_trip("ăćčďěğłńő"), "ăćčďěğłńo");
}

#[test]
fn what_nothing_stands_for_takes_one_cell() {
    assert_eq!(dot_matrix("pt6314", "001").round_trip("a🚲b👨‍👩‍👧c\u{202E}\x07ệd"), "a\u{FFFD}b\u{FFFD}ced");
}

#[test]
fn a_slot_is_not_rewritten_while_it_shows() {
    let mut rig = dot_matrix("pt6302", "001");
    let letters: Vec<char> = "ăćčďěğłńőřšťůźżž".chars().collect();
    let mut before = rig.image();
    for four in letters.chunks(4).cycle().take(9) {
        rig.write(&String::from_iter(four));
        let after = rig.image();
        for slot in before.codes[0].iter().map(|code| usize::from(*code)).filter(|code| *code < 8) {
            assert_eq!(before.glyphs[slot], after.glyphs[slot]);
        }
        before = after;
    }
}

#[test]
fn scrolling_loads_each_of_eight_glyphs_once() {
    let mut rig = dot_matrix("pt6302", "001");
    rig.write("ă one ć two č three ď four ě five ğ six ł seven ń");
    let (mut before, mut loads) = (vec![None; 8], 0);
    for _ in 0..200 {
        let after = rig.image().glyphs;
        loads += before.iter().zip(&after).filter(|(before, after)| before != after).count();
        before = after;
        rig.wait(250);
    }
    assert_eq!(loads, 8);
}

#[test]
fn an_apps_glyph_beats_the_rom_and_the_accents() {
    let (mut rig, rows) = (dot_matrix("pt6314", "001"), [1, 2, 4, 8, 16, 8, 4, 2]);
    edit(&mut rig, |content| content.define_glyph("x", &rows).and_then(|()| content.set_text("ăćčďěğłńx")));
    assert_eq!(rig.picture().rows[0][8].dots, Bitmap::new(&rows));
    assert_eq!(rig.shown(), "ăćčďěğłnx");
}

#[test]
fn a_bar_grows_by_the_pixel_column() {
    for mut rig in every_rom() {
        for pixels in [0, 1, 2, 3, 4, 5, 38, 80] {
            edit(&mut rig, |content| content.set_bar(0, 0, 0, f64::from(pixels) * 100.0 / 80.0));
            assert_eq!(rig.picture().rows[0].iter().map(|tile| tile.dots.rows()[3].count_ones()).sum::<u32>(), pixels);
        }
    }
}

#[test]
fn degrees_show_on_every_chip() {
    for table in CHIPS {
        assert_eq!(Rig::on_spi(table).round_trip("21°C"), "21°C", "{table}");
    }
}

#[test]
fn the_plain_panel_has_a_to_g_on_sg1_to_sg7_and_the_point_on_sg8() {
    let mut rig = Rig::on_spi("chip = 'pt6315-s'\ncolumns = 6");
    rig.round_trip("1.2..7");
    let outputs: Vec<u64> = rig.bench().lights().outputs.iter().map(|outputs| outputs.0).collect();
    assert_eq!(outputs, [0x86, 0xDB, 0x80, 0x07, 0, 0]);
    assert_eq!(rig.shown(), "1.2..7");
}

#[test]
fn a_mark_takes_a_cell_only_where_the_display_has_none() {
    let mut rig = Rig::on_spi("chip = 'pt6312'\npanel = 'dvd-vfd1'");
    assert_eq!(rig.round_trip("123:45:67"), "123:45:67");
    assert!(rig.picture().rows[0][2].lit.meets(Segments::COLON));
    rig.round_trip("1:2");
    assert_eq!(rig.frame().rows[0].iter().filter(|cell| cell.symbol != ' ').count(), 3);
}

fn lit(rig: &Rig, grid: usize) -> Vec<usize> {
    rig.config.viewer().outputs(grid - 1, &rig.bench().lights()).iter().map(|index| index + 1).collect()
}

#[test]
fn digits_may_share_a_grid_and_straddle_bytes() {
    let mut rig = Rig::on_spi("chip = 'pt6312'\npanel = 'dvd-vfd1'");
    rig.round_trip("     71");
    assert_eq!(lit(&rig, 1), [3, 6, 10, 13, 14]);
}

#[test]
fn a_field_has_its_own_segment_maps() {
    let mut rig = Rig::on_spi("chip = 'pt6311'\npanel = 'hl101'");
    edit(&mut rig, |content| content.set_field("clock", "117"));
    assert_eq!((lit(&rig, 10), lit(&rig, 9)), (vec![2, 5], vec![2, 5, 6, 9, 13]));
}

#[test]
fn pt6302_icons_go_through_cgram_and_adram() {
    let mut rig = Rig::on_spi("chip = 'pt6302'\npanel = 'proximus-v4'");
    edit(&mut rig, |content| content.set_icon("FM", true).and_then(|()| content.set_icon("rec", true)));
    assert_eq!(rig.round_trip("ăćčďěğłń"), "ăćčďěğln");
    assert_eq!((lit(&rig, 1), lit(&rig, 2), lit(&rig, 3)), (vec![], vec![35], vec![29]));

    let mut rig = dot_matrix("pt6302", "001");
    edit(&mut rig, |content| content.set_icon("g3.ad2", true));
    assert_eq!(lit(&rig, 3), [37]);
}

#[test]
fn a_spinner_turns_clockwise() {
    let mut rig = Rig::on_spi("chip = 'pt6312'\npanel = 'dvd-vfd1'");
    edit(&mut rig, |content| content.set_icon("disc", true));
    assert_eq!(lit(&rig, 5), Vec::from_iter(3..=14));
    rig.wait(125);
    rig.show().unwrap();
    assert_eq!(lit(&rig, 5), Vec::from_iter((3..=13).chain([15])));
}

#[test]
fn the_lamp_test_lights_everything() {
    for table in CHIPS {
        let mut rig = Rig::on_spi(table);
        edit(&mut rig, |content| content.set_text("a").map(|()| content.pattern = Some(Pattern::AllOn)));
        let picture = rig.picture();
        for tile in picture.rows.iter().chain(picture.fields.values()).flatten() {
            assert_eq!(
                (tile.lit, tile.dots),
                (tile.segments, Bitmap::from_fn(|_, y| y < tile.dot_rows.into())),
                "{table}"
            );
        }
        assert!(picture.icons.values().all(|lit| *lit), "{table}");
    }
}

#[test]
fn what_a_display_lacks_is_spelled_out_and_no_number_changes() {
    let (dots, segments) = ("chip = 'pt6314'\ncolumns = 24", "chip = 'pt6311'\ncolumns = 16");
    for (table, text, shown) in [
        (dots, "Part Ⅲ, Ⅻ", "Part III, XII"),
        (dots, "33⅓ rpm ⅔5", "33 1/3 rpm 2/3 5"),
        (dots, "33½ 10² Straße", "33½ 10² Straße"),
        (dots, "10²⁴ 10⁻³ H₂O 2₂", "10^24 10^-3 H2O 2_2"),
        (dots, "①② 1⑫ 5㎏", "1 2 1 12 5kg"),
        (dots, "안녕 서울", "annyeong seoul"),
        (dots, "北京2008，好", "Bei Jing 2008，Hao"),
        (dots, "東京タワー", "\u{FFFD}\u{FFFD}タワー"),
        (segments, "Straße Cœur", "Strasse Coeur"),
        (segments, "STRAẞE", "STRASSE"),
        (segments, "33½ 10² m²", "33 1/2 10^2 m2"),
        (segments, "±5 ∞ ≤3", "+/-5 inf <=3"),
        (segments, "1…5", "1...5"),
        (segments, "Щи é 21℃", "Shchи é 21°C"),
        (segments, "ガラス", "garasu"),
    ] {
        assert_eq!(Rig::on_spi(table).round_trip(text), shown);
    }
}

#[test]
fn a_character_with_a_shape_of_its_own_is_not_spelled_out() {
    let mut rig = dot_matrix("pt6314", "001");
    assert_eq!(rig.round_trip("中Ⅲ"), "Zhong III");
    edit(&mut rig, |content| content.define_glyph("中", &[4, 31, 21, 31, 4]));
    assert_eq!(rig.shown(), "中III");
    edit(&mut rig, |content| content.define_glyph("中", &[]));
    assert_eq!(rig.shown(), "Zhong III");

    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("rom"), "20 U+0020 中").unwrap();
    let mut rig = dot_matrix("pt6314", folder.path().join("rom").to_str().unwrap());
    rig.write("中");
    assert_eq!(rig.image().codes[0][..2], [0x21, 0x20]);
}

#[test]
fn a_raised_figure_takes_a_slot_before_an_accent_does() {
    assert_eq!(dot_matrix("pt6302", "007").round_trip("ăćčďłőřš 10²"), "ăćčďłőřs 10²");
}

#[test]
fn out_of_slots_a_letter_keeps_to_its_alphabet() {
    let mut rig = Rig::on_spi("chip = 'pt6314'\ncolumns = 20\nrows = 2\nrom = '007'");
    // Eight letters on the first row take the slots. Γ is the Greek letter that looks like Г.
    assert_eq!(rig.round_trip("бвжзилмп\nПесня о друге"), "бвжзилмп|ПесHЯ о ДруΓе");
    let mut rig = dot_matrix("pt6314", "007");
    rig.write("бвгджзилнят");
    let capitals = ['Н', 'Я', 'Т'].map(|capital| rig.config.rom.code(capital).unwrap());
    assert_eq!(rig.image().codes[0][8..11], capitals);
}

/// What one digit with these segments lights for each character.
fn shapes(segments: &str, text: &str) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("panel.toml");
    std::fs::write(&file, format!("cells = [1]\nstrokes = {{ a = 1, b = 2, c = 3, d = 4, e = 5, f = 6, {segments} }}"))
        .unwrap();
    let mut rig = Rig::on_spi(&format!("chip = 'pt6315'\npanel = '{}'", file.display()));
    let shape = |c: char| {
        rig.round_trip(&c.to_string());
        rig.picture().rows[0][0].lit.to_string()
    };
    text.chars().map(shape).collect()
}

#[test]
fn a_digit_uses_the_best_shape_that_its_segments_can_make() {
    let with_a_stem = "g = 7, 'uc+lc' = 9";
    assert_eq!(shapes(with_a_stem, "XSK1/"), shapes("g = 7", "XSK1/"));
    assert_eq!(shapes(with_a_stem, "TI+"), ["a+uc+lc", "a+d+uc+lc", "g+uc+lc"]);
    let printable: String = ('!'..='~').collect();
    assert!(shapes(with_a_stem, &printable).iter().all(|shape| !shape.is_empty()));
}

#[test]
fn blocks_rise_and_pause_is_no_figure_on_segments() {
    for table in ["chip = 'pt6315-s'\ncolumns = 8", "chip = 'pt6315'\npanel = 'aotom-20070'"] {
        let mut rig = Rig::on_spi(table);
        rig.round_trip("▁▂▃▄▅▆▇█");
        let lit: Vec<Segments> = rig.picture().rows[0].iter().map(|tile| tile.lit).collect();
        assert!(lit.windows(2).all(|pair| pair[0].without(pair[1]) == Segments::NONE), "{table}: {lit:?}");
        assert!(std::collections::BTreeSet::from_iter(lit).len() >= 5, "{table}");
        rig.round_trip("⏸");
        assert_eq!(rig.picture().rows[0][0].lit.to_string(), "b+c+e+f", "{table}");
    }
}

#[test]
fn segment_display_of_one_to_three_digits_shows_text_in_the_least_mode() {
    for chip in Chip::all().filter(|chip| chip.dots().is_none()) {
        for (columns, text) in (1..).zip(["1.", "1.2", "12.3"]) {
            let mut rig = Rig::on_spi(&format!("chip = '{}'\ncolumns = {columns}", chip.name));
            assert_eq!(rig.round_trip(text), text, "{chip}");
            let outputs = rig.bench().lights().outputs;
            assert!(outputs.len() >= 4 && outputs[columns..].iter().all(|outputs| outputs.0 == 0), "{chip}");
        }
    }
}

#[test]
fn an_underline_that_the_display_has_is_steady_and_leaves_the_character() {
    let mut rig = Rig::on_spi("chip = '16-sd-13gink'\nreverse = true");
    let underlined = |rig: &Rig| rig.picture().rows[0].iter().position(|tile| tile.dots.rows()[7] == 0x1F);
    for (blink, phases) in [(false, ["abc", "abc"]), (true, ["a█c", "abc"])] {
        let cursor = Cursor { row: 0, column: 1, underline: true, blink };
        edit(&mut rig, |content| content.set_text("abc").map(|()| content.cursor = Some(cursor)));
        assert_eq!(rig.frame().lasts.is_some(), blink);
        for text in phases {
            assert_eq!((rig.shown().as_str(), underlined(&rig)), (text, Some(1)));
            rig.wait(500);
            rig.show().unwrap();
        }
    }
}

#[test]
fn a_program_s_rom_codes_are_read_as_that_rom_has_them() {
    let read = |rom: &str, bytes: &[u8]| {
        vfdd_testkit::display(&format!("{rom}\ncolumns = 8\n{}", vfdd_testkit::SPI)).rom.charset().decode(bytes)
    };
    assert_eq!(read("chip = 'pt6314'", b"A\n\x1B\xB1\xDF\x5C"), "A\n\x1Bｱ°¥");
    assert_eq!(read("chip = 'pt6302'\nrom = '003'", b"Az"), "Az");
}

#[test]
fn the_first_code_after_cgram_is_the_rom_s() {
    let mut rig = dot_matrix("pt6314", "001");
    rig.write("\u{F00F}\u{F010}");
    assert_eq!(rig.image().codes[0][..2], [b' ', 0x10]);
}

#[test]
fn a_pattern_lights_single_outputs_on_its_own_grids_until_the_power_goes() {
    let mut rig = Rig::on_spi("chip = 'pt6312'\ncolumns = 4");
    let outputs = ["G6.3", "LED2", "LED3", "LED5"].map(|name| Output::parse(name).unwrap());
    rig.model.ports = 0b0011;
    edit(&mut rig, |content| {
        content.set_text("8").map(|()| content.pattern = Some(Pattern::Outputs { grids: 6, lit: outputs.into() }))
    });
    let image = rig.image();
    assert_eq!(
        (lit(&rig, 1), lit(&rig, 6), image.outputs.len(), image.ports, image.powered),
        (vec![], vec![3], 6, 0b0111, true)
    );
    let is_lit = |led| rig.config.viewer().is_lit(Output::Led(led), &rig.bench().lights());
    assert_eq!([0, 1, 2, 3].map(is_lit), [true, true, true, false]);
    rig.model.set_power(false);
    let image = rig.image();
    assert_eq!((image.outputs[5].0, image.ports, image.powered), (0, 0b0011, false));
}

#[test]
fn a_chip_is_given_only_what_it_can_hold() {
    for (chip, has_lamp_test, grids) in [("pt6302", true, 16), ("pt6314", false, 0)] {
        let mut rig = dot_matrix(chip, "001");
        edit(&mut rig, |content| content.set_text("a").map(|()| content.pattern = Some(Pattern::AllOn)));
        assert_eq!((rig.image().all_on, rig.image().outputs.len()), (has_lamp_test, grids), "{chip}");
    }
    let mut rig = dot_matrix("pt6302", "001");
    edit(&mut rig, |content| content.set_icon("G1.AD1", true).and(content.set_text("a")));
    assert_eq!(rig.shown(), "a");
    let mut rig = Rig::on_spi("chip = 'pt6302'\npanel = 'proximus-v4'");
    edit(&mut rig, |content| content.set_icon("rec", true).and(content.set_icon("fm", true)));
    assert!(rig.image().outputs.iter().all(|outputs| outputs.0 == 0));
    assert_eq!(Vec::from_iter(rig.picture().icons.into_iter().filter(|icon| icon.1).map(|icon| icon.0)), ["fm", "rec"]);
}

#[test]
fn a_chip_s_own_cursor_stands_in_the_line_of_ram_that_its_row_shows() {
    let mut rig = Rig::on_spi("chip = 'cu-u'\ncolumns = 20\nrows = 4");
    let cursor = Cursor { row: 3, column: 1, underline: true, blink: true };
    edit(&mut rig, |content| content.set_text("\n\n\nLLL").map(|()| content.cursor = Some(cursor)));
    assert_eq!(rig.image().cursor, Some(Cursor { row: 1, column: 21, ..cursor }));
    let looks = |cell: &vfdd_core::picture::PictureCell| (cell.dot_rows, cell.blinks, cell.dots.rows()[7]);
    assert_eq!(Vec::from_iter(rig.picture().rows[3][..2].iter().map(looks)), [(8, false, 0), (8, true, 0x1F)]);
    assert_eq!((rig.shown().as_str(), rig.picture().brightness), ("|||LLL", 100));
}

#[test]
fn a_display_is_read_by_what_it_shows_and_not_by_what_was_sent() {
    for (table, text) in [
        ("chip = 'pt6315-s'\ncolumns = 8", "1.23"),
        ("chip = 'pt6314'\ncolumns = 8\nrows = 1\nrom = '002'", "FLj"),
        ("chip = 'pt6302'\ncolumns = 9", "FLj"),
    ] {
        let mut rig = Rig::on_spi(table);
        rig.round_trip(text);
        rig.model.edit(ScreenId::BASE, |content| content.define_glyph("x", &[1]).and(content.set_text("Exx"))).unwrap();
        let read = |sent: &Frame| rig.config.viewer().read(&rig.picture(), sent).concat().trim().to_string();
        assert_eq!([read(&rig.frame()), read(&Frame::default())], [text; 2], "{table}");
    }
}

#[test]
fn out_of_slots_the_glyph_that_loses_least_goes_plain() {
    let plain = |text: &str| {
        let mut rig = dot_matrix("pt6302", "007");
        rig.write(text);
        let codes = rig.image().codes.remove(0);
        String::from_iter(text.chars().zip(codes).filter(|(_, code)| *code >= 8).map(|(symbol, _)| symbol))
    };
    for (ninth, loser) in [('ж', "š"), ('²', "š"), ('ű', "ű"), ('♥', "♥"), ('🚲', "🚲")] {
        assert_eq!(plain(&format!("ăćčďłőřš{ninth}")), loser, "{ninth}");
    }
    assert_eq!(plain("бджзилпф²"), "ф");
}

#[test]
fn a_glyph_is_not_lowered_out_of_a_cell_of_seven_rows() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("rom"), "top 1\n20 U+0020").unwrap();
    let mut rig = dot_matrix("pt6302", folder.path().join("rom").to_str().unwrap());
    rig.write("L");
    assert_eq!(rig.image().glyphs[0], dots('L'));
}
