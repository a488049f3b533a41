//! The ways of writing on a screen.

use vfd_drivers::Bitmap;
use vfd_drivers::image::Cursor;

use super::lcd_features::change;
use super::*;

fn blank(rig: &Rig) -> Content {
    Content::new(rig.config.panel.clone(), Style::default())
}

#[test]
fn bars_are_block_characters_that_suit_the_display() {
    let rising = |has_dots| String::from_iter((0..10).map(|pixels| vertical_bar(pixels, has_dots)));
    assert_eq!([true, false].map(rising), [" ▁▂▃▄▅▇▇██", " ▁▁▁▄▄▄▄██"]);
    let digits = Rig::on_spi("chip = 'pt6315-s'\ncolumns = 8");
    assert_eq!([1, 2, 5, 13].map(|pixels| horizontal_bar(pixels, &digits.config.panel)), ["", "▌", "‖", "‖‖▌"]);
}

#[test]
fn a_bar_keeps_to_its_width_or_to_what_the_ends_leave() {
    for (left, column, width, percent, drawn) in [
        ("<", 2, 3, 50.0, "<a█▌ ef>"),
        ("<", 5, 3, 100.0, "<abcd███"),
        ("<", 0, 0, 50.0, "<███   >"),
        ("<", 3, 0, 100.0, "<ab████>"),
        ("1234567", 0, 0, 100.0, "1234567>"),
    ] {
        let mut content = blank(&hardware(""));
        content.set_line_parts(0, left, "abcdef", ">").unwrap();
        content.set_bar(0, column, width, percent).unwrap();
        assert_eq!(spell(&content.cells(0)), drawn);
    }
}

#[test]
fn a_refusal_says_what_there_is() {
    let (mut plain, mut panel) = (blank(&hardware("")), blank(&Rig::on_spi("chip = 'pt6302'\npanel = 'proximus-v4'")));
    let third = "x".repeat(limits::TEXT_BYTES / 3);
    for (outcome, message) in [
        (plain.check_cell(2, 0), "there is no row 2; they count from 0 to 1"),
        (plain.check_cell(1, 8), "there is no column 8; they count from 0 to 7"),
        (plain.keep_scrolling(2), "there is no row 2; they count from 0 to 1"),
        (plain.set_icon("cd", true), "there is no icon \"cd\"; this display has none"),
        (panel.set_field("date", ""), "there is no field \"date\"; use one of: counter, seconds, time"),
        (plain.set_line_parts(0, &third, &third, &format!("{third}xx")), "16385 bytes of text, and the limit is 16384"),
        (plain.write_at(0, 0, &"x".repeat(16_385)), "16385 bytes of text, and the limit is 16384"),
        (plain.define_glyph("a", &[0; 9]), "a glyph has up to 8 rows, each from 0 to 31"),
        (plain.define_glyph("a", &[32]), "a glyph has up to 8 rows, each from 0 to 31"),
    ] {
        assert_eq!(outcome.unwrap_err().to_string(), message);
    }
    assert_eq!(plain.set_line_parts(0, &third, &third, &format!("{third}x")), Ok(()));
}

#[test]
fn a_screen_with_all_its_glyphs_may_still_change_one() {
    let mut content = blank(&hardware(""));
    for symbol in ('\u{E000}'..).take(limits::GLYPHS) {
        content.define_glyph(&symbol.to_string(), &[1]).unwrap();
    }
    content.define_glyph("\u{E000}", &[31; 8]).unwrap();
    assert_eq!(['\u{E000}', 'a'].map(|symbol| content.glyph(symbol)), [Some(Bitmap::SOLID), None]);
}

#[test]
fn clearing_leaves_only_the_glyphs_and_the_style() {
    let mut content = blank(&Rig::on_spi("chip = 'pt6302'\npanel = 'proximus-v4'"));
    content.style.align = Align::Right;
    content.define_glyph("a", &[1]).and(content.set_text("text")).unwrap();
    for (icon, lit) in [("REC", true), ("fm", true), ("FM", false)] {
        content.set_icon(icon, lit).unwrap();
    }
    assert_eq!(Vec::from_iter(content.icons()), ["rec"]);
    content.clear();
    assert_eq!((content.text(), content.icons().count(), content.replacements()), (String::new(), 0, 2));
    assert_eq!((content.glyph('a'), content.style.align), (Some(Bitmap::new(&[1])), Align::Right));
}

#[test]
fn only_another_text_counts_as_a_replacement() {
    let mut content = blank(&hardware(""));
    let counts = ["", "a", "a", "b", "c"].map(|text| content.set_text(text).map(|()| content.replacements()).unwrap());
    assert_eq!(counts, [0, 1, 1, 2, 3]);
}

#[test]
fn a_new_glyph_moves_no_cell_and_joins_no_line() {
    let mut rig = hardware("text.align = 'right'");
    rig.write("\nx\ny");
    edit(&mut rig, |content| content.write_at(0, 1, "x").and(content.define_glyph("x", &[1]))).unwrap();
    assert_eq!(rig.text(), " x|     x y");
    let mut tall = Rig::on_spi("chip = 'cu-u'\ncolumns = 20\nrows = 4");
    tall.model.restore(&rig.model.save());
    assert_eq!(tall.model.arbiter().base().content().text(), " x\nx\ny");
}

#[test]
fn a_field_has_the_marks_and_the_letters_of_its_own_digits() {
    let mut rig = Rig::on_spi("chip = 'pt6302'\npanel = 'proximus-v4'\ntext.capitals = true");
    for (text, shown) in [("12:34", " 12:34"), ("ab", "   AB"), ("ß", "   SS")] {
        edit(&mut rig, |content| content.set_field("time", text)).unwrap();
        assert_eq!(spell(&rig.frame().fields["time"]), shown);
    }
}

#[test]
fn a_letter_stays_small_if_its_capital_has_been_redrawn() {
    let mut rig = hardware("text.capitals = true");
    edit(&mut rig, |content| content.define_glyph("A", &[1]).and(content.set_text("ab"))).unwrap();
    assert_eq!(rig.text(), "aB");
}

#[test]
fn a_cursor_past_the_row_shows_on_its_last_cell_and_one_below_the_rows_does_not_show() {
    let mut rig = hardware("");
    for (row, column, shown) in [(1, 7, Some((1, 7))), (0, 30, Some((0, 7))), (2, 0, None)] {
        change(&mut rig, |content| content.cursor = Some(Cursor { row, column, underline: true, blink: false }));
        assert_eq!(rig.frame().cursor.map(|cursor| (cursor.row, cursor.column)), shown);
    }
    change(&mut rig, |content| (content.cursor, content.one_row) = (Some(Cursor::default()), true));
    assert_eq!(rig.frame().cursor, Some(Cursor::default()));
}

#[test]
fn a_blink_that_is_restarted_begins_with_the_character() {
    let mut rig = Rig::on_spi("chip = 'pt6302'\ncolumns = 9");
    change(&mut rig, |content| content.cursor = Some(Cursor { blink: true, ..Cursor::default() }));
    rig.wait(1100);
    rig.model.adjust(ScreenId::BASE, Screen::restart_blink).unwrap();
    let shows = [0, 499, 1, 499, 1].map(|ms| {
        rig.wait(ms);
        rig.frame().cursor.is_some()
    });
    assert_eq!(shows, [false, false, true, true, false]);
}

#[test]
fn a_shift_comes_round_after_80_cells_on_one_row_and_after_40_on_two() {
    for (rows, by, shown, column) in [
        (1, 40, "", None),
        (1, 81, "bc", Some(1)),
        (1, -5, "     abc", Some(7)),
        (2, 41, "bc", Some(1)),
        (2, -6, "      ab", None),
    ] {
        let mut rig = Rig::on_spi(&format!("chip = 'pt6314'\ncolumns = 8\nrows = {rows}"));
        rig.write("abc");
        change(&mut rig, |content| {
            content.cursor = Some(Cursor { column: 2, ..Cursor::default() });
            content.shift_by(by);
            assert_eq!(content.shift, by.rem_euclid(80) as usize);
        });
        assert_eq!((rig.text().as_str(), rig.frame().cursor.map(|cursor| cursor.column)), (shown, column), "{by}");
    }
}

#[test]
fn a_mark_with_no_place_on_its_digit_counts_towards_the_width() {
    let mut rig = Rig::on_spi("chip = 'pt6312'\npanel = 'dvd-vfd1'\ntext.scroll = 'swing'");
    for (text, moves) in [("1:23456", false), ("1:234567", true), ("123:4567", false)] {
        rig.write(text);
        assert_eq!(rig.frame().lasts.is_some(), moves, "{text}");
    }
}
