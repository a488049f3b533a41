//! The value of every property. Reading and announcing both use this, so neither can miss one.

use std::collections::BTreeMap;

use zbus::Variant;

use super::objects::{Interface, own_interfaces, published};
use crate::api::{ScreenEntry, to_glass};
use crate::config::{DisplayConfig, Source};
use crate::display::{Display, Status, wall_clock};
use crate::glass::Lights;
use crate::panel::Output;
use crate::screen::{Align, Content, Frame, Kind, Model, Overflow, Priority, Screen, ScreenId};
use crate::sim::Bench;

pub type Properties = BTreeMap<&'static str, Variant<'static>>;
/// By interface name.
pub type Interfaces = BTreeMap<&'static str, Properties>;
/// By object path.
pub type Objects = BTreeMap<String, Interfaces>;

macro_rules! properties {
    ($($name:literal: $value:expr),* $(,)?) => { Properties::from([$(($name, Variant::from($value))),*]) };
}

pub fn daemon(source: &Source) -> Properties {
    properties! {
        "Version": env!("CARGO_PKG_VERSION"),
        "ConfigFile": source.path.to_string_lossy().into_owned(),
        "ConfigTime": source.modified_usec,
    }
}

/// All that a screen's properties follow from. It is far cheaper to copy and compare than they are.
#[derive(PartialEq)]
pub struct Look {
    content: Content,
    priority: Priority,
    visible: bool,
}

/// The screens of a display that are objects, or `only` one of them.
pub fn looks(display: &Display, only: Option<ScreenId>) -> BTreeMap<ScreenId, Look> {
    display.read(|model, _| {
        let look = |(id, screen): (ScreenId, &Screen)| {
            (
                id,
                Look {
                    content: screen.content().clone(),
                    priority: screen.priority,
                    visible: id == model.stage().showing(),
                },
            )
        };
        published(model).filter(|(id, _)| only.is_none_or(|only| only == *id)).map(look).collect()
    })
}

/// The object of a screen. That of the base screen is the display's, with all its other interfaces.
pub fn object(display: &Display, id: ScreenId, look: &Look) -> Interfaces {
    let mut interfaces = if id == ScreenId::BASE { whole_display(display) } else { Interfaces::new() };
    interfaces.insert(Interface::Screen.name(), screen(id, look));
    interfaces
}

/// The interfaces of a display's own object, less that of its base screen.
fn whole_display(display: &Display) -> Interfaces {
    let (frame, status, mut own) =
        display.read(|model, status| (model.frame(wall_clock), status.clone(), model_properties(display, model)));
    own.extend(glass(display, &frame, &status));
    let mut interfaces =
        Interfaces::from([(Interface::Display.name(), own), (Interface::Menu.name(), Properties::new())]);
    if own_interfaces(display, ScreenId::BASE).contains(&Interface::Keypad) {
        interfaces.insert(Interface::Keypad.name(), keypad(&display.config(), &status));
    }
    if let Some(chip) = &display.simulator {
        interfaces.insert(Interface::Simulator.name(), simulator(&display.config(), &mut chip.bench(), &frame));
    }
    interfaces
}

fn ports(config: &DisplayConfig, levels: u8) -> Vec<(&'static str, bool)> {
    config.chip.ports.names().iter().enumerate().map(|(bit, name)| (*name, levels >> bit & 1 != 0)).collect()
}

fn model_properties(display: &Display, model: &Model) -> Properties {
    let entry = |(id, screen): (ScreenId, &Screen)| -> ScreenEntry {
        let (kind, priority) = match screen.kind {
            Kind::Base => ("base", ""),
            Kind::Client => ("screen", screen.priority.name()),
            Kind::Menu => ("menu", screen.priority.name()),
            Kind::Notification => ("notification", screen.priority.name()),
        };
        (
            id.0,
            kind.into(),
            screen.owner.to_string(),
            screen.name.clone(),
            priority.into(),
            id == model.stage().showing(),
        )
    };
    properties! {
        "Brightness": u32::from(model.brightness()),
        "Power": model.power(),
        "Asleep": model.is_asleep(wall_clock),
        "Ports": ports(&display.config(), model.ports),
        "Screens": model.stage().screens().map(entry).collect::<Vec<_>>(),
        "Reason": model.stage().reason(),
    }
}

fn glass(display: &Display, frame: &Frame, status: &Status) -> Properties {
    let config = display.config();
    let lights = status.image.as_ref().map_or_else(Lights::default, |image| image.lights());
    properties! {
        "Name": config.name.clone(),
        "Chip": config.chip.name,
        "Columns": config.panel.columns() as u32,
        "Rows": config.panel.rows.len() as u32,
        "Icons": config.panel.icons.keys().cloned().collect::<Vec<_>>(),
        "Spinners": config.panel.icons.iter().filter(|(_, icon)| icon.spins).map(|(name, _)| name.clone()).collect::<Vec<_>>(),
        "Fields": config.panel.fields.keys().cloned().collect::<Vec<_>>(),
        "Lines": frame.lines(),
        "Glass": to_glass(&config.viewer().picture(&lights)),
        "FrontEnds": status.front_ends.iter().map(|(name, fault)| (name.clone(), fault.clone().unwrap_or_default())).collect::<Vec<_>>(),
        "Online": status.image.is_some(),
        "Fault": status.fault.as_ref().map(|fault| crate::text::printable(&display.explain(fault))).unwrap_or_default(),
    }
}

fn word<T: PartialEq>(names: &[(&'static str, T)], value: T) -> &'static str {
    names.iter().find(|(_, known)| *known == value).map_or("", |(name, _)| name)
}

fn screen(id: ScreenId, Look { content, priority, visible }: &Look) -> Properties {
    let style = content.style;
    properties! {
        // A D-Bus string cannot hold the NUL that a config or state file can.
        "Text": content.text().replace('\0', ""),
        "LitIcons": content.icons().map(String::from).collect::<Vec<_>>(),
        "Priority": if id == ScreenId::BASE { "" } else { priority.name() },
        "Visible": *visible,
        "Align": word(&Align::NAMES, style.align),
        "Scroll": word(&Overflow::NAMES, style.motion.overflow),
        "ScrollStepMs": style.motion.step.as_millis() as u32,
        "ScrollPauseMs": style.motion.pause.as_millis() as u32,
    }
}

fn keypad(config: &DisplayConfig, status: &Status) -> Properties {
    properties! {
        "Keys": config.keys.iter().map(|key| key.name.clone()).collect::<Vec<_>>(),
        "Positions": config.keys.iter().map(|key| key.source.to_string()).collect::<Vec<_>>(),
        "Pressed": status.keys.pressed.clone(),
        "Switches": (0..config.chip.switches).map(|bit| status.keys.switches >> bit & 1 != 0).collect::<Vec<_>>(),
        "KeyFault": status.keys.fault.map(|fault| fault.to_string()).unwrap_or_default(),
    }
}

fn simulator(config: &DisplayConfig, bench: &mut Bench, sent: &Frame) -> Properties {
    let (lights, viewer) = (bench.lights(), config.viewer());
    let picture = viewer.picture(&lights);
    let outputs = (0..lights.outputs.len())
        .flat_map(|grid| viewer.outputs(grid, &lights).iter().map(move |index| Output::Grid { grid, index }));
    properties! {
        "Lines": viewer.read(&picture, sent),
        "Glass": to_glass(&picture),
        "Outputs": outputs.map(|output| output.to_string()).collect::<Vec<_>>(),
        "Level": u32::from(lights.level),
        "Ports": ports(config, lights.ports),
        "Powered": bench.is_powered(),
        "Violations": bench.violations().to_vec(),
    }
}
