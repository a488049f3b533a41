//! The value of every property. Reading and announcing both use this, so neither can miss one.

/// Makes [`Properties`] of pairs such as `"Name": value`.
macro_rules! properties {
    ($($name:literal: $value:expr),* $(,)?) => { Properties::from([$(($name, Value::Any($value.into()))),*]) };
}

mod display;
mod screen;

use std::collections::BTreeMap;

use display::DisplaySnapshot;
use screen::ScreenSnapshot;
use serde::{Serialize, Serializer};
use vfdd_config::Source;
use vfdd_core::picture::WirePicture;
use vfdd_core::screen::ScreenId;
use zbus::{Signature, Variant, as_variant};

use super::objects::{Interface, published};
use crate::display::Display;

/// A variant on the bus. The two that change with each frame keep their own types, which cost far less to make.
#[derive(Clone, PartialEq)]
pub enum Value {
    Any(Variant<'static>),
    Lines(Vec<String>),
    Picture(WirePicture),
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Any(variant) => variant.serialize(serializer),
            Self::Lines(lines) => as_variant::serialize(lines, serializer),
            Self::Picture(picture) => as_variant::serialize(picture, serializer),
        }
    }
}

impl zbus::Type for Value {
    const SIGNATURE: &'static Signature = &Signature::Variant;
}

pub type Properties = BTreeMap<&'static str, Value>;
/// By interface name.
pub type Interfaces = BTreeMap<&'static str, Properties>;

pub fn daemon(source: &Source) -> Properties {
    properties! {
        "Version": env!("CARGO_PKG_VERSION"),
        "ConfigFile": source.path.to_string_lossy().into_owned(),
        "ConfigTime": source.modified_usec,
    }
}

/// All that an object's properties follow from. It is far cheaper to copy and compare than they are.
pub struct ObjectSnapshot {
    screen: ScreenSnapshot,
    /// Only the base screen's object is also the display.
    display: Option<DisplaySnapshot>,
}

impl ObjectSnapshot {
    /// The wanted screens of a display that are objects, all as of one moment.
    pub fn of_screens(display: &Display, is_wanted: impl Fn(ScreenId) -> bool) -> BTreeMap<ScreenId, Self> {
        // Rendered as well, so that whatever time changes from here on is announced in its turn.
        display.read_rendered(|model, status, rendered| {
            let mut snapshots = BTreeMap::new();
            for (id, screen) in published(model).filter(|(id, _)| is_wanted(*id)) {
                let screen = ScreenSnapshot::of(id, screen, model);
                let is_base = id == ScreenId::BASE;
                let display = is_base.then(|| DisplaySnapshot::of(display.config(), model, status, rendered.clone()));
                snapshots.insert(id, Self { screen, display });
            }
            snapshots
        })
    }

    pub fn is_of_display(&self) -> bool {
        self.display.is_some()
    }

    /// The properties that may differ from those of `old`, or without it all. A new interface has all of its own.
    pub fn changes_since(&self, old: Option<&Self>, display: &Display) -> Interfaces {
        let mut changes = match &self.display {
            Some(snapshot) => snapshot.changes_since(old.and_then(|old| old.display.as_ref()), display),
            None => Interfaces::new(),
        };
        changes.insert(Interface::Screen.name(), self.screen.changes_since(old.map(|old| &old.screen)));
        changes
    }
}
