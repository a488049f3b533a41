//! Telling the bus what has changed, by comparing the objects with what it was last told.

use std::collections::BTreeMap;

use zbus::{Message, ObjectPath};

use super::objects::Interface;
use super::properties::{Interfaces, Objects};
use crate::api::ROOT;

/// The signals that take a listener from `old` to `new`.
pub fn signals(old: &Objects, new: &Objects) -> zbus::Result<Vec<Message>> {
    let (nothing, mut signals) = (Interfaces::new(), Vec::new());
    let manager = |member| Message::signal(ROOT, Interface::ObjectManager.name(), member);
    for (path, before) in old {
        let after = new.get(path).unwrap_or(&nothing);
        let removed: Vec<&str> = before.keys().copied().filter(|name| !after.contains_key(name)).collect();
        if !removed.is_empty() {
            signals.push(manager("InterfacesRemoved").build(&(ObjectPath::try_from(path.as_str())?, removed))?);
        }
    }
    for (path, after) in new {
        let before = old.get(path).unwrap_or(&nothing);
        let added: BTreeMap<_, _> = after.iter().filter(|(name, _)| !before.contains_key(*name)).collect();
        if !added.is_empty() {
            signals.push(manager("InterfacesAdded").build(&(ObjectPath::try_from(path.as_str())?, added))?);
        }
        for (interface, was, is) in after.iter().filter_map(|(name, is)| Some((name, before.get(name)?, is))) {
            let changed: BTreeMap<_, _> = is.iter().filter(|(name, value)| was.get(*name) != Some(value)).collect();
            if !changed.is_empty() {
                let signal = Message::signal(path.as_str(), Interface::Properties.name(), "PropertiesChanged");
                signals.push(signal.build(&(interface, changed, Vec::<&str>::new()))?);
            }
        }
    }
    Ok(signals)
}
