//! Setting values in a menu, and how they are laid out.

use vfdd_core::menu::*;

use crate::menu::{ALL_KEYS, DIGITS, FOUR_ROWS, ONE_ROW, Panel, TWO_KEYS, TWO_ROWS, scale, text};

/// Opens an item of its own, and forgets the event for that.
fn opened(hardware: &str, keys: &str, label: &'static str, kind: Kind) -> (Panel, TreeId) {
    let mut panel = Panel::new(hardware, keys);
    let id = panel.list("Top", [(label, kind)]);
    panel.menus.go_to(id, label);
    panel.events(id);
    (panel, id)
}

fn slider(scale: Scale) -> Kind {
    Kind::Slider { scale, ends: Default::default() }
}

#[test]
fn each_step_is_told_as_a_rise_or_a_fall() {
    let dial = |value| Kind::Dial { scale: scale(value, 0, 2), decimals: 1 };
    for (kind, keys, taps, told) in [
        (dial(1), ALL_KEYS, "up up down left down", "Raise(2) Lower(1) Lower(0)"),
        (dial(1), TWO_KEYS, "down down", "Raise(2) Lower(0)"),
        (slider(scale(1, 0, 2)), ALL_KEYS, "up up down left down", "Raise(2) Raise(2) Lower(1) Lower(0) Lower(0)"),
        (slider(scale(1, 0, 2)), TWO_KEYS, "down down", "Raise(2) Lower(0)"),
        (slider(Scale { step: 0, ..scale(9, 0, 5) }), ALL_KEYS, "down", "Lower(4)"),
        (Kind::Number(scale(1, 0, 2)), ALL_KEYS, "up down", ""),
    ] {
        let (mut panel, id) = opened(ONE_ROW, keys, "it", kind);
        panel.tap(taps);
        assert_eq!(panel.events(id).join(" ").replace(" it", ""), told, "{taps}");
    }
}

#[test]
fn a_number_is_spelled_only_over_more_than_200_steps_of_1() {
    for (max, step, shown) in [(200, 1, "it             8"), (201, 1, "it 107"), (900, 2, "it             9")] {
        let (mut panel, _) = opened(ONE_ROW, ALL_KEYS, "it", Kind::Number(Scale { step, ..scale(7, 0, max) }));
        assert_eq!(panel.tap("up"), shown);
    }
}

#[test]
fn a_question_with_decimals_is_stepped_and_only_then_or_when_live_tells_its_steps() {
    for (decimals, shown, steps) in [(0, "n            151", vec![]), (2, "n           1.51", vec![151])] {
        let mut panel = Panel::new(ONE_ROW, ALL_KEYS);
        let question = NumberQuestion { title: "n", scale: scale(150, 0, 200), decimals, is_live: false };
        let id = panel.ask(&Question::Number(question));
        assert_eq!((panel.tap("up").as_str(), panel.menus.take_steps(id)), (shown, steps));
    }
}

#[test]
fn steps_grow_by_their_number_and_not_by_the_range() {
    for (max, last) in [(2000, 60), (2010, 70)] {
        let kind = Kind::Dial { scale: Scale { step: 10, ..scale(0, 0, max) }, decimals: 0 };
        let (mut panel, id) = opened(ONE_ROW, ALL_KEYS, "it", kind);
        for _ in 0..6 {
            panel.rig.wait(200);
            panel.tap("up");
        }
        assert_eq!(panel.menus.take_steps(id).pop(), Some(last));
    }
}

#[test]
fn checkboxes_and_choices_come_round_either_way() {
    let checkbox = |allows_gray| Kind::Checkbox { state: Check::Off, allows_gray };
    let choice = |index| Kind::Choice { options: ["a", "b", "c"].map(String::from).into(), index };
    for (kind, values) in [
        (checkbox(false), ["on", "off", "on", "off"]),
        (checkbox(true), ["on", "-", "on", "off"]),
        (choice(1), ["c", "a", "c", "b"]),
        (choice(9), ["a", "b", "a", "c"]),
    ] {
        let (mut panel, _) = opened(DIGITS, ALL_KEYS, "it", kind);
        assert_eq!(["enter", "right", "left", "left"].map(|key| panel.tap(key)[2..].trim().to_string()), values);
    }
}

#[test]
fn a_value_stands_at_the_right_while_its_label_has_half_the_row() {
    for (label, value, shown) in [
        ("Long label", "1234567", "Long lab 1234567"),
        ("Long label", "12345678", "Long label 12345"),
        ("Ab", "123456789012", "Ab  123456789012"),
    ] {
        let kind = Kind::Choice { options: vec![value.into()], index: 0 };
        assert_eq!(opened(ONE_ROW, ALL_KEYS, label, kind).0.text(), shown);
    }
}

#[test]
fn a_value_that_has_been_set_shows_alone_until_the_next_move() {
    let mut panel = Panel::new(ONE_ROW, ALL_KEYS);
    panel.list("Top", [("Long label", Kind::Choice { options: vec!["123456789".into()], index: 0 })]);
    assert_eq!(
        ["menu", "enter", "down"].map(|key| panel.tap(key)),
        ["Long label 12345", "123456789", "Long label 12345"]
    );
}

#[test]
fn on_one_row_a_title_stays_only_beside_the_longest_text() {
    for (label, longest, shown, column) in [("Name", 11, "Name AB", 6), ("Name", 12, "AB", 1), ("", 4, "AB", 1)] {
        let (mut panel, _) =
            opened("chip = 'pt6314'\ncolumns = 16\nrows = 1", ALL_KEYS, label, text("AB", 0, longest, None));
        assert_eq!((panel.tap("right").as_str(), panel.rig.frame().cursor.unwrap().column), (shown, column));
    }
    let address = |value: &str| Kind::Address { value: value.into(), is_v6: false };
    assert_eq!(opened(ONE_ROW, ALL_KEYS, "IP", address("none")).0.text(), "000.000.000.000");
}

#[test]
fn on_two_rows_a_complaint_takes_the_place_of_the_title() {
    let (mut panel, _) = opened(TWO_ROWS, ALL_KEYS, "Name", text("AB", 3, 4, None));
    assert_eq!(["enter", "up"].map(|key| panel.tap(key)), ["Too short|AB", "Name|AB"]);
}

#[test]
fn the_cursor_skips_separators_and_stops_at_the_ends() {
    let address = |is_v6| Kind::Address { value: String::new(), is_v6 };
    for (kind, columns) in [
        (address(false), [1, 2, 4, 5, 6, 8, 6, 5, 4, 2]),
        (address(true), [1, 2, 3, 5, 6, 7, 6, 5, 3, 2]),
        (text("AB", 0, 9, None), [1, 2, 2, 2, 2, 2, 1, 0, 0, 0]),
        (text("AB", 0, 2, None), [1, 1, 1, 1, 1, 1, 0, 0, 0, 0]),
    ] {
        let (mut panel, _) = opened(TWO_ROWS, ALL_KEYS, "it", kind);
        let column = |key| {
            panel.tap(key);
            panel.rig.frame().cursor.unwrap().column
        };
        assert_eq!(Vec::from_iter(["right"; 6].into_iter().chain(["left"; 4]).map(column)), columns);
    }
}

#[test]
fn a_text_grows_at_its_end_and_is_cut_at_a_blank() {
    let (mut panel, _) = opened(TWO_ROWS, ALL_KEYS, "it", text("", 0, 9, None));
    assert_eq!(panel.tap("up right up up right down"), "it|AB-");
    assert_eq!(panel.tap("left down down right right up"), "it|AA-");
}

#[test]
fn no_text_is_taken_with_more_than_256_characters() {
    let (mut panel, id) = opened(TWO_ROWS, ALL_KEYS, "it", text(&"A".repeat(300), 0, 1000, None));
    panel.tap("enter");
    assert_eq!(panel.menus.take_events(id)[0].kind, MenuEvent::Update(Value::Text("A".repeat(256))));
}

#[test]
fn a_long_list_keeps_the_selected_entry_in_the_middle_and_counts() {
    let actions = |count| ["a", "b", "c", "d", "e"].map(|label| (label, Kind::Action)).into_iter().take(count);
    for (hardware, count, taps, shown) in [
        (FOUR_ROWS, 3, "menu up", "Top| a| b|>c"),
        (FOUR_ROWS, 5, "menu down down", "Top              3/5| b|>c| d"),
        (FOUR_ROWS, 5, "menu up", "Top              5/5| c| d|>e"),
        ("chip = 'pt6314'\ncolumns = 15\nrows = 2", 5, "menu down", "Top|>b"),
    ] {
        let mut panel = Panel::new(hardware, ALL_KEYS);
        panel.list("Top", actions(count));
        assert_eq!(panel.tap(taps), shown);
    }
}

#[test]
fn a_bar_runs_from_the_least_number_under_its_title() {
    let (mut panel, _) = opened(FOUR_ROWS, ALL_KEYS, "Gain", slider(scale(-5, -10, 10)));
    assert_eq!(panel.text(), "Gain              -5||█████");
    assert_eq!(opened(DIGITS, ALL_KEYS, "Gain", slider(scale(12345, 0, 20000))).0.text(), "   12345");
}
