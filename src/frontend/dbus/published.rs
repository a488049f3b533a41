//! What the bus has been told of one display, and the signals that bring that up to date.

use std::collections::BTreeMap;

use serde::Serialize;
use vfdd_client::protocol::ROOT;
use vfdd_core::screen::ScreenId;
use zbus::{Message, ObjectPath};

use super::objects::{self, Interface};
use super::properties::{Interfaces, ObjectSnapshot, Properties};
use crate::display::Display;

/// The properties of a display's object that `StateChanged` tells of. Scrolling and turns change none of them.
const STATE: [(Interface, &str); 6] = [
    (Interface::Display, "Online"),
    (Interface::Display, "Power"),
    (Interface::Display, "Asleep"),
    (Interface::Display, "Brightness"),
    (Interface::Screen, "Text"),
    (Interface::Screen, "LitIcons"),
];

/// Which of a display's objects to bring up to date. The base screen is the display's own object.
#[derive(Clone, Copy)]
pub enum Scope {
    AllScreens,
    Screen(ScreenId),
}

impl Scope {
    fn includes(self, id: ScreenId) -> bool {
        match self {
            Self::AllScreens => true,
            Self::Screen(only) => id == only,
        }
    }
}

/// Reads are answered from this, once it is up to date, so a client never holds a value whose change it will not hear of.
#[derive(Default)]
pub struct PublishedState {
    objects: BTreeMap<ScreenId, PublishedObject>,
}

impl PublishedState {
    pub fn interfaces(&self, id: ScreenId) -> Option<&Interfaces> {
        self.objects.get(&id).map(|object| &object.interfaces)
    }

    /// Each object by its path.
    pub fn objects(&self) -> impl Iterator<Item = (&str, &Interfaces)> {
        self.objects.values().map(|object| (object.path.as_str(), &object.interfaces))
    }

    /// Takes in the objects as they are now, and returns the signals for what has changed.
    pub fn update(&mut self, display: &Display, scope: Scope) -> zbus::Result<Vec<Message>> {
        let snapshots = ObjectSnapshot::of_screens(display, |id| scope.includes(id));
        let mut signals = Vec::new();
        let is_closed = |id: &ScreenId| scope.includes(*id) && !snapshots.contains_key(id);
        let closed: Vec<ScreenId> = self.objects.keys().copied().filter(is_closed).collect();
        for mut object in closed.iter().filter_map(|id| self.objects.remove(id)) {
            signals.extend(object.keep_only(&[])?);
        }
        for (id, snapshot) in snapshots {
            let object = self.objects.entry(id).or_insert_with(|| PublishedObject::new(objects::path(display, id)));
            signals.extend(object.keep_only(&objects::own_interfaces(display, id))?);
            signals.extend(object.update(snapshot, display)?);
        }
        Ok(signals)
    }

    /// The signals for a display that is gone.
    pub fn remove_all(self) -> zbus::Result<Vec<Message>> {
        self.objects.into_values().filter_map(|mut object| object.keep_only(&[]).transpose()).collect()
    }
}

struct PublishedObject {
    path: String,
    interfaces: Interfaces,
    /// What those were made from.
    snapshot: Option<ObjectSnapshot>,
}

impl PublishedObject {
    fn new(path: String) -> Self {
        Self { path, interfaces: Interfaces::new(), snapshot: None }
    }

    /// Removes its other interfaces, and returns the signal for that if there were any.
    fn keep_only(&mut self, kept: &[Interface]) -> zbus::Result<Option<Message>> {
        let is_kept = |name: &str| kept.iter().any(|interface| interface.name() == name);
        let gone: Vec<&str> = self.interfaces.keys().copied().filter(|name| !is_kept(name)).collect();
        if gone.is_empty() {
            return Ok(None);
        }
        self.interfaces.retain(|name, _| is_kept(name));
        self.manager_signal("InterfacesRemoved", gone).map(Some)
    }

    fn update(&mut self, snapshot: ObjectSnapshot, display: &Display) -> zbus::Result<Vec<Message>> {
        let candidates = snapshot.changes_since(self.snapshot.as_ref(), display);
        let is_new_state = snapshot.is_of_display() && self.changes_state(&candidates);
        self.snapshot = Some(snapshot);
        let (known, added): (Interfaces, Interfaces) =
            candidates.into_iter().partition(|(name, _)| self.interfaces.contains_key(name));
        let mut signals = Vec::new();
        for (interface, properties) in known {
            signals.extend(self.change_properties(interface, properties)?);
        }
        if !added.is_empty() {
            signals.push(self.manager_signal("InterfacesAdded", &added)?);
            self.interfaces.extend(added);
        }
        if is_new_state {
            signals.push(Message::signal(self.path.as_str(), Interface::Display.name(), "StateChanged").build(&())?);
        }
        Ok(signals)
    }

    fn changes_state(&self, candidates: &Interfaces) -> bool {
        STATE.iter().any(|(interface, name)| {
            let [old, new] = [&self.interfaces, candidates].map(|all| all.get(interface.name())?.get(name));
            new.is_some() && new != old
        })
    }

    /// Stores these properties, and returns the signal for those that differ, if any do.
    fn change_properties(&mut self, interface: &'static str, mut new: Properties) -> zbus::Result<Option<Message>> {
        let published = self.interfaces.entry(interface).or_default();
        new.retain(|name, value| published.get(name) != Some(value));
        if new.is_empty() {
            return Ok(None);
        }
        let signal = properties_changed(&self.path, interface, &new)?;
        published.extend(new);
        Ok(Some(signal))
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
