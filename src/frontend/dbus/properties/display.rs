//! The properties of the interfaces that only a display has: `Display`, `Keypad` and `Simulator`.

use std::sync::Arc;

use vfd_drivers::image::{Image, Lights};
use vfd_sim::Bench;
use vfdd_board::Fault;
use vfdd_client::protocol::{ScreenEntry, kind};
use vfdd_config::DisplayConfig;
use vfdd_core::panel::Output;
use vfdd_core::picture::to_wire;
use vfdd_core::screen::{Frame, Kind, Model, Owner, Priority, Reason, Screen, ScreenId};
use vfdd_terminal::wall_clock;

use super::{Interface, Interfaces, Properties, Value};
use crate::display::{Display, FrontEnds, KeyStatus, RenderedFrame, Status};

/// All that a display's own properties follow from, in the parts that change together.
pub struct DisplaySnapshot {
    config: Arc<DisplayConfig>,
    condition: Condition,
    rendered: Arc<RenderedFrame>,
}

#[derive(PartialEq)]
struct Condition {
    brightness: u8,
    power: bool,
    asleep: bool,
    ports: u8,
    screens: Vec<Listing>,
    showing: ScreenId,
    reason: Reason,
    online: bool,
    fault: Option<Fault>,
    keys: KeyStatus,
    front_ends: FrontEnds,
}

impl DisplaySnapshot {
    pub fn of(config: Arc<DisplayConfig>, model: &Model, status: &Status, rendered: Arc<RenderedFrame>) -> Self {
        Self { config, condition: Condition::of(model, status), rendered }
    }

    /// What the chip holds, while it can be reached.
    fn image(&self) -> Option<&Image> {
        self.condition.online.then_some(&self.rendered.image)
    }

    /// The properties that may differ from those of `old`, or without it all.
    pub fn changes_since(&self, old: Option<&Self>, display: &Display) -> Interfaces {
        // A reload may change any of them.
        let old = old.filter(|old| Arc::ptr_eq(&old.config, &self.config));
        let Self { config, condition, rendered } = self;
        let frame = &rendered.frame;
        let (mut interfaces, mut own) = (Interfaces::new(), Properties::new());
        if old.is_none() {
            own = description(config);
            interfaces.insert(Interface::Menu.name(), Properties::new());
        }
        if old.is_none_or(|old| old.condition != *condition) {
            own.extend(condition.properties(display, config));
            if !config.keys.is_empty() {
                interfaces.insert(Interface::Keypad.name(), keypad(config, &condition.keys));
            }
        }
        if old.is_none_or(|old| old.rendered.frame.rows != frame.rows) {
            own.insert("Lines", Value::Lines(frame.lines()));
        }
        if old.is_none_or(|old| old.image() != self.image()) {
            let lights = self.image().map_or_else(Lights::default, Image::lights);
            own.insert("Glass", Value::Picture(to_wire(&config.viewer().picture(&lights))));
        }
        if let Some(chip) = &display.simulator {
            interfaces.insert(Interface::Simulator.name(), simulator(config, &mut chip.bench(), frame));
        }
        interfaces.insert(Interface::Display.name(), own);
        interfaces
    }
}

fn ports(config: &DisplayConfig, levels: u8) -> Vec<(&'static str, bool)> {
    config.chip.ports.names().iter().enumerate().map(|(bit, name)| (*name, levels >> bit & 1 != 0)).collect()
}

/// What `Screens` says of one screen.
#[derive(PartialEq)]
struct Listing {
    id: ScreenId,
    kind: Kind,
    owner: Owner,
    name: String,
    priority: Priority,
}

impl Listing {
    fn of((id, screen): (ScreenId, &Screen)) -> Self {
        Self {
            id,
            kind: screen.kind,
            owner: screen.owner.clone(),
            name: screen.name.clone(),
            priority: screen.priority,
        }
    }

    fn entry(&self, showing: ScreenId) -> ScreenEntry {
        let (kind, priority) = match self.kind {
            Kind::Base => (kind::BASE, ""),
            Kind::Client => (kind::SCREEN, self.priority.name()),
            Kind::Menu => (kind::MENU, self.priority.name()),
            Kind::Notification => (kind::NOTIFICATION, self.priority.name()),
        };
        ScreenEntry {
            id: self.id.0,
            kind: kind.into(),
            owner: self.owner.to_string(),
            name: self.name.clone(),
            priority: priority.into(),
            is_in_front: self.id == showing,
        }
    }
}

impl Condition {
    fn of(model: &Model, status: &Status) -> Self {
        let arbiter = model.arbiter();
        Self {
            brightness: model.brightness(),
            power: model.power(),
            asleep: model.is_asleep(wall_clock),
            ports: model.ports,
            screens: arbiter.screens().map(Listing::of).collect(),
            showing: arbiter.showing(),
            reason: arbiter.reason(),
            online: status.is_online,
            fault: status.fault.clone(),
            keys: status.keys.clone(),
            front_ends: status.front_ends.clone(),
        }
    }

    fn properties(&self, display: &Display, config: &DisplayConfig) -> Properties {
        let front_ends = self.front_ends.iter().map(|(name, fault)| (name.clone(), fault.clone().unwrap_or_default()));
        properties! {
            "Brightness": u32::from(self.brightness),
            "Power": self.power,
            "Asleep": self.asleep,
            "Ports": ports(config, self.ports),
            "Screens": self.screens.iter().map(|screen| screen.entry(self.showing)).collect::<Vec<_>>(),
            "Reason": self.reason.to_string(),
            "FrontEnds": front_ends.collect::<Vec<_>>(),
            "Online": self.online,
            "Fault": self.fault.as_ref().map(|fault| vfdd_text::printable(&display.explain(fault))).unwrap_or_default(),
        }
    }
}

fn description(config: &DisplayConfig) -> Properties {
    let spinners = config.panel.icons.iter().filter(|(_, icon)| icon.spins);
    properties! {
        "Name": config.name.clone(),
        "Chip": config.chip.name,
        "Columns": config.panel.columns() as u32,
        "Rows": config.panel.rows.len() as u32,
        "Icons": config.panel.icons.keys().cloned().collect::<Vec<_>>(),
        "Spinners": spinners.map(|(name, _)| name.clone()).collect::<Vec<_>>(),
        "Fields": config.panel.fields.keys().cloned().collect::<Vec<_>>(),
    }
}

fn keypad(config: &DisplayConfig, status: &KeyStatus) -> Properties {
    properties! {
        "Keys": config.keys.iter().map(|key| key.name.clone()).collect::<Vec<_>>(),
        "Positions": config.keys.iter().map(|key| key.source.to_string()).collect::<Vec<_>>(),
        "Pressed": status.pressed.clone(),
        "Switches": (0..config.chip.switches).map(|bit| status.switches >> bit & 1 != 0).collect::<Vec<_>>(),
        "KeyFault": status.fault.map(|fault| fault.to_string()).unwrap_or_default(),
    }
}

fn simulator(config: &DisplayConfig, bench: &mut Bench, sent: &Frame) -> Properties {
    let (lights, viewer) = (bench.lights(), config.viewer());
    let picture = viewer.picture(&lights);
    let outputs = (0..lights.outputs.len())
        .flat_map(|grid| viewer.outputs(grid, &lights).iter().map(move |index| Output::Grid { grid, index }));
    properties! {
        "Lines": viewer.read(&picture, sent),
        "Glass": to_wire(&picture),
        "Outputs": outputs.map(|output| output.to_string()).collect::<Vec<_>>(),
        "Level": u32::from(lights.level),
        "Ports": ports(config, lights.ports),
        "Powered": bench.is_powered(),
        "Violations": bench.violations().to_vec(),
    }
}
