//! What the demo shows. It is all in the background, so that whatever the user writes covers it.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::{Duration, Instant};

use vfdd_core::keys::Action;
use vfdd_core::screen::{Content, Priority, Result};
use vfdd_terminal::wall_clock;

use super::{menu, owner};
use crate::display::{Display, KeyEvent};

const STEP: Duration = Duration::from_millis(200);

/// What a display plays at, by what it is good for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Player,
    Greeter,
    Clock,
    Thermometer,
}

impl Role {
    fn of(display: &Display) -> Self {
        let config = display.config();
        match config.panel.rows.len() {
            2.. => Self::Player,
            _ if config.panel.has_dots() => Self::Greeter,
            _ if config.keys.is_empty() => Self::Thermometer,
            _ => Self::Clock,
        }
    }
}

fn draw(display: &Display, elapsed: Duration, content: &mut Content) -> Result<()> {
    let seconds = elapsed.as_secs();
    match Role::of(display) {
        Role::Player => {
            let rows = content.panel().rows.len();
            let track = match rows {
                ..4 => "♪ Antonín Dvořák: Symphony No. 9",
                _ => "♪ Symphony No. 9\nAntonín Dvořák\nII. Largo",
            };
            content.set_text(&format!("{track}\n▶ {}:{:02}", seconds / 60 % 10, seconds % 60))?;
            content.set_bar(rows - 1, 7, 0, elapsed.as_secs_f64() % 20.0 * 5.0)
        }
        Role::Greeter => {
            let greetings = match content.panel().columns() {
                ..14 => ["Grüße", "Привет", "21°C", "Győr"],
                _ => ["Grüße aus Köln", "Привет, мир!", "Καλημέρα 21°C", "Günaydın, Győr"],
            };
            content.set_text(greetings[seconds as usize / 3 % 4])
        }
        Role::Thermometer => content.set_text(if seconds % 8 < 4 { " HELLO" } else { "  21.5°C" }),
        Role::Clock => content.set_text(&wall_clock().strftime("%H.%M.%S").to_string()),
    }
}

/// Names the key on the display, and lets up and down set the brightness.
fn react(displays: &[Arc<Display>], event: &KeyEvent) {
    let name = event.key.name.as_str();
    for display in displays.iter().filter(|_| matches!(event.action, Action::Press | Action::Repeat)) {
        display.update(|model| {
            let brightness = u32::from(model.brightness());
            match name {
                "up" => model.set_brightness((brightness + 12).min(100)).ok(),
                "down" => model.set_brightness(brightness.saturating_sub(12).max(4)).ok(),
                _ => None,
            };
            if Role::of(display) == Role::Greeter || displays.len() == 1 {
                let mut screen = model.draft(owner());
                let text = if display.config().panel.has_dots() { format!("Key: {name}") } else { name.into() };
                screen.name = "key".into();
                model.notify(screen, Some(Duration::from_secs(1)), |content| content.set_text(&text)).ok();
            }
        });
    }
}

/// Draws the displays and reacts to their keys.
pub async fn animate(displays: &[Arc<Display>]) -> Infallible {
    let Some(keypad) = displays.iter().find(|display| !display.config().keys.is_empty()) else {
        return keep_drawing(displays).await;
    };
    tokio::select! {
        never = keep_drawing(displays) => never,
        never = follow_keys(keypad, displays) => never,
        never = menu::serve(keypad, displays) => never,
    }
}

async fn follow_keys(keypad: &Display, displays: &[Arc<Display>]) -> Infallible {
    let mut keys = keypad.keys();
    loop {
        let event = keys.next().await;
        react(displays, &event);
    }
}

async fn keep_drawing(displays: &[Arc<Display>]) -> Infallible {
    let open = |display: &Arc<Display>| {
        display.update(|model| {
            let mut screen = model.draft(owner());
            screen.priority = Priority::Background;
            model.open(screen, |_| Ok(()))
        })
    };
    let screens: Vec<_> = displays.iter().filter_map(|display| Some((display, open(display).ok()?))).collect();
    let (start, mut steps) = (Instant::now(), tokio::time::interval(STEP));
    loop {
        steps.tick().await;
        for (display, id) in &screens {
            display.update(|model| model.edit(*id, |content| draw(display, start.elapsed(), content))).ok();
        }
    }
}

/// Closes or opens the contacts of the simulated keys with this name.
pub fn set_key(displays: &[Arc<Display>], name: &str, down: bool) {
    for display in displays {
        if let Some(key) = display.config().keys.iter().find(|key| key.name == name) {
            display.simulate_key(key.source, down);
        }
    }
}
