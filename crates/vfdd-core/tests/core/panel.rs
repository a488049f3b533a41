//! Panels: the names of outputs and keys, and what a file's numbers come to.

use vfd_drivers::description::{Supply, Transport};
use vfd_drivers::{Chip, Segments, Size, chips};
use vfdd_core::font::SegmentFont;
use vfdd_core::marking::Marking;
use vfdd_core::panel::*;
use vfdd_text::toml_reader::Document;

fn read(chip: Chip, text: &str) -> Result<Panel, String> {
    Panel::read(&Document::new("p.toml", text), chip).map_err(|error| error.to_string())
}

#[test]
fn an_output_is_read_in_any_spelling_and_written_in_one() {
    for (name, written) in
        [(" gr4.sg9 ", "G4.9"), ("G1.35", "G1.35"), ("g3.ad1", "G3.AD1"), ("G3.AD2", "G3.AD2"), ("led3", "LED3")]
    {
        assert_eq!(Output::parse(name).unwrap().to_string(), written);
    }
    for name in ["G1.36", "G1.37", "G1.AD3", "G1.AD4", "G0.1", "G1.0", "LED0", "G1", "4.9"] {
        assert_eq!(Output::parse(name), None, "{name}");
    }
}

#[test]
fn a_chip_has_its_last_led_and_no_more() {
    let has = |name| Output::parse(name).unwrap().check(chips::PT6312, 4);
    assert_eq!(["LED4", "LED5", "G4.16"].map(has), [Ok(()), Err("the PT6312 has no LED5".into()), Ok(())]);
}

#[test]
fn a_key_s_name_is_one_word_of_up_to_64_bytes() {
    let (longest, too_long) = ("x".repeat(64), "x".repeat(65));
    for (name, is_fit) in
        [("vol+", true), ("zurück", true), (&longest, true), (&too_long, false), ("", false), ("a b", false)]
    {
        let panel = read(chips::PT6312, &format!("strokes.a = 1\ncells = [1]\nkeys.ks2k3 = '{name}'"));
        let keys = panel.ok().map(|panel| Vec::from_iter(panel.keys));
        assert_eq!(keys, is_fit.then(|| vec![(KeyPosition { source: 2, input: 3 }, name.into())]), "{name}");
    }
}

#[test]
fn a_cell_s_numbers_count_from_1_along_its_lane() {
    for (cell, output) in [
        ("3", "G3.2"),
        ("{ grid = 3, offset = 4 }", "G3.6"),
        ("{ segment = 5 }", "G2.5"),
        ("{ segment = 5, offset = 3 }", "G5.5"),
    ] {
        let panel = read(chips::TM1638, &format!("strokes.b = 2\ncells = [{cell}]")).unwrap();
        assert_eq!(panel.rows[0][0].wires, [(Segments::B, Output::parse(output).unwrap())], "{cell}");
    }
}

#[test]
fn either_split_bar_makes_sixteen_segments() {
    use SegmentFont::{Fourteen, Sixteen};
    for (strokes, font) in [("a1 = 1, d = 2", Sixteen), ("a = 1, d2 = 2", Sixteen), ("a = 1, d = 2", Fourteen)] {
        let panel = read(chips::PT6311, &format!("strokes = {{ uc = 3, {strokes} }}\ncells = [1]")).unwrap();
        assert_eq!(panel.rows[0][0].face, DigitKind::Segments(font), "{strokes}");
    }
    assert!(read(chips::PT6311, "cells = [1]").unwrap_err().contains("this cell has no segments"));
}

#[test]
fn only_a_grid_of_segments_or_icons_takes_a_slot() {
    let fits = |more| {
        let text = format!("strokes = {{ a = 1, b = 2 }}\ncells = [1, 2, 3, 4, 5, 6, 7, 8]\nicons.x = '{more}'");
        read(chips::PT6302, &text).is_ok()
    };
    assert_eq!(["G8.35", "G9.AD1", "G9.35"].map(fits), [true, true, false]);
}

#[test]
fn a_plain_panel_has_the_grids_and_symbols_of_its_chip() {
    let mut panel = Panel::plain(chips::PT6302, 2, 1);
    assert_eq!(Vec::from_iter(panel.icons.keys()), ["G1.AD1", "G1.AD2", "G2.AD1", "G2.AD2"]);
    panel.reverse();
    assert_eq!(panel.rows[0][0].face, DigitKind::Dots { row: 0, grid: 1 });
    assert_eq!([1, 2, 3, 4].map(|rows| Panel::plain(chips::CU_U, 16, rows).grids), [16, 16, 36, 36]);
}

#[test]
fn tied_segments_come_along_unless_they_double_the_shape() {
    for (strokes, shape) in [("'ur+ul' = 1, ll = 2", "ur+ll+ctr"), ("'ur+ul' = 1, 'll+lr' = 2", "b+e+g+ctr")] {
        let text = format!("strokes = {{ {strokes}, b = 3, e = 4, g = 5 }}\ncells = [1]");
        let digit = read(chips::PT6311, &text).unwrap().rows[0].remove(0);
        assert_eq!(Some(digit.shape(SegmentFont::Fourteen, '/')), Segments::named(shape), "{strokes}");
    }
}

#[test]
fn a_marking_tells_what_is_known_of_a_module() {
    let module: Marking = "CU20045-UW7J".parse().unwrap();
    let facts = (Some(Size { columns: 20, rows: 4 }), Some(Transport::Parallel), Supply::FiveVolts);
    assert_eq!((module.size, module.only_bus, module.supply), facts);
    assert_eq!(["CU16025-UW6J", "CU16025-UX6J"].map(|text| Marking::read(text).unwrap().rated_brightness), [100, 50]);
    assert_eq!(Marking::read("HT16514-002").unwrap().rom.as_deref(), Some("001"));
    assert_eq!(["M202MD15XYZ", "PT6314-01", "PT6314-ABC"].map(Marking::read), [None, None, None]);
}
