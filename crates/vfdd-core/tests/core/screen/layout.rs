use super::*;

#[test]
fn text_fills_the_rows() {
    let cases =
        [("a\nb", "a|b"), ("a\r\nb\r\n", "a|b"), ("a\n", "a"), ("\nb", "|b"), ("a\nb\nc\nd\n", "a|b c d"), ("", "")];
    let mut rig = hardware("");
    for (text, expected) in cases {
        rig.write(text);
        assert_eq!(rig.text(), expected, "{text:?}");
        assert_eq!(rig.model.arbiter().base().content().text(), expected.replace('|', "\n"));
    }
    assert_eq!(rig.frame().lines(), ["        "; 2]);
}

#[test]
fn writing_at_a_column_keeps_the_rest() {
    let mut rig = hardware("text.align = 'center'");
    rig.write("abcd");
    edit(&mut rig, |content| content.write_at(0, 3, "X").and_then(|()| content.write_at(1, 6, "long"))).unwrap();
    assert_eq!(film(&mut rig, 1), ["  aXcd|      lo stays"]);
}

#[test]
fn a_refused_change_changes_nothing() {
    let mut rig = hardware("");
    rig.write("keep");
    let huge = "x".repeat(limits::TEXT_BYTES + 1);
    let refused = |rig: &mut Rig, change: &dyn Fn(&mut Content) -> Result<()>| {
        edit(rig, |content| content.set_text("lost").and_then(|()| change(content))).unwrap_err()
    };
    assert!(matches!(refused(&mut rig, &|content| content.set_line(2, "")), Error::OutOfRange(_)));
    assert!(matches!(refused(&mut rig, &|content| content.write_at(0, 8, "")), Error::OutOfRange(_)));
    assert!(matches!(refused(&mut rig, &|content| content.set_bar(0, 1, 8, 5.0)), Error::OutOfRange(_)));
    assert!(matches!(refused(&mut rig, &|content| content.set_bar(0, 0, 0, f64::NAN)), Error::OutOfRange(_)));
    assert!(matches!(refused(&mut rig, &|content| content.set_icon("play", true)), Error::UnknownName(_)));
    assert!(matches!(refused(&mut rig, &|content| content.define_glyph("ab", &[1])), Error::InvalidArgument(_)));
    assert!(matches!(refused(&mut rig, &|content| content.set_text(&huge)), Error::LimitExceeded(_)));
    let glyphs =
        |content: &mut Content| ('\u{E000}'..='\u{E040}').try_for_each(|c| content.define_glyph(&c.to_string(), &[1]));
    assert!(matches!(refused(&mut rig, &glyphs), Error::LimitExceeded(_)));
    assert!(matches!(rig.model.set_brightness(101), Err(Error::OutOfRange(_))));
    assert_eq!((rig.text(), rig.model.brightness()), ("keep".into(), 100));
}

#[test]
fn short_text_is_aligned_and_padding_does_not_scroll() {
    for (align, expected) in [("left", "abc stays"), ("center", "  abc stays"), ("right", "     abc stays")] {
        let mut rig = hardware(&format!("text.align = '{align}'"));
        rig.write(&format!("{:40}", "abc"));
        assert_eq!(film(&mut rig, 1), [expected]);
    }
}

#[test]
fn long_text_loops_swings_or_clips_after_a_pause() {
    let run = |scroll, frames| {
        let mut rig =
            hardware(&format!("text = {{ scroll = '{scroll}', scroll_step_ms = 100, scroll_pause_ms = 900 }}"));
        rig.write("0123456789");
        film(&mut rig, frames)
    };
    assert_eq!(run("swing", 5), ["01234567 900", "12345678 100", "23456789 900", "12345678 100", "01234567 900"]);
    assert_eq!(run("clip", 1), ["01234567 stays"]);
    let looped = run("loop", 14);
    assert_eq!(looped[..2], ["01234567 900", "12345678 100"]);
    assert_eq!([&looped[6], &looped[12], &looped[13]], ["6789   0 100", " 0123456 100", "01234567 900"]);
}

#[test]
fn rows_scroll_apart_and_only_new_text_restarts() {
    let mut rig = hardware("");
    rig.write("0123456789\nabcdefghij");
    rig.wait(1800);
    rig.write("0123456789\nABCDEFGHIJ");
    assert_eq!(rig.text(), "23456789|ABCDEFGH");
}

#[test]
fn nothing_ticks_on_a_dark_display() {
    let mut rig = hardware("brightness = 0");
    rig.write("0123456789");
    assert_eq!(rig.frame().lasts, None);
}

#[test]
fn marks_do_not_count_towards_the_width() {
    let mut rig = Rig::on_spi("chip = 'pt6313-s'\ncolumns = 4\ntext.align = 'right'");
    rig.write("1.2.3.4.");
    assert_eq!(film(&mut rig, 1), ["1.2.3.4. stays"]);
    rig.write("1.5");
    assert_eq!(rig.text(), "  1.5");
    rig.write("1.2.3.4.5");
    assert_eq!(film(&mut rig, 2), ["1.2.3.4. 1500", "2.3.4.5 250"]);
}

#[test]
fn a_centred_time_finds_the_colons_of_the_display() {
    let mut rig = Rig::on_spi("chip = 'pt6311'\npanel = 'kenwood-dvf3060'\ntext.align = 'center'");
    assert_eq!(rig.round_trip("12:34:56"), "    12:34:56");
    assert_eq!(rig.round_trip("123456"), "  123456");
}

#[test]
fn a_cursor_blinks_in_software_where_the_chip_has_none() {
    let mut rig = Rig::on_spi("chip = 'pt6302'\ncolumns = 9");
    let cursor = vfd_drivers::image::Cursor { column: 1, blink: true, ..Default::default() };
    edit(&mut rig, |content| content.set_text("abc").map(|()| content.cursor = Some(cursor))).unwrap();
    assert_eq!(rig.round_trip("abc"), "a█c");
    rig.wait(500);
    assert_eq!(rig.round_trip("abc"), "abc");
}

/// The first row at each step of a minute and a half, while `write` is given each second's time.
fn while_ticking(rig: &mut Rig, write: impl Fn(&mut Rig, &str)) -> Vec<String> {
    let step = |step: u32| {
        let seconds = 560 + step / 4;
        write(rig, &format!("{}:{:02}", seconds / 60, seconds % 60));
        let row = rig.frame().lines().remove(0);
        rig.wait(250);
        row
    };
    (0..360).map(step).collect()
}

#[test]
fn a_title_with_a_running_time_scrolls_cell_by_cell_and_a_new_one_starts_afresh() {
    let letters = |row: &String| row.replace(|c: char| c.is_ascii_digit(), "0");
    for scroll in ["loop", "swing"] {
        let mut rig = hardware(&format!("text.scroll = '{scroll}'"));
        // After 40 s, 9:59 becomes 10:00 and the text a cell longer.
        let rows = while_ticking(&mut rig, |rig, time| rig.write(&format!("Shine On You Crazy Diamond {time}")));
        assert!(rows.iter().filter(|row| row.contains("Diamond")).count() > 10, "{rows:?}");
        for (before, after) in rows.iter().map(letters).zip(rows[1..].iter().map(letters)) {
            let is_a_step = before == after || before[1..] == after[..7] || before[..7] == after[1..];
            assert!(is_a_step || before.contains('0'), "{scroll}: {before:?} {after:?}");
        }
        rig.write("Welcome to the Machine 0:00");
        assert_eq!(film(&mut rig, 1), ["Welcome 1500"]);
    }
}

#[test]
fn a_notification_that_is_sent_again_scrolls_on() {
    let mut rig = hardware("");
    let rows = while_ticking(&mut rig, |rig, time| notify(rig, Priority::Info, "now", &format!("{time} Shine On You")));
    assert!(rows.contains(&"e On You".into()), "{rows:?}");
    notify(&mut rig, Priority::Info, "now", "0:00 Have a Cigar");
    assert_eq!(rig.text(), "0:00 Hav");
}

#[test]
fn a_time_that_fits_only_when_it_is_aligned_stands_still() {
    let mut rig = Rig::on_spi("chip = 'pt6312'\npanel = 'dvd-vfd1'\ntext.align = 'right'");
    rig.write("12:34:56");
    assert_eq!(film(&mut rig, 1), [" 12:34:56 stays"]);
}

#[test]
fn the_ends_of_a_row_stand_still_while_its_text_scrolls() {
    let mut rig = hardware("");
    edit(&mut rig, |content| content.set_line_parts(0, "▶", "abcdef", " 59")).unwrap();
    assert_eq!(film(&mut rig, 2), ["▶abcd 59 1500", "▶bcde 59 250"]);
    edit(&mut rig, |content| content.set_line_parts(0, "⏸", "abcdef", " 100")).unwrap();
    assert_eq!(film(&mut rig, 2), ["⏸cde 100 250", "⏸def 100 250"]);
    edit(&mut rig, |content| content.set_line_parts(0, "▶", "new title", " 0")).unwrap();
    assert_eq!(rig.text(), "▶new t 0");
    assert_eq!(rig.model.arbiter().base().content().text(), "▶new title 0");
    let mut restarted = hardware("");
    restarted.model.restore(&rig.model.save());
    assert_eq!(film(&mut restarted, 2), ["▶new t 0 1500", "▶ew ti 0 250"]);
    edit(&mut rig, |content| content.write_at(0, 1, "N")).unwrap();
    assert_eq!(film(&mut rig, 1), ["▶New t 0 stays"]);
}

#[test]
fn the_ends_of_a_row_come_before_its_text() {
    for (left, text, right, shown) in
        [("[", "ab", "]", "[  ab  ]"), ("1234", "lost", "5678", "12345678"), ("123456", "x", "abcd", "123456ab")]
    {
        let mut rig = hardware("text.align = 'center'");
        edit(&mut rig, |content| content.set_line_parts(0, left, text, right)).unwrap();
        assert_eq!(film(&mut rig, 1), [format!("{shown} stays")]);
    }
    let mut rig = Rig::on_spi("chip = 'pt6315-s'\ncolumns = 8");
    edit(&mut rig, |content| content.set_line_parts(0, "1.", "AbCdEF", "0.41")).unwrap();
    assert_eq!(rig.text(), "1.AbCd0.41");
}

#[test]
fn a_fraction_written_after_a_figure_stays_apart_from_it() {
    let mut rig = hardware("");
    edit(&mut rig, |content| {
        content.set_text("33\n4").and(content.write_at(0, 2, "⅓")).and(content.write_at(1, 1, "2"))
    })
    .unwrap();
    assert_eq!(rig.text(), "33 1/3|42");
}

#[test]
fn capitals_change_what_shows_and_not_what_was_written() {
    let mut rig = hardware("text.capitals = true\nfarewell = 'bye'");
    edit(&mut rig, |content| content.define_glyph("x", &[1])).unwrap();
    rig.write("café мир\n5 µs ß x");
    assert_eq!(rig.text(), "CAFÉ МИР|5 µS ß x");
    assert!(rig.model.arbiter().base().content().text().starts_with("café"));
    assert_eq!(rig.model.last_frame().lines()[0].trim(), "BYE");

    let mut segments = Rig::on_spi("chip = 'pt6311'\npanel = 'kenwood-dvf3060'\ntext.capitals = true");
    assert_eq!(segments.round_trip("Straße"), "STRASSE");
}
