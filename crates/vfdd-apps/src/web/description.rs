//! A display as the API gives it.

use std::collections::HashMap;

use serde_json::{Value, json};
use vfdd_client::{Client, Display, DisplayDetails};

/// The process of each screen's owner, so that the bus is asked only once for it.
#[derive(Default)]
pub struct Processes(HashMap<String, Option<String>>);

impl Processes {
    /// Looks up the owners that are new, and forgets those that have gone.
    pub async fn update(&mut self, client: &Client, displays: &[(Display, DisplayDetails)]) {
        let mut before = std::mem::take(&mut self.0);
        let owners =
            Vec::from_iter(displays.iter().flat_map(|(_, details)| &details.screens).map(|screen| &screen.owner));
        for owner in owners {
            if !self.0.contains_key(owner) {
                let process = match before.remove(owner) {
                    Some(known) => known,
                    None => client.process_of(owner).await,
                };
                self.0.insert(owner.clone(), process);
            }
        }
    }
}

pub fn describe(display: &Display, details: &DisplayDetails, processes: &Processes) -> Value {
    let info = &display.info;
    let screens = details.screens.iter().map(|screen| {
        json!({
            "id": screen.id,
            "kind": screen.kind,
            "name": screen.name,
            "owner": screen.owner,
            "process": processes.0.get(&screen.owner),
            "priority": screen.priority,
            "visible": screen.is_in_front,
        })
    });
    json!({
        "name": display.name,
        "chip": info.chip,
        "columns": info.columns,
        "rows": info.rows,
        "simulated": display.simulator.is_some(),
        "online": info.is_online,
        "fault": details.fault,
        "power": info.power,
        "asleep": info.is_asleep,
        "brightness": info.brightness,
        "lines": details.lines,
        "text": info.text,
        "icons": info.icons,
        "lit_icons": info.lit_icons,
        "fields": details.fields,
        "keys": details.keys,
        "pressed": details.pressed_keys,
        "screens": Value::from_iter(screens),
        "reason": details.reason,
    })
}
