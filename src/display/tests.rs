//! Where keys go, on a display whose thread is not running.

use futures_util::FutureExt;

use super::*;
use crate::internals::{SPI, display};
use crate::keys::Action::{self, Press, Release, Repeat};
use crate::screen::{Owner, Priority};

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
