//! The demo's menu, on the display that has the keys.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use vfdd_core::menu::{Check, Destination, Item, ItemEvent, Kind, MenuEvent, Scale, TextRules, Tree, Value};
use vfdd_core::screen::Result;

use super::owner;
use crate::display::Display;

const ROOT: &str = "Demo";

fn tree() -> Result<Tree> {
    let rules = TextRules {
        min_length: 1,
        max_length: 8,
        mask: None,
        capitals: true,
        small_letters: false,
        digits: true,
        extra: String::new(),
    };
    let light = Kind::Slider { scale: Scale { value: 100, min: 10, max: 100, step: 10 }, ends: Default::default() };
    let mut tree = Tree::new(ROOT, Item::new(ROOT, Kind::Menu))?;
    for (label, kind, next) in [
        ("Light", light, None),
        ("Power", Kind::Checkbox { state: Check::On, allows_gray: false }, None),
        ("Greet", Kind::Text { value: "YOU".into(), rules }, Some(Destination::Quit)),
        ("Noise", Kind::Action, Some(Destination::Quit)),
    ] {
        tree.add(ROOT, label, Item { next, ..Item::new(label, kind) })?;
    }
    Ok(tree)
}

/// Each kind of event comes from one item alone.
fn carry_out(ItemEvent { kind, .. }: &ItemEvent, display: &Display) -> Result<()> {
    match kind {
        MenuEvent::Raise(level) | MenuEvent::Lower(level) => {
            display.update(|model| model.set_brightness(level.unsigned_abs()))?;
        }
        MenuEvent::Update(Value::Check(state)) => display.update(|model| model.set_power(*state == Check::On)),
        MenuEvent::Update(Value::Text(name)) => display.update(|model| {
            let greeting = format!("Hi {name}");
            model.notify(model.draft(owner()), Some(Duration::from_secs(3)), |content| content.set_text(&greeting))
        })?,
        MenuEvent::Select => {
            if let Some(simulator) = &display.simulator {
                simulator.bench().noise();
            }
        }
        _ => {}
    }
    Ok(())
}

/// Lists the menu on `keypad`, and does to all `displays` what is chosen there.
pub async fn serve(keypad: &Display, displays: &[Arc<Display>]) -> Infallible {
    let Ok(tree) = tree() else { return std::future::pending().await };
    let mut news = keypad.menu_events();
    let id = keypad.update_menus(|menus| menus.list(owner(), tree));
    loop {
        news.changed().await.ok();
        for event in keypad.read_menus(|menus| menus.take_events(id)) {
            for display in displays {
                carry_out(&event, display).ok();
            }
        }
    }
}
