//! The keys that clients have said that they act on, so that others can leave those alone.

use std::collections::{BTreeMap, BTreeSet};

use vfdd_core::screen::{Error, Result, limits};

/// Keys that one client claims on a display.
const MAX_KEYS: usize = 256;

/// By client and then by display, whose name lets a claim outlast a reload.
#[derive(Default)]
pub struct KeyClaims(BTreeMap<String, BTreeMap<String, BTreeSet<String>>>);

impl KeyClaims {
    /// Replaces what a client has claimed on a display.
    pub fn set(&mut self, client: &str, display: &str, keys: &[&str]) -> Result<()> {
        Error::check_limit("keys", keys.len(), MAX_KEYS)?;
        keys.iter().try_for_each(|key| Error::check_limit("bytes of name", key.len(), limits::NAME_BYTES))?;
        let keys = keys.iter().map(|key| key.to_lowercase()).collect();
        self.0.entry(client.into()).or_default().insert(display.into(), keys);
        Ok(())
    }

    pub fn forget(&mut self, client: &str) {
        self.0.remove(client);
    }

    /// The keys of a display that other clients than this one have claimed.
    pub fn of_others(&self, client: &str, display: &str) -> Vec<&str> {
        let others = self.0.iter().filter(|(other, _)| *other != client);
        let keys: BTreeSet<&String> = others.filter_map(|(_, displays)| displays.get(display)).flatten().collect();
        keys.into_iter().map(String::as_str).collect()
    }
}
