//! The properties of `io.vfdd1.Screen`.

use vfdd_core::screen::{Align, Content, Model, Overflow, Priority, Screen, ScreenId};

use super::{Properties, Value};

/// All that they follow from.
pub struct ScreenSnapshot {
    content: Content,
    /// The base screen has none.
    priority: Option<Priority>,
    visible: bool,
}

impl ScreenSnapshot {
    pub fn of(id: ScreenId, screen: &Screen, model: &Model) -> Self {
        Self {
            content: screen.content().clone(),
            priority: (id != ScreenId::BASE).then_some(screen.priority),
            visible: id == model.arbiter().showing(),
        }
    }

    /// The properties that may differ from those of `old`, or without it all.
    pub fn changes_since(&self, old: Option<&Self>) -> Properties {
        let mut changes = Properties::new();
        if old.is_none_or(|old| old.content != self.content) {
            // A D-Bus string cannot hold the NUL that a config or state file can.
            changes.extend(properties! { "Text": self.content.text().replace('\0', "") });
        }
        if old.is_none_or(|old| !old.differs_only_in_text(self)) {
            let style = self.content.style;
            changes.extend(properties! {
                "LitIcons": self.content.icons().map(String::from).collect::<Vec<_>>(),
                "Priority": self.priority.map_or("", Priority::name),
                "Visible": self.visible,
                "Align": name_of(&Align::NAMES, style.align),
                "Scroll": name_of(&Overflow::NAMES, style.motion.overflow),
                "ScrollStepMs": style.motion.step.as_millis() as u32,
                "ScrollPauseMs": style.motion.pause.as_millis() as u32,
            });
        }
        changes
    }

    fn differs_only_in_text(&self, other: &Self) -> bool {
        self.content.style == other.content.style
            && self.content.icons().eq(other.content.icons())
            && self.priority == other.priority
            && self.visible == other.visible
    }
}

fn name_of<T: PartialEq>(names: &[(&'static str, T)], value: T) -> &'static str {
    names.iter().find(|(_, known)| *known == value).map_or("", |(name, _)| name)
}
