//! Pictures of a display: as SVG, in a terminal and on D-Bus.

use vfd_drivers::{Bitmap, Segments};
use vfdd_core::panel::{Lane, Output};
use vfdd_core::picture::*;

fn segments(has: &str, lit: &str) -> PictureCell {
    let [segments, lit] = [has, lit].map(|names| Segments::named(names).unwrap());
    PictureCell { segments, lit, ..PictureCell::default() }
}

/// Only the dot in the third column of the fourth row is lit.
fn one_dot() -> PictureCell {
    PictureCell { dot_rows: 7, dots: Bitmap::from_fn(|x, y| (x, y) == (2, 3)), ..PictureCell::default() }
}

fn picture(rows: Vec<Vec<PictureCell>>, icons: &[(&str, bool)]) -> Picture {
    let icons = icons.iter().map(|(name, lit)| (name.to_string(), *lit)).collect();
    Picture { brightness: 50, rows, icons, ..Picture::default() }
}

/// The unlit shapes and the lit ones.
fn shapes(svg: &str) -> [&str; 2] {
    [4, 5].map(|line| svg.lines().nth(line).unwrap().split_once('>').unwrap().1.trim_end_matches("</g>"))
}

#[test]
fn an_svg_has_each_dot_in_its_place() {
    let svg = svg(&picture(vec![vec![one_dot(); 2]; 2], &[]));
    let dot = |(x, y)| format!("<use href=\"#d\" x=\"{x}\" y=\"{y}\"/>");
    assert_eq!(shapes(&svg)[1], [(38, 45), (82, 45), (38, 108), (82, 108)].map(dot).concat());
    assert_eq!(shapes(&svg)[0].matches("<use").count(), 4 * 34);
    assert!(svg.contains("viewBox=\"0 0 128 160\"") && svg.contains("opacity=\"0.68\""), "{svg}");
}

#[test]
fn an_svg_joins_the_halves_of_a_bar_unless_they_can_light_apart() {
    let paths = |cell| {
        let svg = svg(&picture(vec![vec![cell]], &[]));
        shapes(&svg)
            .map(|all| Vec::from_iter(all.split(" d=\"").skip(1).map(|path| path.split('"').next().unwrap())).join(","))
    };
    assert_eq!(paths(segments("a+g+b", "g+b")), ["M11 4h26", "M11 38h26,M44 10v22"]);
    assert_eq!(paths(segments("a", "a1")), ["M28 4h9", "M11 4h9"]);
    assert_eq!(paths(segments("a+g+uc", "a+g")), ["M24 11v20", "M11 4h26,M11 38h7,M30 38h7"]);
    let marked = PictureCell { segments: Segments::POINT, ..one_dot() };
    let svg = svg(&picture(vec![vec![segments("b", "b"), marked]], &[]));
    assert!(
        svg.contains("translate(30,24) skewX") && svg.contains("translate(90,24) scale") && svg.contains("0 0 148 126")
    );
}

#[test]
fn icons_fill_lines_under_the_digits_and_their_names_stay_text() {
    let icons = [("<&>", true), ("G1.AD1", false), ("G2.AD1", true), ("cd", false), ("play", true)];
    let picture = picture(vec![vec![segments("b", "b"); 2]], &icons);
    let label = |x, y, text| format!("<text x=\"{x}\" y=\"{y}\" stroke=\"none\">{text}</text>");
    let svg = svg(&picture);
    assert!(
        shapes(&svg)[1]
            .ends_with(&[label(24, 124, "&lt;&amp;&gt;"), label(60, 124, "G2.AD1"), label(24, 144, "PLAY")].concat())
    );
    assert_eq!(shapes(&svg)[0], label(123, 124, "CD"));

    let (lines, width) = draw(&picture, "a long title", TerminalStyle { width: 80, ..TerminalStyle::default() });
    assert_eq!(lines[0], "╭─ a long tit╮");
    assert_eq!(
        (&lines[6..], width),
        (&["│ <&> G2.AD1 │", "│ PLAY       │", "╰────────────╯"].map(String::from)[..], 14)
    );
}

#[test]
fn a_terminal_gets_marks_blinking_colour_and_rows_that_wrap() {
    let drawn = |cells: Vec<PictureCell>, style| draw(&picture(vec![cells], &[]), "", style).0[1..].join("|");
    let large = |width| TerminalStyle { width, large: true, ..TerminalStyle::default() };
    let marked = |lit| PictureCell { lit, ..one_dot() };
    let marks = vec![marked(Segments::POINT), marked(Segments::COLON)];
    assert_eq!(
        drawn(marks.clone(), large(16)),
        "│              │|│   ▄     ▄  ▀ │|│            ▀ │|│      ▀       │|╰──────────────╯"
    );
    assert_eq!(drawn(marks.clone(), large(15)), "│  ⡀  ⡀⠠ │|│   ⠠  ⠈ │|╰────────╯");
    assert_eq!(drawn(marks, large(9)).matches('|').count(), 4);

    let blinking = vec![PictureCell { blinks: true, ..one_dot() }];
    assert!(drawn(blinking.clone(), TerminalStyle { blink: true, ..large(80) }).starts_with("│ █████  │"));
    assert_eq!(drawn(blinking, large(80)), drawn(vec![one_dot()], TerminalStyle { blink: true, ..large(80) }));
    assert!(drawn(vec![one_dot()], TerminalStyle { colour: true, ..large(80) }).contains("38;2;63;178;154m"));
    let bar = Segments::named("g+uc").unwrap();
    assert_eq!(digit_art(bar, Segments::G)[2], " ━━━━━  ");
}

#[test]
fn a_picture_comes_back_from_its_form_on_the_bus() {
    let picture = picture(vec![vec![one_dot(), segments("a+b", "b")]], &[("play", true)]);
    assert_eq!(from_wire(to_wire(&picture)), picture);
}

#[test]
fn a_digit_lies_along_a_grid_or_along_a_segment_output() {
    let output = Output::Grid { grid: 2, index: 5 };
    assert_eq!([Lane::Grid(2).output(5), Lane::Segment(5).output(2)], [output; 2]);
    let lanes = [Lane::Grid(2), Lane::Grid(5), Lane::Segment(5), Lane::Segment(2)];
    assert_eq!(lanes.map(|lane| lane.place(output)), [Some(5), None, Some(2), None]);
    assert_eq!([Lane::Grid(2), Lane::Segment(5)].map(|lane| lane.to_string()), ["grid = 3", "segment = 6"]);
}

#[test]
fn an_svg_glows_with_the_brightness_and_fills_a_line_of_icons_to_its_end() {
    for (brightness, opacity) in [(0, "0.35"), (100, "1.00")] {
        let svg = svg(&Picture { brightness, ..picture(vec![vec![segments("b", "b")]], &[("cd", true)]) });
        assert!(svg.contains("viewBox=\"0 0 104 146\"") && svg.contains(&format!("opacity=\"{opacity}\"")), "{svg}");
    }
    // Nine digits are 576 wide, and so are these two names with their gaps.
    let names = ["a".repeat(31), "b".repeat(31)];
    let svg = svg(&picture(vec![vec![segments("b", "b"); 9]], &[(&names[0], true), (&names[1], true)]));
    assert!(svg.contains("<text x=\"312\" y=\"124\""), "{svg}");
}

#[test]
fn a_terminal_puts_as_many_icons_and_digits_on_a_line_as_fit() {
    let lines = |icons: &[(&str, bool)], width| {
        draw(
            &picture(vec![vec![segments("b", "b"); 3]], icons),
            "",
            TerminalStyle { width, ..TerminalStyle::default() },
        )
    };
    assert_eq!(
        [19, 18, 14, 13].map(|width| lines(&[], width)).map(|(lines, width)| (lines.len(), width)),
        [(7, 19), (12, 14), (12, 14), (17, 9)]
    );
    assert_eq!(["1234567", "12345678"].map(|name| lines(&[(name, true), ("abcdefg", true)], 80).0.len()), [8, 9]);
}

#[test]
fn the_centre_is_a_dot_unless_the_whole_bar_runs_through_it() {
    let all = Segments::named("g+uc+ctr").unwrap();
    let middle = |lit| digit_art(all, Segments::named(lit).unwrap()).remove(2);
    assert_eq!(["g1", "g1+ctr", "g+ctr"].map(middle), [" ━━     ", " ━━•    ", " ━━━━━  "]);
}
