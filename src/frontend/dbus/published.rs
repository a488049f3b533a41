//! What the bus has been told of one display, and the signals that bring that up to date.

use std::collections::BTreeMap;

use serde::Serialize;
use vfdd_client::protocol::ROOT;
use vfdd_core::screen::ScreenId;
use zbus::{Message, ObjectPath};

use super::objects::{self, Interface};
use super::properties::{self, DisplaySnapshot, Interfaces, Properties, ScreenSnapshot};
use crate::display::Display;

struct Object {
    path: String,
    interfaces: Interfaces,
    /// What its `Screen` interface was made from.
    look: Option<ScreenSnapshot>,
}

/// Reads are answered from this, once it is up to date, so a client never holds a value whose change it will not hear of.
#[derive(Default)]
pub struct PublishedState {
    objects: BTreeMap<ScreenId, Object>,
    /// What the display's other interfaces were made from.
    snapshot: Option<DisplaySnapshot>,
}

impl PublishedState {
    pub fn interfaces(&self, id: ScreenId) -> Option<&Interfaces> {
        self.objects.get(&id).map(|object| &object.interfaces)
    }

    /// Each object by its path.
    pub fn objects(&self) -> impl Iterator<Item = (&str, &Interfaces)> {
        self.objects.values().map(|object| (object.path.as_str(), &object.interfaces))
    }

    /// Takes in one object as it is now, or all, and returns the signals for what has changed.
    pub fn update(&mut self, display: &Display, only: Option<ScreenId>) -> zbus::Result<Vec<Message>> {
        let has_base = only.is_none_or(|only| only == ScreenId::BASE);
        // Drawn as well, so that whatever time changes from here on is a step, which is announced in its turn.
        let (screen_snapshots, mut snapshot) = display.read_rendered(|model, status, rendered| {
            (
                properties::screen_snapshots(model, only),
                has_base.then(|| DisplaySnapshot::of(display.config(), model, status, rendered)),
            )
        });
        let exists = |id| screen_snapshots.binary_search_by_key(&id, |(id, _)| *id).is_ok();
        let mut signals = self.remove(|id| only.is_none_or(|only| only == id) && !exists(id))?;
        for (id, look) in screen_snapshots {
            let new = || Object { path: objects::path(display, id), interfaces: Interfaces::new(), look: None };
            let object = self.objects.entry(id).or_insert_with(new);
            let mut changes = Interfaces::new();
            if let Some(snapshot) = snapshot.take_if(|_| id == ScreenId::BASE) {
                let old = self.snapshot.as_ref().filter(|old| old.has_config_of(&snapshot));
                changes = snapshot.changes(old, display);
                if old.is_none() {
                    signals
                        .extend(object.remove(|name| name != Interface::Screen.name() && !changes.contains_key(name))?);
                }
                self.snapshot = Some(snapshot);
            }
            if object.look.as_ref() != Some(&look) {
                changes.insert(Interface::Screen.name(), look.changes(object.look.as_ref(), id));
                object.look = Some(look);
            }
            object.merge(changes, &mut signals)?;
        }
        Ok(signals)
    }

    /// Removes the objects that are gone, and returns the signals for that.
    pub fn remove(&mut self, is_gone: impl Fn(ScreenId) -> bool) -> zbus::Result<Vec<Message>> {
        let mut signals = Vec::new();
        for (_, object) in self.objects.iter_mut().filter(|(id, _)| is_gone(**id)) {
            signals.extend(object.remove(|_| true)?);
        }
        self.objects.retain(|id, _| !is_gone(*id));
        Ok(signals)
    }
}

impl Object {
    fn remove(&mut self, is_gone: impl Fn(&str) -> bool) -> zbus::Result<Option<Message>> {
        let gone: Vec<&str> = self.interfaces.keys().copied().filter(|name| is_gone(name)).collect();
        self.interfaces.retain(|name, _| !gone.contains(name));
        (!gone.is_empty()).then(|| self.manager_signal("InterfacesRemoved", gone)).transpose()
    }

    /// Takes properties that may have changed. An interface that is new comes with all of them.
    fn merge(&mut self, changes: Interfaces, signals: &mut Vec<Message>) -> zbus::Result<()> {
        let mut added = Interfaces::new();
        for (name, mut properties) in changes {
            let Some(published) = self.interfaces.get_mut(name) else {
                added.insert(name, properties);
                continue;
            };
            properties.retain(|property, value| published.get(property) != Some(value));
            if !properties.is_empty() {
                signals.push(properties_changed(&self.path, name, &properties)?);
                published.extend(properties);
            }
        }
        if !added.is_empty() {
            signals.push(self.manager_signal("InterfacesAdded", &added)?);
            self.interfaces.extend(added);
        }
        Ok(())
    }

    fn manager_signal(&self, member: &str, what: impl Serialize + zbus::Type) -> zbus::Result<Message> {
        Message::signal(ROOT, Interface::ObjectManager.name(), member)
            .build(&(ObjectPath::try_from(self.path.as_str())?, what))
    }
}

pub fn properties_changed(path: &str, interface: &str, changed: &Properties) -> zbus::Result<Message> {
    let signal = Message::signal(path, Interface::Properties.name(), "PropertiesChanged");
    signal.build(&(interface, changed, Vec::<&str>::new()))
}
