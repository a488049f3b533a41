//! Finding the way through menus, with whichever keys there are.

use std::time::Duration;

use vfdd_core::keys::Action;
use vfdd_core::menu::*;
use vfdd_core::screen::Owner;

use crate::menu::{ALL_KEYS, ENCODER, FOUR_ROWS, ONE_ROW, Panel, scale, text};

fn with_submenu(keys: &str) -> (Panel, TreeId) {
    let mut panel = Panel::new(FOUR_ROWS, keys);
    let id = panel.list("Top", [("go", Kind::Action), ("sub", Kind::Menu), ("sub/in", Kind::Action)]);
    (panel, id)
}

fn change(panel: &mut Panel, id: TreeId, item: &str, change: impl FnOnce(&mut Item)) {
    let tree = panel.menus.tree_mut(id).unwrap();
    let mut changed = tree.get(item).unwrap().clone();
    change(&mut changed);
    tree.replace(item, changed).unwrap();
}

/// What shows, with one space for each run of them.
fn brief(text: String) -> String {
    Vec::from_iter(text.split_whitespace()).join(" ")
}

#[test]
fn a_closed_menu_takes_only_the_key_that_opens_it() {
    let (mut panel, _) = with_submenu(ALL_KEYS);
    let taken = |panel: &Panel| ["menu", "escape", "up", "play"].map(|name| panel.menus.takes(name));
    assert_eq!(taken(&panel), [true, false, false, false]);
    panel.tap("menu");
    assert_eq!(taken(&panel), [true, true, true, false]);
}

#[test]
fn holding_the_key_that_selects_opens_the_menus_only_where_no_other_does() {
    for (keys, name, action, opens) in [
        (ENCODER, "enter", Action::Hold, true),
        (ENCODER, "enter", Action::Repeat, false),
        (ENCODER, "left", Action::Hold, false),
        (ALL_KEYS, "enter", Action::Hold, false),
    ] {
        assert_eq!(with_submenu(keys).0.menus.claims(name, action), opens, "{keys}: {name} {action:?}");
    }
    let (mut panel, _) = with_submenu(ENCODER);
    panel.tap("enter! right enter");
    assert!(panel.menus.claims("enter", Action::Hold));
    assert_eq!(panel.text(), "sub|>in| Back");
}

#[test]
fn without_a_key_for_back_a_press_acts_when_it_is_released() {
    for (keys, on_press) in [(ENCODER, None), (ALL_KEYS, Some(Outcome::Answer(0)))] {
        let mut panel = Panel::new(ONE_ROW, keys);
        let id = panel.ask(&Question::Confirm("Sure?"));
        let outcomes = [Action::Hold, Action::Release, Action::Press, Action::Release].map(|action| {
            panel.menus.key("enter", action, panel.rig.model.now());
            panel.menus.outcome(id)
        });
        assert_eq!(outcomes, [None, None, on_press, Some(Outcome::Answer(0))], "{keys}");
    }
}

#[test]
fn a_press_outlasts_what_happens_behind_its_question() {
    let mut panel = Panel::new(ONE_ROW, ENCODER);
    let first = panel.ask(&Question::Confirm("One?"));
    panel.menus.key("enter", Action::Press, panel.rig.model.now());
    let second = panel.ask(&Question::Confirm("Two?"));
    panel.menus.remove(second);
    panel.menus.key("enter", Action::Release, panel.rig.model.now());
    assert_eq!(panel.menus.outcome(first), Some(Outcome::Answer(0)));
}

#[test]
fn each_set_of_keys_has_its_way_in_and_out() {
    for (keys, taps, shown) in [
        (ALL_KEYS, "down right left", "sub|>in"),
        (ALL_KEYS, "down right menu", "Top| go|>sub >"),
        (ALL_KEYS, "right left", "Top|>go| sub >"),
        ("up down left right enter", "down right left", "Top| go|>sub >| Back"),
        ("up down right", "down right", "sub|>in| Back"),
        ("down menu", "down menu", "sub|>in| Back"),
        ("down enter menu", "down enter", "sub|>in"),
    ] {
        let (mut panel, id) = with_submenu(keys);
        panel.menus.go_to(id, "root");
        assert_eq!(brief(panel.tap(taps)), shown, "{keys}: {taps}");
    }
}

#[test]
fn enter_moves_the_cursor_on_unless_two_other_keys_can() {
    for (keys, confirms) in [(ALL_KEYS, true), (ENCODER, false), ("up down left enter", false)] {
        let mut panel = Panel::new(ONE_ROW, keys);
        let id = panel.list("Top", [("it", text("AB", 0, 4, None))]);
        panel.menus.go_to(id, "it");
        assert_eq!(brief(panel.tap("enter")), "it AB");
        assert_eq!(panel.events(id).len() > 1, confirms, "{keys}");
    }
}

#[test]
fn links_lead_where_they_say() {
    let to = |id: &str| Destination::Item(id.into());
    for (link, shown, events) in [
        (Destination::Stay, "sub|>in", "Select in"),
        (Destination::Close, "Top| go|>sub >", "Select in, Leave sub, Enter root"),
        (Destination::Quit, "base", "Select in, Leave sub"),
        (to("go"), "Top|>go| sub >", "Select in, Leave sub, Enter root"),
        (to("in"), "sub|>in", "Select in"),
        (to("gone"), "Top| go|>sub >", "Select in, Leave sub, Enter root"),
    ] {
        let (mut panel, id) = with_submenu(ALL_KEYS);
        change(&mut panel, id, "in", |item| item.next = Some(link));
        panel.tap("menu down enter");
        panel.events(id);
        assert_eq!((brief(panel.tap("enter")), panel.events(id).join(", ")), (shown.into(), events.into()));
    }
}

#[test]
fn a_value_follows_its_link_only_when_it_is_selected() {
    let mut panel = Panel::new(ONE_ROW, ALL_KEYS);
    let choice = Kind::Choice { options: vec!["a".into(), "123456789012345".into()], index: 0 };
    let id = panel.list("Top", [("one", choice.clone()), ("two", choice), ("n", Kind::Number(scale(1, 0, 9)))]);
    change(&mut panel, id, "one", |item| item.next = Some(Destination::Item("two".into())));
    change(&mut panel, id, "two", |item| {
        item.kind = Kind::Choice { options: vec!["123456789012345".into()], index: 0 }
    });
    change(&mut panel, id, "n", |item| item.previous = Some(Destination::Quit));
    let shown = ["menu right", "enter", "down enter escape"].map(|taps| panel.tap(taps));
    assert_eq!(shown, ["123456789012345", "two 123456789012", "base"]);
}

#[test]
fn hidden_items_and_empty_menus_are_left_out() {
    let (mut panel, id) = with_submenu(ALL_KEYS);
    panel.list("Empty", []);
    change(&mut panel, id, "go", |item| item.hidden = true);
    change(&mut panel, id, "in", |item| item.hidden = true);
    assert_eq!(
        ["menu", "enter", "enter escape"].map(|taps| brief(panel.tap(taps))),
        ["Top|>sub >", "sub|>Back", "base"]
    );
    change(&mut panel, id, "root", |item| item.hidden = true);
    assert!(!panel.menus.takes("menu"));
}

#[test]
fn the_overview_ends_in_back_where_no_key_goes_back_and_closes_with_its_last_menu() {
    let (mut panel, first) = with_submenu(ENCODER);
    let second = panel.list("Other", [("it", Kind::Action)]);
    assert_eq!(brief(panel.tap("enter! left")), "Menu| Top >| Other >|>Back");
    assert_eq!(panel.tap("enter"), "base");
    panel.tap("enter! left");
    panel.menus.remove(first);
    assert_eq!(brief(panel.text()), "Menu| Other >|>Back");
    panel.menus.remove(second);
    assert_eq!(panel.text(), "base");
}

#[test]
fn quitting_skips_the_overview_and_so_does_a_main_menu_while_it_is_there() {
    let (mut panel, id) = with_submenu(ALL_KEYS);
    panel.list("Other", [("it", Kind::Action)]);
    change(&mut panel, id, "go", |item| item.next = Some(Destination::Quit));
    assert_eq!(panel.tap("menu right enter"), "base");
    panel.menus.set_main(Some((id, "sub".into())));
    assert_eq!(panel.tap("menu"), "sub|>in");
    panel.tap("menu");
    panel.menus.remove_item(id, "sub");
    assert_eq!(brief(panel.tap("menu")), "Menu|>Top >| Other >");
}

#[test]
fn removing_an_item_moves_only_a_user_who_is_in_it() {
    let (mut panel, id) = with_submenu(ALL_KEYS);
    let other = panel.list("Other", [("sub", Kind::Menu)]);
    panel.menus.go_to(id, "sub");
    panel.menus.remove_item(other, "sub");
    assert_eq!(panel.text(), "sub|>in");
    panel.menus.go_to(id, "root");
    assert_eq!(panel.events(id), ["Enter sub", "Leave sub", "Enter root"]);
    panel.menus.remove_item(id, "root");
    assert_eq!((panel.text(), panel.events(id)), ("Top|>Back".into(), vec![]));
    assert!(panel.menus.tree_mut(id).unwrap().is_bare());
}

#[test]
fn a_question_has_its_own_time_and_its_owner_s_name() {
    let mut panel = Panel::new(ONE_ROW, ALL_KEYS);
    let owner = Owner { via: "test", client: "asker".into() };
    let id = panel.menus.ask(owner.clone(), &Question::Confirm("Sure?"), Some(Duration::from_secs(5))).unwrap();
    assert_eq!([(); 2].map(|()| panel.menus.settle(&mut panel.rig.model)), [true, false]);
    let arbiter = panel.rig.model.arbiter();
    assert_eq!(arbiter.get(arbiter.showing()).unwrap().owner, owner);
    assert_eq!(arbiter.reason().to_string(), "a menu covers everything while it is open");
    panel.rig.wait(4999);
    panel.ask(&Question::Confirm("Next?"));
    assert_eq!(brief(panel.text()), "Sure? No");
    panel.rig.wait(1);
    assert_eq!((brief(panel.text()), panel.menus.outcome(id)), ("Next? No".into(), Some(Outcome::TimedOut)));
}

#[test]
fn an_answer_outlasts_the_loss_of_the_keys() {
    let mut panel = Panel::new(ONE_ROW, ALL_KEYS);
    let ids = [(); 2].map(|()| panel.ask(&Question::Confirm("Sure?")));
    panel.tap("down enter");
    for _ in 0..2 {
        panel.menus.configure(None, Duration::ZERO);
        assert_eq!(ids.map(|id| panel.menus.outcome(id)), [Some(Outcome::Answer(1)), Some(Outcome::Closed)]);
    }
    assert_eq!(panel.text(), "base");
}

#[test]
fn a_menu_keeps_the_brightness_of_a_lit_display_and_its_way_of_scrolling() {
    let mut panel = Panel::new(&format!("{ONE_ROW}\ncare.dim_brightness = 20"), ALL_KEYS);
    panel.rig.model.set_backlight(false);
    panel.ask(&Question::Choose { title: "", items: vec!["abcdefghijklmnopq"], selected: 0 });
    panel.text();
    panel.rig.wait(1750);
    assert_eq!((panel.text(), panel.rig.frame().brightness), ("cdefghijklmnopq".into(), 20));
}

#[test]
fn a_key_that_is_held_down_goes_on_moving() {
    let mut panel = Panel::new(ONE_ROW, ALL_KEYS);
    panel.list("main", ["a", "b", "c", "d"].map(|label| (label, Kind::Action)));
    panel.tap("menu");
    let shown = [Action::Press, Action::Repeat, Action::Repeat].map(|action| {
        panel.menus.key("down", action, panel.rig.model.now());
        panel.text()
    });
    assert_eq!(shown, ["b", "c", "d"]);
}
