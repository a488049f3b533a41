use vfdd_text::toml_reader::Document;

use super::*;

fn read(chip: &str, text: &str) -> Result<Panel, String> {
    Panel::read(&Document::new("p.toml", text), Chip::named(chip).unwrap()).map_err(|error| error.to_string())
}

const SEVEN: &str = "strokes = { a = 1, b = 2, c = 3, d = 4, e = 5, f = 6, g = 7, point = 8 }\n";

#[test]
fn two_lines_describe_the_plain_panel() {
    let chip = Chip::named("pt6313-s").unwrap();
    assert_eq!(read("pt6313-s", &format!("{SEVEN}cells = [1, 2, 3, 4]")), Ok(Panel::plain(chip, 4, 1)));
}

#[test]
fn every_built_in_panel_loads_on_its_chip() {
    let expected = [
        ("aotom-20070", "pt6315", 8, 8),
        ("aotom-20070-reversed", "pt6311", 8, 8),
        ("dvd-et16312", "pt6312", 6, 6),
        ("dvd-vfd1", "pt6312", 6, 7),
        ("emsy-pt6315s", "pt6315-s", 7, 5),
        ("hl101", "pt6311", 13, 8),
        ("kenwood-dvf3060", "pt6311", 12, 10),
        ("led-and-key", "tm1638", 8, 8),
        ("proximus-v4", "pt6302", 15, 12),
        ("qyf-tm1638", "tm1638", 8, 8),
        ("qyf-tm1638-v1", "tm1638", 8, 8),
    ];
    assert!(built_in_names().eq(expected.map(|(name, ..)| name)));
    for (name, chip, grids, columns) in expected {
        let panel = Panel::read(&built_in(name).unwrap(), Chip::named(chip).unwrap()).unwrap();
        assert_eq!((panel.grids, panel.columns()), (grids, columns), "{name}");
    }
}

#[test]
fn the_segments_choose_the_font() {
    let face = |segments| read("pt6311", &format!("strokes = {{ {segments} }}\ncells = [1]")).unwrap().rows[0][0].face;
    assert_eq!(face("a = 1, g1 = 2, g2 = 3"), DigitKind::Segments(SegmentFont::Seven));
    assert_eq!(face("a = 1, \"uc+lc\" = 2"), DigitKind::Segments(SegmentFont::Fourteen));
    assert_eq!(face("A1 = 1, a2 = \"G2.1\", ul = 3"), DigitKind::Segments(SegmentFont::Sixteen));
}

#[test]
fn a_cell_of_dots_may_have_a_symbol_as_its_mark() {
    let panel = read("pt6302", "cells = [{ grid = 2, point = \"AD1\" }]").unwrap();
    let wires = vec![(Segments::POINT, Output::parse("g2.ad1").unwrap())];
    assert_eq!(panel.rows[0], [Digit { face: DigitKind::Dots { row: 0, grid: 1 }, wires }]);
}

#[test]
fn errors_name_the_line_and_the_cause() {
    let cases = [
        (
            "pt6313-s",
            "cells = [1, 2]\n[icons]\nplay = \"G2.3\"",
            "p.toml:4: icons.play: G2.3 is used twice, also on line 1",
        ),
        (
            "pt6313-s",
            "cells = [1, 8]\n[icons]\nplay = \"G1.9\"",
            "p.toml:4: icons.play: G1.9 is beyond the chip's mode",
        ),
        ("pt6313-s", "cells = [1]\n[icons]\nplay = \"G9.1\"", "p.toml:4: icons.play: G9.1 is beyond the 8 grids"),
        ("pt6313-s", "grids = 4\ncells = [1]\nicons.x = \"G5.1\"", "p.toml:4: icons.x: G5.1 is beyond the 4 grids"),
        ("pt6313-s", "cells = [1,\n{ grid = 1, offset = 2 }]", "p.toml:3: cells: G1.3 is used twice"),
        ("pt6313-s", "cells = [9]", "p.toml:2: cells: must be a whole number from 1 to 8, not 9"),
        ("pt6313-s", "cells = []", "p.toml:2: cells: lists no cell"),
        ("pt6313-s", "cells = [1]\nicons.x = \"LED1\"", "the PT6313-S has no LED1"),
        ("pt6313-s", "cells = [1]\nicons.x = \"G2.AD1\"", "G2.AD1 is beyond the chip's mode"),
        ("pt6313-s", "cells = [{ grid = 1, strokes = \"big\" }]", "there is no map \"big\""),
        ("pt6313-s", "cells = [{ grid = 1, strokes = { h = 1 } }]", "cells.strokes.h: no such segment"),
        ("pt6313-s", "cells = [1]\nkeys.KS9K1 = \"a\"", "has the keys KS1K1 to KS8K2"),
        ("pt6313-s", "cels = [1]", "p.toml:2: cels: unknown key; did you mean `cells`?"),
        ("tm1628", "cells = [1]\nicons.x = \"G1.11\"", "the TM1628 has no SG11"),
        ("tm1628", "cells = [5]\nicons.x = \"G1.14\"", "with 5 grids the TM1628 has SG1 to SG13"),
        ("tm1638", "cells = [{ grid = 1, segment = 1 }]", "either a `grid` or a `segment`"),
        ("tm1628", "cells = [{ segment = 1 }]", "G8.1 is beyond the 7 grids"),
        ("tm1638", "cells = [{ segment = 11 }]", "has SG1 to SG10"),
        ("pt6302", "cells = [1, 2, 3, 4, 5, 6, 7, 8, 9]", "takes a CGRAM slot"),
    ];
    for (chip, text, expected) in cases {
        let error = read(chip, &format!("{SEVEN}{text}")).unwrap_err();
        assert!(error.contains(expected), "{text}: {error}");
    }
}
