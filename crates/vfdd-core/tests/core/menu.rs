//! Menus on simulated display, worked by keys under a clock that is turned by hand.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::time::Duration;

use proptest::bool::weighted;
use proptest::collection::vec;
use proptest::sample::select;
use proptest::strategy::Strategy;
use vfdd_core::keys::Action;
use vfdd_core::menu::*;
use vfdd_core::screen::Owner;
use vfdd_testkit::{Rig, for_any};

pub const ALL_KEYS: &str = "up down left right enter escape menu";
pub const ENCODER: &str = "left right enter";
pub const TWO_KEYS: &str = "down enter";

pub const FOUR_ROWS: &str = "chip = 'cu-u'\ncolumns = 20\nrows = 4";
pub const TWO_ROWS: &str = "chip = 'pt6314'\ncolumns = 16\nrows = 2";
pub const ONE_ROW: &str = "chip = 'pt6302'\ncolumns = 16";
pub const DIGITS: &str = "chip = 'pt6315-s'\ncolumns = 8";

pub struct Panel {
    pub rig: Rig,
    pub menus: Menus,
}

impl Panel {
    pub fn new(hardware: &str, keys: &str) -> Self {
        let mut panel = Self { rig: Rig::on_spi(hardware), menus: Menus::default() };
        panel.rig.write("base");
        panel.menus.configure(Controls::of(keys.split(' ')), Duration::from_secs(30));
        panel
    }

    pub fn list(&mut self, name: &str, items: impl IntoIterator<Item = (&'static str, Kind)>) -> TreeId {
        let mut tree = Tree::new("root", Item::new(name, Kind::Menu)).unwrap();
        for (id, kind) in items {
            let (menu, label) = id.split_once('/').unwrap_or(("root", id));
            tree.add(menu, label, Item::new(label, kind)).unwrap();
        }
        self.menus.list(Owner { via: "test", client: name.into() }, tree)
    }

    pub fn ask(&mut self, question: &Question) -> TreeId {
        self.menus.ask(Owner::default(), question, None).unwrap()
    }

    pub fn text(&mut self) -> String {
        self.menus.settle(&mut self.rig.model);
        self.rig.text()
    }

    /// Taps each key, or holds one that ends in `!`. Returns what shows then.
    pub fn tap(&mut self, keys: &str) -> String {
        for word in keys.split(' ') {
            let name = word.trim_end_matches('!');
            let is_taken = self.menus.takes(name);
            for action in [Action::Press, Action::Hold, Action::Release] {
                match (action, is_taken) {
                    (Action::Hold, _) if word == name => {}
                    (Action::Hold, false) => drop(self.menus.claims(name, action)),
                    (_, true) => self.menus.key(name, action, self.rig.model.now()),
                    (_, false) => {}
                }
                self.text();
            }
        }
        self.text()
    }

    pub fn events(&mut self, id: TreeId) -> Vec<String> {
        self.menus.take_events(id).iter().map(|event| format!("{:?} {}", event.kind, event.item)).collect()
    }
}

pub fn scale(value: i32, min: i32, max: i32) -> Scale {
    Scale { value, min, max, step: 1 }
}

pub fn text(value: &str, min_length: usize, max_length: usize, mask: Option<char>) -> Kind {
    let rules = TextRules {
        min_length,
        max_length,
        mask,
        capitals: true,
        small_letters: false,
        digits: true,
        extra: "-".into(),
    };
    Kind::Text { value: value.into(), rules }
}

fn every_kind() -> [(&'static str, Kind); 10] {
    [
        ("Loud", Kind::Checkbox { state: Check::Off, allows_gray: false }),
        ("Source", Kind::Choice { options: vec!["CD".into(), "Radio".into()], index: 0 }),
        ("Bass", Kind::Slider { scale: scale(5, 0, 10), ends: ["-".into(), "+".into()] }),
        ("Port", Kind::Number(scale(80, 1, 65535))),
        ("Name", text("AB", 1, 4, None)),
        ("Host", Kind::Address { value: "10.0.0.1".into(), is_v6: false }),
        ("Host6", Kind::Address { value: "fe80::1".into(), is_v6: true }),
        ("More", Kind::Menu),
        ("More/Reset", Kind::Action),
        ("More/Gain", Kind::Number(scale(0, -3, 3))),
    ]
}

pub fn volume(scale: Scale) -> Question<'static> {
    Question::Number(NumberQuestion { title: "Volume", scale, decimals: 0, is_live: false })
}

fn choose(title: &'static str) -> Question<'static> {
    Question::Choose { title, items: vec!["Restart", "Shut down the kiosk at once"], selected: 0 }
}

#[test]
fn a_list_suits_each_display() {
    for (hardware, first, second) in [
        (
            FOUR_ROWS,
            "Player           1/8|>Loud              ☐| Source           CD| Bass              5",
            "Player           2/8| Loud              ☑|>Source        Radio| Bass              5",
        ),
        (TWO_ROWS, "Player       1/8|>Loud          ☐", "Player       2/8|>Source    Radio"),
        (ONE_ROW, "Loud           ☐", "Source     Radio"),
        (DIGITS, "Loud off", "Radio"),
    ] {
        let mut panel = Panel::new(hardware, ALL_KEYS);
        panel.list("Player", every_kind());
        assert_eq!(panel.tap("menu"), first);
        assert_eq!(panel.tap("enter down right"), second);
        assert_eq!(panel.tap("escape"), "base");
    }
}

#[test]
fn a_question_shows_even_on_one_row() {
    let shown = |hardware, question: &Question| {
        let mut panel = Panel::new(hardware, ALL_KEYS);
        panel.ask(question);
        [panel.text(), panel.tap("down")]
    };
    assert_eq!(shown(ONE_ROW, &Question::Confirm("Shut down?")), ["Shut down?    No", "Shut down?   Yes"]);
    assert_eq!(shown(DIGITS, &Question::Confirm("Shut down?")), ["Shut  No", "Shut Yes"]);
    assert_eq!(shown(ONE_ROW, &choose("Kiosk")), ["Kiosk: Restart", "Shut down the ki"]);
    assert_eq!(shown(TWO_ROWS, &choose("")), [">Restart| Shut down the k", " Restart|>Shut down the k"]);
    let volume = volume(Scale { step: 25, ..scale(50, 0, 100) });
    assert_eq!(shown(TWO_ROWS, &volume), ["Volume        50|████████", "Volume        25|████"]);
    assert_eq!(shown(DIGITS, &volume), ["Volum 50", "Volum 25"]);
}

#[test]
fn only_the_selected_entry_scrolls_and_it_does_so_where_text_is_clipped_too() {
    let mut panel = Panel::new(&format!("{TWO_ROWS}\ntext = {{ scroll = 'clip', align = 'right' }}"), ALL_KEYS);
    panel.ask(&choose(""));
    panel.text();
    panel.rig.wait(2000);
    assert_eq!(panel.text(), ">Restart| Shut down the k");
    panel.tap("down");
    panel.rig.wait(1500 + 4 * 250);
    assert_eq!(panel.text(), " Restart|>down the kiosk");
}

#[test]
fn each_kind_is_worked_with_all_keys() {
    let mut panel = Panel::new(TWO_ROWS, ALL_KEYS);
    let id = panel.list("Player", every_kind());
    assert_eq!(panel.tap("menu down down enter up up down"), "Bass           6|-████████▍     +");
    assert_eq!(panel.tap("enter down enter right up"), "Port|01080");
    assert_eq!(panel.tap("enter down enter right right down"), "Name|AB-");
    assert_eq!(panel.tap("enter down enter up up right right right up"), "Host|210.100.000.001");
    assert_eq!(panel.tap("enter down enter down"), "Host6|EE80:0000:0000:0");
    assert_eq!(panel.tap("enter down right enter down enter down down down down"), "Gain          -3");
    assert_eq!(panel.tap("enter escape escape"), "base");
    let changes: Vec<String> = panel
        .events(id)
        .into_iter()
        .filter(|event| !event.starts_with("Enter") && !event.starts_with("Leave"))
        .collect();
    let wanted = [
        "Raise(6) Bass",
        "Raise(7) Bass",
        "Lower(6) Bass",
        "Update(Number(1080)) Port",
        "Update(Text(\"AB-\")) Name",
        "Update(Text(\"210.100.0.1\")) Host",
        "Update(Text(\"ee80::1\")) Host6",
        "Select Reset",
        "Update(Number(-3)) Gain",
    ];
    assert_eq!(changes, wanted);
}

#[test]
fn two_keys_reach_every_value_and_the_way_back() {
    let mut panel = Panel::new(ONE_ROW, TWO_KEYS);
    let id = panel.list("Player", every_kind());
    assert_eq!(panel.tap("enter down"), "base");
    assert_eq!(panel.tap("enter!"), "Loud           ☐");
    assert_eq!(panel.tap("down down enter down down down down down down"), "Bass           0");
    assert_eq!(panel.tap("enter down enter enter enter enter down enter enter"), "Port          90");
    assert_eq!(panel.tap("down enter down enter enter enter"), "Name          BB");
    assert_eq!(panel.tap("down enter down enter!"), "Host    10.0.0.1");
    assert_eq!(panel.tap("down down enter down down"), "Back");
    assert_eq!(panel.tap("enter"), "More           >");
    assert_eq!(panel.tap("down enter"), "base");
    assert_eq!(panel.events(id).last().unwrap(), "Leave root");
}

#[test]
fn an_encoder_raises_a_value_the_way_that_it_goes_down_a_list() {
    let mut panel = Panel::new(ONE_ROW, ENCODER);
    let first = panel.ask(&choose(""));
    let second = panel.ask(&volume(scale(9, 0, 10)));
    let third = panel.ask(&choose(""));
    assert_eq!(panel.tap("right enter right right left"), "Volume         9");
    assert_eq!(panel.tap("right enter left"), "Cancel");
    assert_eq!(panel.menus.outcome(third), None);
    assert_eq!(panel.tap("enter"), "base");
    let outcomes = [first, second, third].map(|id| panel.menus.outcome(id).unwrap());
    assert_eq!(outcomes, [Outcome::Answer(1), Outcome::Answer(10), Outcome::Cancelled]);
}

#[test]
fn quick_turns_take_growing_steps_over_a_large_range() {
    let values = |max: i32, turns: &[(&str, usize, u64)]| {
        let mut panel = Panel::new(ONE_ROW, ENCODER);
        let question = NumberQuestion { title: "", scale: scale(0, 0, max), decimals: 0, is_live: true };
        let id = panel.ask(&Question::Number(question));
        for &(key, clicks, milliseconds) in turns {
            for _ in 0..clicks {
                panel.rig.wait(milliseconds);
                panel.tap(key);
            }
        }
        panel.menus.take_steps(id)
    };
    assert_eq!(values(9000, &[("right", 12, 100)]), [1, 2, 3, 4, 5, 7, 9, 11, 16, 21, 26, 36]);
    assert_eq!(values(9000, &[("right", 9, 100), ("left", 1, 100), ("right", 1, 100)])[8..], [16, 15, 16]);
    assert_eq!(values(9000, &[("right", 12, 201)]).pop(), Some(12));
    assert_eq!(values(200, &[("right", 30, 100)]).pop(), Some(30));
    let crossing = values(1_000_000, &[("right", 70, 100)]);
    assert_eq!(crossing.last(), Some(&1_000_000));
    assert_eq!(crossing.windows(2).map(|pair| pair[1] - pair[0]).max(), Some(50_000));
}

#[test]
fn a_menu_needs_a_key_that_moves_and_one_that_selects() {
    let works = |keys: &str| Controls::of(keys.split(' ')).is_some();
    assert_eq!(["UP Enter", "left enter", "down right", "menu up"].map(works), [true; 4]);
    assert_eq!(["play", "enter escape", "up down", "left right", "menu enter"].map(works), [false; 5]);
}

#[test]
fn what_will_not_do_is_said_and_not_taken() {
    for (kind, keys, complaint) in [
        (Kind::Number(scale(900, -999, 950)), "right right down", "Out of range"),
        (text("A", 1, 4, None), "down", "Too short"),
        (Kind::Address { value: "199.0.0.1".into(), is_v6: false }, "up", "Not valid"),
    ] {
        let mut panel = Panel::new(ONE_ROW, ALL_KEYS);
        let id = panel.list("Setup", [("It", kind)]);
        let entered = panel.tap(&format!("menu enter {keys}"));
        assert_eq!(panel.tap("enter"), complaint);
        assert_eq!(panel.tap("up"), entered);
        assert_eq!(panel.events(id), ["Enter root", "Leave root", "Enter It"]);
    }
}

#[test]
fn a_text_is_taken_from_its_least_length_on() {
    for (least, is_taken) in [(1, true), (2, true), (3, false)] {
        let mut panel = Panel::new(ONE_ROW, ALL_KEYS);
        let id = panel.list("Setup", [("It", text("AB", least, 4, None))]);
        panel.tap("menu enter enter");
        assert_eq!(panel.events(id).contains(&"Update(Text(\"AB\")) It".into()), is_taken, "{least}");
    }
}

#[test]
fn a_text_that_is_being_entered_keeps_its_case_on_a_display_of_capitals() {
    let mut panel = Panel::new(&format!("{ONE_ROW}\ntext.capitals = true"), ALL_KEYS);
    panel.list("Setup", [("Name", text("Ab", 0, 4, None))]);
    assert_eq!([panel.tap("menu"), panel.tap("enter")], ["NAME          AB", "Name Ab"]);
}

#[test]
fn a_password_shows_only_the_character_under_the_cursor() {
    let mut panel = Panel::new(ONE_ROW, ALL_KEYS);
    panel.list("Setup", [("Pin", text("123", 0, 8, Some('*')))]);
    assert_eq!(panel.tap("menu"), "Pin          ***");
    assert_eq!(panel.tap("enter right"), "Pin *2*");
}

#[test]
fn the_cursor_stays_on_eight_digits_whose_points_take_no_room() {
    let mut panel = Panel::new(DIGITS, ALL_KEYS);
    panel.list("Setup", [("IP", Kind::Address { value: "192.168.1.245".into(), is_v6: false })]);
    panel.tap("menu enter right right right");
    let look = |panel: &mut Panel| {
        assert_eq!(panel.rig.frame().cursor, None, "a key leaves the digit in view");
        panel.rig.wait(500);
        let cursor = panel.rig.frame().cursor.filter(|cursor| !cursor.blink).unwrap();
        (panel.text(), cursor.column)
    };
    assert_eq!(look(&mut panel), ("192.168.00".into(), 3));
    panel.tap(&["right"; 20].join(" "));
    assert_eq!(look(&mut panel), ("68.001.245".into(), 7));
}

#[test]
fn it_closes_when_idle_or_removed_and_what_lay_under_returns() {
    let mut panel = Panel::new(ONE_ROW, ALL_KEYS);
    let question = panel.ask(&choose(""));
    let listed = panel.list("Player", every_kind());
    panel.menus.go_to(listed, "Gain");
    panel.text();
    panel.rig.wait(29_000);
    assert_eq!(panel.tap("up"), "Gain           1");
    panel.rig.wait(29_000);
    panel.menus.remove_item(listed, "More");
    assert_eq!(panel.text(), "Loud           ☐");
    panel.rig.wait(1000);
    assert_eq!(panel.text(), "Restart");
    assert_eq!(panel.events(listed), ["Enter Gain", "Leave Gain", "Enter root", "TimeOut root", "Leave root"]);
    panel.rig.wait(30_000);
    assert_eq!((panel.text(), panel.menus.outcome(question)), ("base".into(), Some(Outcome::TimedOut)));

    panel.tap("menu");
    panel.menus.remove(listed);
    assert_eq!((panel.text(), panel.menus.takes("menu")), ("base".into(), false));
}

#[test]
fn several_owners_are_listed_together_unless_one_sets_the_main_menu() {
    let mut panel = Panel::new(TWO_ROWS, "up down enter escape");
    panel.list("Player", every_kind());
    let other = panel.list("Setup", every_kind());
    assert_eq!(panel.tap("escape down enter"), "Setup        1/8|>Loud          ☐");
    assert_eq!(panel.tap("escape"), "Menu         2/2|>Setup         >");
    assert_eq!(panel.tap("escape"), "base");
    panel.menus.set_main(Some((other, "More".into())));
    assert_eq!(panel.tap("escape"), "More         1/2|>Reset");
    assert_eq!(panel.tap("escape"), "base");
}

#[test]
fn a_menu_lights_a_dark_display_for_as_long_as_it_is_open() {
    let mut panel = Panel::new(ONE_ROW, ALL_KEYS);
    panel.rig.model.set_power(false);
    panel.rig.model.set_brightness(0).unwrap();
    panel.ask(&choose(""));
    panel.text();
    assert_eq!((panel.rig.frame().powered, panel.rig.frame().brightness), (true, 100));
    panel.tap("enter");
    assert_eq!((panel.rig.frame().powered, panel.rig.frame().brightness), (false, 0));
}

/// Taps keys in a menu of every kind of item, checks that each that is entered is also left, and returns those.
fn items_entered(hardware: &str, keys: &str, taps: &[String]) -> BTreeSet<String> {
    let mut panel = Panel::new(hardware, keys);
    let odd = [
        ("Wide", Kind::Number(scale(i32::MIN, i32::MIN, i32::MAX))),
        ("Upside down", Kind::Slider { scale: Scale { step: -1, ..scale(7, 9, 2) }, ends: Default::default() }),
        ("None", Kind::Choice { options: Vec::new(), index: 5 }),
        ("Nothing", text("漢ß", 3, 0, None)),
        ("Empty", Kind::Menu),
    ];
    let id = panel.list("All", every_kind().into_iter().chain(odd));
    for tap in taps {
        panel.tap(tap);
        panel.rig.image();
    }
    let (mut open, mut entered) = (None, BTreeSet::new());
    for ItemEvent { item, kind } in panel.menus.remove(id) {
        match kind {
            MenuEvent::Enter => assert_eq!(open.replace(item), None),
            MenuEvent::Leave => assert_eq!(open.take(), Some(item)),
            _ => assert!(open.is_some()),
        }
        entered.extend(open.clone());
    }
    assert_eq!((open, panel.text().starts_with('b')), (None, true));
    entered
}

#[test]
fn any_keys_on_any_display_leave_each_item_that_they_enter() {
    let narrow = ["chip = 'pt6315-s'\ncolumns = 1", "chip = 'pt6314'\ncolumns = 3\nrows = 2"];
    let entered = RefCell::new(BTreeSet::new());
    for (seed, hardware) in (0..).zip([FOUR_ROWS, TWO_ROWS, ONE_ROW, DIGITS].into_iter().chain(narrow)) {
        for keys in [ALL_KEYS, ENCODER, TWO_KEYS, "up menu", "up left right"] {
            let names: Vec<&str> = keys.split(' ').collect();
            let tap = (select(names), weighted(0.125))
                .prop_map(|(name, holds)| if holds { format!("{name}!") } else { name.into() });
            for_any(vec(tap, 1..500), 2, seed, |taps| {
                entered.borrow_mut().extend(items_entered(hardware, keys, &taps))
            });
        }
    }
    assert_eq!(entered.borrow().len(), 12, "{entered:?}");
}

#[test]
fn a_held_key_repeats_only_where_it_went_down() {
    let mut panel = Panel::new(ONE_ROW, "up down left right enter");
    let hold = |panel: &mut Panel, name| {
        for action in [Action::Press, Action::Repeat, Action::Repeat, Action::Release] {
            panel.menus.key(name, action, panel.rig.model.now());
        }
        panel.text()
    };
    let questions = [(); 2].map(|()| panel.ask(&choose("")));
    assert_eq!(hold(&mut panel, "left"), "Restart");
    assert_eq!(questions.map(|id| panel.menus.outcome(id)), [Some(Outcome::Cancelled), None]);

    let id = panel.list("Player", [("More", Kind::Menu), ("More/Loud", every_kind()[0].1.clone())]);
    panel.menus.go_to(id, "root");
    assert_eq!(hold(&mut panel, "right"), "Loud           ☐");
    assert_eq!(hold(&mut panel, "down"), "Back");
}
