//! Which objects there are and which interfaces they have. Both follow from the models.

use std::sync::Arc;

use vfdd_client::protocol::{DISPLAYS, ROOT, via};
use vfdd_core::screen::{Kind, Model, Screen, ScreenId};

use crate::display::Display;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Interface {
    Peer,
    Introspectable,
    Properties,
    ObjectManager,
    Daemon,
    Display,
    Screen,
    Keypad,
    Menu,
    Simulator,
}

impl Interface {
    pub fn name(self) -> &'static str {
        match self {
            Self::Peer => "org.freedesktop.DBus.Peer",
            Self::Introspectable => "org.freedesktop.DBus.Introspectable",
            Self::Properties => "org.freedesktop.DBus.Properties",
            Self::ObjectManager => "org.freedesktop.DBus.ObjectManager",
            Self::Daemon => "io.vfdd1.Daemon",
            Self::Display => "io.vfdd1.Display",
            Self::Screen => "io.vfdd1.Screen",
            Self::Keypad => "io.vfdd1.Keypad",
            Self::Menu => "io.vfdd1.Menu",
            Self::Simulator => "io.vfdd1.Simulator",
        }
    }

    /// Its `<interface>` element.
    pub fn xml(self) -> &'static str {
        let file = match self {
            Self::Daemon => include_str!("../../../dbus/io.vfdd1.Daemon.xml"),
            Self::Display => include_str!("../../../dbus/io.vfdd1.Display.xml"),
            Self::Screen => include_str!("../../../dbus/io.vfdd1.Screen.xml"),
            Self::Keypad => include_str!("../../../dbus/io.vfdd1.Keypad.xml"),
            Self::Menu => include_str!("../../../dbus/io.vfdd1.Menu.xml"),
            Self::Simulator => include_str!("../../../dbus/io.vfdd1.Simulator.xml"),
            _ => include_str!("standard.xml"),
        };
        let element = file.find(&format!("  <interface name=\"{}\"", self.name())).map_or("", |start| &file[start..]);
        element.split_inclusive("</interface>\n").next().unwrap_or_default()
    }
}

pub enum Object {
    /// A path that only leads to others.
    Branch,
    Root,
    /// A display if the screen is the base screen, and else one of its created screens.
    Screen(Arc<Display>, ScreenId),
}

pub fn path(display: &Display, screen: ScreenId) -> String {
    match screen {
        ScreenId::BASE => format!("{DISPLAYS}/{}", display.config().name),
        ScreenId(id) => format!("{DISPLAYS}/{}/screens/{id}", display.config().name),
    }
}

pub fn is_published(screen: &Screen) -> bool {
    screen.kind == Kind::Base || screen.kind == Kind::Client && screen.owner.via == via::DBUS
}

/// The screens of a display that are objects.
pub fn published(model: &Model) -> impl Iterator<Item = (ScreenId, &Screen)> {
    model.arbiter().screens().filter(|(_, screen)| is_published(screen))
}

/// The interfaces of a display or a created screen, less the standard ones.
pub fn own_interfaces(display: &Display, screen: ScreenId) -> Vec<Interface> {
    let base = screen == ScreenId::BASE;
    let all = [
        (Interface::Display, base),
        // Before `Screen`, whose `Key` is never sent from a display. pydbus takes the first signal of a name.
        (Interface::Keypad, base && !display.config().keys.is_empty()),
        (Interface::Screen, true),
        (Interface::Menu, base),
        (Interface::Simulator, base && display.simulator.is_some()),
    ];
    all.into_iter().filter(|(_, present)| *present).map(|(interface, _)| interface).collect()
}

impl Object {
    pub fn find(path: &str, displays: &[Arc<Display>]) -> Option<Self> {
        match path {
            ROOT => return Some(Self::Root),
            "/" | "/io" | DISPLAYS => return Some(Self::Branch),
            _ => {}
        }
        let mut parts = path.strip_prefix(DISPLAYS)?.strip_prefix('/')?.split('/');
        let name = parts.next()?;
        let display = displays.iter().find(|display| display.config().name == name)?;
        match (parts.next(), parts.next(), parts.next()) {
            (None, ..) => Some(Self::Screen(display.clone(), ScreenId::BASE)),
            (Some("screens"), None, _) => Some(Self::Branch),
            (Some("screens"), Some(id), None) if !id.starts_with('0') => {
                let id = ScreenId(id.parse().ok()?);
                let exists = display.read(|model, _| model.arbiter().get(id).is_ok_and(is_published));
                exists.then(|| Self::Screen(display.clone(), id))
            }
            _ => None,
        }
    }

    pub fn interfaces(&self) -> Vec<Interface> {
        let own = match self {
            Self::Branch => Vec::new(),
            Self::Root => vec![Interface::ObjectManager, Interface::Daemon],
            Self::Screen(display, screen) => own_interfaces(display, *screen),
        };
        [vec![Interface::Peer, Interface::Introspectable, Interface::Properties], own].concat()
    }

    /// The introspection data of this object, which is at `at`.
    pub fn introspect(&self, at: &str, displays: &[Arc<Display>]) -> String {
        let mut paths = vec![DISPLAYS.to_string()];
        for display in displays {
            display.read(|model, _| paths.extend(published(model).map(|(id, _)| path(display, id))));
        }
        let prefix = format!("{}/", at.trim_end_matches('/'));
        let mut children: Vec<&str> =
            paths.iter().filter_map(|path| path.strip_prefix(&prefix)?.split('/').next()).collect();
        children.dedup();
        let interfaces = self.interfaces().into_iter().map(|interface| interface.xml().to_string());
        let children = children.into_iter().map(|child| format!("  <node name=\"{child}\"/>\n"));
        format!("<node>\n{}</node>\n", interfaces.chain(children).collect::<String>())
    }
}
