//! Who hears of a key. That is settled when it goes down, and holds until it comes up.

use std::collections::BTreeMap;

use rustix::time::{ClockId, clock_gettime};
use tokio::sync::broadcast;
use vfdd_config::{Key, KeySource};
use vfdd_core::keys::Action;
use vfdd_core::screen::ScreenId;
use vfdd_terminal::wall_clock;

use super::{Display, State};

/// Something that a key did.
#[derive(Clone, Debug)]
pub struct KeyEvent {
    /// The key, as the config had it when it went down.
    pub key: Key,
    /// What it did.
    pub action: Action,
    /// When, in microseconds of `CLOCK_MONOTONIC`.
    pub monotonic_usec: u64,
    /// The screen that was in front when the key went down.
    pub screen: ScreenId,
}

/// Where a key's press has gone, and so where the rest of it goes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Route {
    /// It only woke the display.
    Nowhere,
    /// To the menus alone.
    Menus,
    /// To every listener, while this screen was in front.
    Listeners(ScreenId),
}

struct Down {
    key: Key,
    route: Route,
}

/// The keys that are down.
#[derive(Default)]
pub(super) struct KeysDown(BTreeMap<KeySource, Down>);

fn monotonic_usec() -> u64 {
    let time = clock_gettime(ClockId::Monotonic);
    time.tv_sec as u64 * 1_000_000 + time.tv_nsec as u64 / 1000
}

impl State {
    /// Notes what a key did, and returns what the listeners are to hear of it.
    fn route(&mut self, source: KeySource, action: Action) -> Option<KeyEvent> {
        let Down { key, route } = self.down.0.get(&source)?;
        let event = match *route {
            Route::Nowhere => None,
            Route::Menus => {
                self.menus.key(&key.name, action, self.model.now());
                None
            }
            // A menu has opened since the press, or opens by this hold. The release still follows, or the key would stick.
            Route::Listeners(_) if action != Action::Release && self.menus.claims(&key.name, action) => None,
            Route::Listeners(screen) => {
                Some(KeyEvent { key: key.clone(), action, monotonic_usec: monotonic_usec(), screen })
            }
        };
        if action == Action::Release {
            self.down.0.remove(&source);
        }
        self.model.note_key();
        event
    }

    fn pressed(&self) -> Vec<String> {
        let heard = self.down.0.values().filter(|down| down.route != Route::Nowhere);
        heard.map(|down| down.key.name.clone()).collect()
    }
}

impl Display {
    /// The key events from now on.
    pub fn keys(&self) -> KeyEvents {
        KeyEvents(self.keys.subscribe())
    }

    /// Tells the listeners that every key is up, since they will hear no more. Returns whether any was down.
    pub fn release_keys(&self) -> bool {
        self.with_state(|state| {
            let heard = state.down.0.iter().filter(|(_, down)| matches!(down.route, Route::Listeners(_)));
            let releases: Vec<_> = heard.map(|(source, _)| (*source, Action::Release)).collect();
            self.pass_on_keys(state, &releases);
            !releases.is_empty()
        })
    }

    /// Passes on what some keys have done at one moment.
    pub(super) fn report_keys(&self, actions: &[(KeySource, Action)]) {
        if !actions.is_empty() {
            self.request(|state| self.pass_on_keys(state, actions));
        }
    }

    /// The same, under the lock. So whoever hears of a press finds the key among those that are down.
    pub(super) fn pass_on_keys(&self, state: &mut State, actions: &[(KeySource, Action)]) {
        let config = self.config();
        // Asked once for all, since two keys that go down together both find it asleep.
        let only_wakes = config.settings.care.wake_only && state.model.is_asleep(wall_clock);
        for &(source, action) in actions {
            if action == Action::Press
                && let Some(key) = config.keys.iter().find(|key| key.source == source)
            {
                let route = if only_wakes {
                    Route::Nowhere
                } else if state.menus.takes(&key.name) {
                    Route::Menus
                } else {
                    Route::Listeners(state.model.arbiter().showing())
                };
                state.down.0.insert(source, Down { key: key.clone(), route });
            }
            if let Some(event) = state.route(source, action) {
                self.keys.send(event).ok();
            }
        }
        state.status.keys.pressed = state.pressed();
    }
}

/// One listener's queue of key events.
pub struct KeyEvents(broadcast::Receiver<KeyEvent>);

impl KeyEvents {
    /// The next event that has not been lost. It is safe to cancel.
    pub async fn next(&mut self) -> KeyEvent {
        loop {
            match self.0.recv().await {
                Ok(event) => return event,
                Err(broadcast::error::RecvError::Lagged(_)) => {}
                Err(broadcast::error::RecvError::Closed) => std::future::pending().await,
            }
        }
    }
}
