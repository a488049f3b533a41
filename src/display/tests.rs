//! Where keys go, on a display whose thread is not running.

use futures_util::FutureExt;
use vfdd_core::keys::Action::{self, Press, Release, Repeat};
use vfdd_core::menu::{Outcome, Question};
use vfdd_core::screen::{Owner, Priority};
use vfdd_testkit::{SPI, display};

use super::*;

fn keypad(keys: &str) -> Arc<Display> {
    Display::new(display(&format!("{SPI}\nchip = 'pt6315-s'\ncolumns = 8\n{keys}")), None)
}

fn act(display: &Display, name: &str, action: Action) {
    let key = display.config().keys.iter().find(|key| key.name == name).unwrap().clone();
    display.report_keys(&[(key.source, action)]);
}

fn heard(events: &mut KeyEvents) -> Vec<KeyEvent> {
    std::iter::from_fn(|| events.next().now_or_never()).collect()
}

#[test]
fn a_release_goes_where_its_press_went() {
    let display = keypad("keys = { KS1K1 = 'a', KS2K1 = 'b' }");
    let mut events = display.keys();
    let open = |priority| {
        display.update(|model| {
            let mut screen = model.draft(Owner::default());
            screen.priority = priority;
            model.open(screen, |_| Ok(())).unwrap()
        })
    };
    let first = open(Priority::Info);
    act(&display, "a", Press);
    let second = open(Priority::Alert);
    for (name, action) in [("b", Press), ("a", Repeat), ("a", Release), ("a", Press)] {
        act(&display, name, action);
    }
    let screens: Vec<ScreenId> = heard(&mut events).iter().map(|event| event.screen).collect();
    assert_eq!(screens, [first, second, first, first, second]);
}

#[test]
fn an_open_menu_takes_its_keys_and_no_others_and_no_key_sticks() {
    let display = keypad("keys = { KS1K1 = 'Down', KS2K1 = 'enter', KS3K1 = 'play', KS4K1 = 'escape' }");
    let mut events = display.keys();
    let mut told = |actions: &[(&str, Action)]| -> Vec<String> {
        actions.iter().for_each(|(name, action)| act(&display, name, *action));
        heard(&mut events).iter().map(|event| format!("{} {}", event.action.name(), event.key.name)).collect()
    };
    assert_eq!(told(&[("Down", Press)]), ["press Down"]);
    let question = Question::Choose { title: "", items: vec!["0", "1", "2", "3"], selected: 0 };
    let id = display.update_menus(|menus| menus.ask(Owner::default(), &question, None)).unwrap();
    assert_eq!(told(&[("Down", Repeat), ("Down", Release), ("play", Press)]), ["release Down", "press play"]);
    assert_eq!(told(&[("Down", Press), ("Down", Repeat), ("enter", Press), ("enter", Repeat)]), [""; 0]);
    assert_eq!(display.read_menus(|menus| menus.outcome(id)), Some(Outcome::Answer(2)));
    assert_eq!(told(&[("Down", Repeat), ("Down", Release), ("enter", Release), ("escape", Press)]), ["press escape"]);
}
