use super::*;

const PANEL: &str = "chip = 'pt6302'\npanel = 'proximus-v4'";

/// A file as format version 1 wrote it. Every later vfdd must still read it.
const VERSION_1: &[u8] = include_bytes!("../../../../../tests/fuzz/seeds/state/version-1").split_at(1).1;

#[test]
fn version_1_opens_whole() {
    let mut rig = Rig::on_spi(PANEL);
    rig.model.restore(&SavedState::parse(VERSION_1).unwrap());
    let frame = rig.frame();
    assert_eq!((rig.text(), frame.brightness, frame.ports), ("       Hello".into(), 40, 2));
    assert_eq!((spell(&frame.fields["time"]), frame.icons.len()), ("  1:23".into(), 1));
    assert_eq!(serde_json::to_vec(&rig.model.save()).unwrap(), VERSION_1);
    rig.model.set_backlight(true);
    assert_eq!(rig.model.brightness(), 60);
}

#[test]
fn what_no_client_changed_follows_the_config() {
    let saved = hardware("greeting = 'old'\nbrightness = 30").model.save();
    let mut rig = hardware("greeting = 'new'\nbrightness = 70");
    rig.model.restore(&saved);
    assert_eq!((rig.text(), rig.model.brightness()), ("new".into(), 70));
}

#[test]
fn another_display_takes_what_it_can() {
    let mut rig = hardware("");
    rig.model.restore(&SavedState::parse(VERSION_1).unwrap());
    assert_eq!(rig.text(), "   Hello");
}

#[test]
fn damage_and_later_versions_are_refused() {
    let changed = |from, to| SavedState::parse(String::from_utf8_lossy(VERSION_1).replace(from, to).as_bytes());
    assert!(changed("\"version\":1", "\"version\":2").unwrap_err().contains("version 2"));
    assert!(changed(":40", ":101").is_err());
    assert!(changed("100000000", "0").is_err());
    assert!(SavedState::parse(&VERSION_1[..50]).is_err());
}

fn with_rows(rows: usize) -> Rig {
    Rig::on_spi(&format!("chip = 'cu-u'\ncolumns = 20\nrows = {rows}"))
}

#[test]
fn text_that_is_carried_to_another_height_shows_as_a_fresh_write_does() {
    for text in ["one\ntwo", "one", "\ntwo", "1\n\n3\n4\n5\n6", "one\ntwo\n\n"] {
        let mut rig = with_rows(2);
        rig.write(text);
        for rows in [1, 4, 2, 3, 1, 2] {
            let (saved, mut fresh) = (rig.model.save(), with_rows(rows));
            rig = with_rows(rows);
            rig.model.restore(&saved);
            fresh.write(text);
            assert_eq!(rig.text(), fresh.text(), "{text:?} on {rows} rows");
        }
    }
}

#[test]
fn a_lower_display_keeps_fixed_parts_unless_text_has_to_join_them() {
    let carried = |second_row: &str| {
        let (mut tall, mut low) = (with_rows(2), with_rows(1));
        edit(&mut tall, |content| content.set_line_parts(0, "<", "a", ">")).unwrap();
        edit(&mut tall, |content| content.set_line(1, second_row)).unwrap();
        low.model.restore(&tall.model.save());
        low.text()
    };
    assert_eq!(carried(""), "<a                 >");
    assert_eq!(carried("b"), "<a> b");
    assert_eq!(carried(&"b".repeat(limits::TEXT_BYTES)), "<a> bbbbbbbbbbbbbbbb");
}

#[test]
fn a_brightness_of_100_is_the_most_that_a_file_may_hold() {
    for old in [":40", ":60"] {
        let opens = |new| SavedState::parse(String::from_utf8_lossy(VERSION_1).replace(old, new).as_bytes()).is_ok();
        assert_eq!([":100", ":101"].map(opens), [true, false]);
    }
}

#[test]
fn a_reload_changes_what_no_program_has() {
    let new = hardware("greeting = 'new'\nbrightness = 70\ntext = { align = 'right', turn_ms = 900 }").config.settings;
    for (is_written, text, brightness) in [(false, "     new", 70), (true, "    mine", 55)] {
        let mut rig = hardware("greeting = 'old'\nbrightness = 30");
        if is_written {
            rig.write("mine");
            rig.model.set_brightness(55).unwrap();
        }
        rig.model.reconfigure(&new);
        assert_eq!((rig.text().as_str(), rig.model.brightness()), (text, brightness));
        assert_eq!((rig.model.shows_greeting(), rig.model.arbiter().base().turn), (!is_written, Some(new.turn)));
    }
}

#[test]
fn rows_that_all_have_room_keep_their_fixed_parts() {
    let mut rig = with_rows(2);
    edit(&mut rig, |content| content.set_line_parts(1, "<", "a", ">")).unwrap();
    for rows in [2, 4, 2] {
        let saved = rig.model.save();
        rig = with_rows(rows);
        rig.model.restore(&saved);
        assert_eq!(rig.text(), "|<a                 >", "{rows} rows");
    }
}
