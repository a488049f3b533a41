//! The keys that the kernel drives. It debounces them, and the display's thread times their repeats.

use std::collections::BTreeMap;
use std::time::Instant;

use vfdd_config::{InputEvent, KeySource};
use vfdd_core::keys::{Action, Held};

use super::Display;

/// Those that are down.
#[derive(Default)]
pub(super) struct Buttons(BTreeMap<InputEvent, Held>);

impl Buttons {
    pub(super) fn due(&self) -> Option<Instant> {
        self.0.values().filter_map(Held::due).min()
    }
}

impl Display {
    /// Takes the state of one of the events that the config names.
    pub fn set_button(&self, event: InputEvent, down: bool) {
        let config = self.config();
        self.request(|state| {
            let was_down = state.buttons.0.contains_key(&event);
            if down && !was_down && !state.stopping {
                let held = match event {
                    InputEvent::Button(_) => Held::since(Instant::now(), &config.key_timing),
                    InputEvent::Step { .. } => Held::default(),
                };
                state.buttons.0.insert(event, held);
                self.pass_on_keys(state, &[(KeySource::Input(event), Action::Press)]);
            } else if !down && was_down {
                state.buttons.0.remove(&event);
                self.pass_on_keys(state, &[(KeySource::Input(event), Action::Release)]);
            }
        });
    }

    /// Closes or opens a key's contact, on a simulated display.
    pub fn simulate_key(&self, source: KeySource, down: bool) {
        let Some(simulator) = &self.simulator else { return };
        match source {
            KeySource::Input(event) => self.set_button(event, down),
            KeySource::Matrix(position) => {
                let mut bench = simulator.bench();
                bench.catch_up();
                bench.set_key(position.source, position.input, down);
            }
        }
    }

    /// Passes on the repeats and holds that are due.
    pub(super) fn repeat_buttons(&self, now: Instant) {
        let config = self.config();
        self.request(|state| {
            let mut actions = Vec::new();
            for (event, held) in &mut state.buttons.0 {
                actions.extend(held.advance(now, &config.key_timing).map(|action| (KeySource::Input(*event), action)));
            }
            self.pass_on_keys(state, &actions);
        });
    }

    /// Releases each button that is down and that `is_lost`.
    pub(super) fn release_buttons(&self, is_lost: impl Fn(&InputEvent) -> bool) {
        let lost: Vec<InputEvent> = self.lock().buttons.0.keys().copied().filter(is_lost).collect();
        for event in lost {
            self.set_button(event, false);
        }
    }
}
