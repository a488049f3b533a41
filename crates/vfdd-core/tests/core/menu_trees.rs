//! What an owner does with its menus and questions, and their limits.

use std::time::Duration;

use vfdd_core::menu::*;
use vfdd_core::screen::{Owner, limits};

use crate::menu::{ALL_KEYS, ONE_ROW, Panel, TWO_ROWS};

fn owner(client: usize) -> Owner {
    Owner { via: "test", client: client.to_string() }
}

fn rules(max_length: usize, extra: &str) -> TextRules {
    TextRules {
        min_length: 0,
        max_length,
        mask: None,
        capitals: true,
        small_letters: false,
        digits: false,
        extra: extra.into(),
    }
}

#[test]
fn all_the_texts_of_an_item_count_towards_its_limit() {
    let scale = Scale { value: 0, min: 0, max: 1, step: 1 };
    let kinds = |bytes: usize| {
        let text = |length| "x".repeat(length);
        [
            Kind::Choice { options: vec![text(bytes - 26), text(10)], index: 0 },
            Kind::Slider { scale, ends: [text(bytes - 10), text(10)] },
            Kind::Text { value: text(bytes - 10), rules: rules(9, &text(10)) },
            Kind::Address { value: text(bytes), is_v6: false },
        ]
    };
    let fits = |kind| Tree::new("root", Item::new("label", kind)).is_ok();
    assert_eq!([7995, 7996].map(|bytes| kinds(bytes).map(fits)), [[true; 4], [false; 4]]);
}

#[test]
fn a_tree_has_a_limit_and_a_replaced_item_gives_its_room_back() {
    let mut tree = Tree::new("root", Item::new("", Kind::Menu)).unwrap();
    let item = |bytes| Item::new("x".repeat(bytes), Kind::Action);
    assert!(tree.is_bare());
    (0..16).for_each(|id| tree.add("root", &id.to_string(), item(8000)).unwrap());
    assert!(tree.add("root", "last", item(3073)).is_err());
    tree.add("root", "last", item(3072)).unwrap();
    assert!(tree.replace("last", item(3073)).is_err() && tree.replace("none", item(0)).is_err());
    tree.replace("0", item(7999)).unwrap();
    assert_eq!(tree.get("0").unwrap().text.len(), 7999);
}

#[test]
fn questions_have_limits_and_belong_to_their_owners() {
    let mut menus = Panel::new(TWO_ROWS, ALL_KEYS).menus;
    let mut ask = |client| menus.ask(owner(client), &Question::Confirm("?"), None).ok();
    let first = Vec::from_iter((0..9).filter_map(|_| ask(0)));
    assert_eq!(first.len(), limits::QUESTIONS_PER_CLIENT);
    assert_eq!((1..30).filter_map(&mut ask).count(), limits::QUESTIONS - first.len());
    assert_eq!(menus.owned_by(&owner(0)), first);
    menus.remove(first[0]);
    assert_eq!((menus.outcome(first[0]), menus.outcome(first[1])), (Some(Outcome::Cancelled), None));
    assert_eq!(menus.check_keys(), Ok(()));
    menus.configure(None, Duration::ZERO);
    assert_eq!((menus.check_keys().is_ok(), menus.outcome(first[1])), (false, Some(Outcome::Closed)));
}

#[test]
fn a_question_that_makes_no_sense_is_refused() {
    let mut panel = Panel::new(TWO_ROWS, ALL_KEYS);
    let number = |value, min, max, step, decimals| {
        Question::Number(NumberQuestion { title: "", scale: Scale { value, min, max, step }, decimals, is_live: false })
    };
    let choose = |items: &[&'static str], selected| Question::Choose { title: "", items: items.into(), selected };
    let most = vfdd_text::Decimal::MOST_PLACES;
    for (question, cause) in [
        (choose(&[], 0), "nothing to choose"),
        (choose(&["a", "b", "c"], 3), "no item 3; they count from 0 to 2"),
        (number(0, 1, 0, 1, 0), "is above the most"),
        (number(2, 0, 1, 1, 0), "the first number"),
        (number(0, 0, 1, 0, 0), "the step"),
        (number(0, 0, 1, 1, most + 1), "decimals"),
    ] {
        let error = panel.menus.ask(Owner::default(), &question, None).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    let id = panel.ask(&choose(&["a", "b", "c"], 2));
    panel.tap("enter");
    assert_eq!(panel.menus.outcome(id), Some(Outcome::Answer(2)));
    panel.ask(&number(1, 1, 1, 1, most));
}

#[test]
fn a_live_number_tells_each_step_once() {
    let mut panel = Panel::new(TWO_ROWS, ALL_KEYS);
    let scale = Scale { value: 5, min: 0, max: 9, step: 1 };
    let id = panel.ask(&Question::Number(NumberQuestion { title: "n", scale, decimals: 0, is_live: true }));
    panel.tap("up up down enter");
    assert_eq!([(); 2].map(|()| panel.menus.take_steps(id)), [vec![6, 7, 6], vec![]]);
    assert_eq!(panel.menus.outcome(id), Some(Outcome::Answer(6)));
}

#[test]
fn an_owner_may_open_an_item_over_a_question_and_remove_it_from_under_the_user() {
    let mut panel = Panel::new(TWO_ROWS, ALL_KEYS);
    let id = panel.list(
        "Top",
        [("sub", Kind::Menu), ("sub/inner", Kind::Action), ("other", Kind::Action), ("more", Kind::Action)],
    );
    panel.ask(&Question::Confirm("Sure?"));
    panel.menus.go_to(id, "sub");
    assert_eq!(panel.text(), "sub|>inner");
    panel.menus.remove_item(id, "more");
    assert_eq!(panel.text(), "sub|>inner");
    panel.menus.remove_item(id, "sub");
    assert_eq!(panel.text(), "Top|>other");
    assert!(panel.menus.tree_mut(id).unwrap().get("inner").is_none());
    panel.menus.remove(id);
    assert!(panel.text().starts_with("Sure?"));
}

#[test]
fn a_sign_and_each_figure_of_an_address_have_their_own_characters() {
    let entered = |kind, keys| {
        let mut panel = Panel::new(TWO_ROWS, ALL_KEYS);
        let id = panel.list("Top", [("item", kind)]);
        panel.menus.go_to(id, "item");
        panel.tap(keys).replace("item|", "")
    };
    let number = |min| Kind::Number(Scale { value: 7, min, max: 50_000, step: 1 });
    assert_eq!([-5, 0].map(|min| entered(number(min), "up right up")), ["-10007", "11007"]);
    let address = |value: &str, is_v6| Kind::Address { value: value.into(), is_v6 };
    assert_eq!(entered(address("10.0.0.1", false), "down right down down right right down"), "290.200.000.001");
    assert_eq!(entered(address("1::", true), "down right right right right down"), "F001:F000:0000:0");
    let text = Kind::Text { value: "AAAA".into(), rules: rules(2, "A!") };
    assert_eq!(entered(text, "down down right up right up"), "!C");
}

#[test]
fn on_one_row_a_long_question_leads_its_first_answer() {
    for (question, end) in
        [("Shut it down now", "now: No, not until later"), ("Shut it down now?", "now? No, not until later")]
    {
        let mut panel = Panel::new(ONE_ROW, ALL_KEYS);
        panel.ask(&Question::Choose { title: question, items: vec!["No, not until later"], selected: 0 });
        panel.text();
        let arbiter = panel.rig.model.arbiter();
        let text = arbiter.get(arbiter.showing()).unwrap().content().text();
        assert!(text.ends_with(end), "{text}");
    }
}
