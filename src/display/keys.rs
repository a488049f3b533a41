//! Who hears of a key. That is settled when it goes down, and holds until it comes up.

use std::collections::BTreeMap;

use rustix::time::{ClockId, clock_gettime};
use tokio::sync::broadcast;

use super::{Display, State, wall_clock};
use crate::config::Key;
use crate::keys::Action;
use crate::panel::KeyPosition;
use crate::screen::ScreenId;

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
    /// To every listener, while this screen was in front.
    Listeners(ScreenId),
}

struct Down {
    key: Key,
    route: Route,
}

/// The keys that are down.
#[derive(Default)]
pub(super) struct KeysDown(BTreeMap<KeyPosition, Down>);

fn monotonic_usec() -> u64 {
    let time = clock_gettime(ClockId::Monotonic);
    time.tv_sec as u64 * 1_000_000 + time.tv_nsec as u64 / 1000
}

impl State {
    /// Notes what a key did, and returns what the listeners are to hear of it.
    fn route(&mut self, position: KeyPosition, action: Action) -> Option<KeyEvent> {
        let Down { key, route } = self.down.0.get(&position)?;
        let event = match *route {
            Route::Nowhere => None,
            Route::Listeners(screen) => {
                Some(KeyEvent { key: key.clone(), action, monotonic_usec: monotonic_usec(), screen })
            }
        };
        if action == Action::Release {
            self.down.0.remove(&position);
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

    /// Passes on what some keys have done at one moment.
    pub(super) fn report_keys(&self, actions: &[(KeyPosition, Action)]) {
        if actions.is_empty() {
            return;
        }
        let config = self.config();
        self.request(|state| {
            // Asked once for all, since two keys that go down together both find it asleep.
            let only_wakes = config.settings.care.wake_only && state.model.is_asleep(wall_clock);
            for &(position, action) in actions {
                if action == Action::Press
                    && let Some(key) = config.keys.iter().find(|key| key.position == position)
                {
                    let route =
                        if only_wakes { Route::Nowhere } else { Route::Listeners(state.model.stage().showing()) };
                    state.down.0.insert(position, Down { key: key.clone(), route });
                }
                if let Some(event) = state.route(position, action) {
                    self.keys.send(event).ok();
                }
            }
            // Still under the lock, so whoever hears of a press finds the key among those that are down.
            state.status.keys.pressed = state.pressed();
        });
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
