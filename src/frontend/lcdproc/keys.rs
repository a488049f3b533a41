//! Which client has asked for which key. Names match in either case.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use vfdd_client::protocol::via;
use vfdd_core::keys::Action;
use vfdd_core::screen::Turn;

use super::limits;
use crate::display::{Display, KeyEvent};

#[derive(Clone)]
pub struct Reservation {
    /// As the client spelled it.
    pub name: String,
    pub exclusive: bool,
}

/// By client, then by the key's name in lower case.
type Table = BTreeMap<String, BTreeMap<String, Reservation>>;

/// The key reservations of all of a display's clients.
#[derive(Clone, Default)]
pub struct Reservations(Arc<Mutex<Table>>);

impl Reservations {
    fn table(&self) -> MutexGuard<'_, Table> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Returns whether the key could be reserved.
    pub(super) fn reserve(&self, client: &str, name: &str, exclusive: bool) -> bool {
        let (mut table, key) = (self.table(), name.to_lowercase());
        let conflict = table.values().filter_map(|keys| keys.get(&key)).any(|held| held.exclusive || exclusive);
        let own = table.entry(client.into()).or_default();
        let granted =
            !conflict && name.len() <= limits::NAME_BYTES && (own.len() < limits::KEYS || own.contains_key(&key));
        if granted {
            own.insert(key, Reservation { name: name.into(), exclusive });
        }
        granted
    }

    pub(super) fn release(&self, client: &str, name: &str) {
        if let Some(keys) = self.table().get_mut(client) {
            keys.remove(&name.to_lowercase());
        }
    }

    pub(super) fn release_all(&self, client: &str) {
        self.table().remove(client);
    }

    pub(super) fn held(&self, client: &str, name: &str) -> Option<Reservation> {
        self.table().get(client)?.get(&name.to_lowercase()).cloned()
    }

    /// While a client's screen is in front, `Left`, `Right` and `Enter` steer the turns unless someone gets them.
    pub(super) fn use_unclaimed(&self, display: &Display, event: KeyEvent) {
        let key = event.key.name.to_lowercase();
        let front = display.read(|model, _| model.arbiter().get(event.screen).map(|screen| screen.owner.clone()));
        let Some(front) = front.ok().filter(|owner| owner.via == via::LCDPROC && event.action == Action::Press) else {
            return;
        };
        if self
            .table()
            .iter()
            .any(|(client, keys)| keys.get(&key).is_some_and(|held| held.exclusive || *client == front.client))
        {
            return;
        }
        display.update(|model| match key.as_str() {
            "left" => model.arbiter_mut().pass_turn(Turn::Previous),
            "right" => model.arbiter_mut().pass_turn(Turn::Next),
            "enter" => model.arbiter_mut().toggle_hold(),
            _ => {}
        });
    }
}
