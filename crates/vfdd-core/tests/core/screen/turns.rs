//! Turning through the screens by hand, and what is told about them.

use std::time::Duration;

use super::Priority::{Alert, Background, Foreground, Hidden, Info, Input};
use super::*;

fn reason(rig: &Rig) -> String {
    rig.model.arbiter().reason().to_string()
}

#[test]
fn the_turn_passes_either_way_and_comes_round() {
    let mut rig = hardware("");
    for text in ["a", "b", "c", "d"] {
        open(&mut rig, Info, text);
    }
    let mut pass = |turn| {
        rig.wait(1000);
        rig.model.arbiter_mut().pass_turn(turn);
        assert_eq!(rig.frame().lasts, Some(Duration::from_secs(5)));
        rig.text()
    };
    assert_eq!([Turn::Previous; 5].map(&mut pass), ["d", "c", "b", "a", "d"]);
    assert_eq!([Turn::Next; 3].map(&mut pass), ["a", "b", "c"]);
}

#[test]
fn a_held_screen_keeps_its_turn_and_the_hold_passes_with_the_turn() {
    let mut rig = hardware("");
    let [a, _] = ["a", "b"].map(|text| open(&mut rig, Info, text));
    rig.model.arbiter_mut().toggle_hold();
    assert_eq!(film(&mut rig, 1), ["a stays"]);
    assert_eq!(reason(&rig), "it keeps its turn among 2 of priority info");
    rig.model.arbiter_mut().pass_turn(Turn::Next);
    rig.model.arbiter_mut().take_turn(a).unwrap();
    assert_eq!(film(&mut rig, 1), ["b stays"]);
    rig.model.arbiter_mut().toggle_hold();
    assert_eq!(film(&mut rig, 2), ["b 5000", "a 5000"]);
}

#[test]
fn it_says_why_a_screen_is_in_front() {
    let mut rig = hardware("");
    rig.write("base");
    assert_eq!(reason(&rig), "nothing covers the base screen");
    let shared = open(&mut rig, Info, "shared");
    rig.model.adjust(shared, |screen| screen.shares_turns = true).unwrap();
    rig.model.arbiter_mut().take_turn(ScreenId::BASE).unwrap();
    assert_eq!((rig.text(), reason(&rig)), ("base".into(), "it is its turn among 2 of priority info".into()));
    open(&mut rig, Foreground, "app");
    assert_eq!(reason(&rig), "it alone has the highest priority, foreground");
    notify(&mut rig, Alert, "", "fire");
    assert_eq!(reason(&rig), "it is the oldest notification of the highest priority, alert");
}

#[test]
fn priorities_and_owners_have_their_words() {
    let names = [Hidden, Background, Info, Foreground, Alert, Input].map(Priority::name);
    assert_eq!(names, ["hidden", "background", "info", "foreground", "alert", "input"]);
    assert_eq!([owner("7"), Owner::default()].map(|owner| owner.to_string()), ["test 7", ""]);
}

#[test]
fn a_stop_drops_the_notifications_and_nothing_else() {
    let mut rig = hardware("");
    open(&mut rig, Info, "app");
    notify(&mut rig, Info, "", "door");
    rig.model.arbiter_mut().drop_all_notifications();
    let dropped = Vec::from_iter(rig.model.arbiter_mut().take_dropped().iter().map(ToString::to_string));
    assert_eq!(dropped, ["the notification \"door\" is dropped, since the display stops"]);
    assert_eq!(rig.text(), "app");
}

#[test]
fn the_base_screen_cannot_be_closed_and_no_id_is_used_twice() {
    let mut rig = hardware("");
    rig.write("base");
    let first = open(&mut rig, Info, "a");
    rig.model.close(first);
    rig.model.close(ScreenId::BASE);
    rig.model.close_owned(|_| true);
    assert_eq!(rig.text(), "base");
    assert!(ScreenId::BASE < first && first < open(&mut rig, Info, "b"));
}

#[test]
fn a_lifetime_counts_from_when_it_is_set() {
    let mut rig = hardware("");
    let id = open(&mut rig, Info, "a");
    rig.wait(2000);
    rig.model.adjust(id, |screen| screen.expire_after(Duration::from_secs(3))).unwrap();
    assert_eq!(film(&mut rig, 2), ["a 3000", " stays"]);
}

#[test]
fn anything_lit_on_the_base_screen_covers_the_background() {
    let changes: [(Change, bool); 7] = [
        (|content| content.set_icon("rec", true).unwrap(), true),
        (|content| content.set_field("time", "1").unwrap(), true),
        (|content| content.cursor = Some(Default::default()), true),
        (|content| content.pattern = Some(Pattern::AllOn), true),
        (|content| content.set_line_parts(0, "", "", ">").unwrap(), true),
        (|content| content.set_field("time", " ").unwrap(), false),
        (|content| content.set_text("  ").unwrap(), false),
    ];
    for greeting in ["", "Hello"] {
        for (case, (change, covers)) in changes.into_iter().enumerate() {
            let mut rig = Rig::on_spi(&format!("chip = 'pt6302'\npanel = 'proximus-v4'\ngreeting = '{greeting}'"));
            open(&mut rig, Background, "back");
            lcd_features::change(&mut rig, change);
            assert_eq!(rig.model.arbiter().showing() == ScreenId::BASE, covers, "{greeting:?}, case {case}");
        }
    }
}

#[test]
fn only_text_brings_the_base_screen_back_before_its_turn() {
    let mut rig = Rig::on_spi("chip = 'pt6302'\npanel = 'proximus-v4'");
    rig.write("text");
    let shared = open(&mut rig, Info, "clock");
    rig.model.adjust(shared, |screen| screen.shares_turns = true).unwrap();
    edit(&mut rig, |content| content.set_icon("rec", true)).unwrap();
    assert_eq!(rig.text(), "clock");
    rig.write("text");
    assert_eq!(rig.text(), "text");
    rig.model.edit(shared, |content| content.set_text("tick")).unwrap();
    assert_eq!(rig.text(), "text");
}

#[test]
fn a_turn_is_made_longer_only_by_a_row_that_moves() {
    for (scroll, text, turn) in [("swing", "12345678", 100), ("swing", "1234567890a", 3500), ("clip", "123456789", 100)]
    {
        let mut rig = hardware(&format!("text = {{ scroll = '{scroll}', turn_ms = 100 }}"));
        let first = open(&mut rig, Info, text);
        rig.model.adjust(first, |screen| screen.finishes_scrolling = true).unwrap();
        open(&mut rig, Info, "next");
        rig.wait(turn - 1);
        assert_eq!(rig.model.arbiter().showing(), first, "{text}");
        rig.wait(1);
        assert_eq!(rig.text(), "next", "{text}");
    }
}

#[test]
fn a_base_screen_with_nothing_left_but_an_icon_takes_no_more_turns() {
    let mut rig = Rig::on_spi("chip = 'pt6302'\npanel = 'proximus-v4'");
    edit(&mut rig, |content| content.set_icon("rec", true)).unwrap();
    let shared = open(&mut rig, Info, "clock");
    rig.model.adjust(shared, |screen| screen.shares_turns = true).unwrap();
    rig.write("text");
    assert_eq!(film(&mut rig, 2), ["text 5000", "clock 5000"]);
    rig.write("");
    assert_eq!(film(&mut rig, 1), ["clock stays"]);
}
