//! Telling Home Assistant of the displays, with a config for each entity. Every version takes that form.

use std::str::FromStr;

use serde_json::{Value, json};
use vfdd_core::keys::Action;

use super::state::{Publication, State};
use super::topics::{Kiosk, setter};

/// Starts the object id of each of our entities. Another device may go by the same node id.
const OURS: &str = "vfdd_";

/// The topic under which Home Assistant listens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Prefix(String);

impl Default for Prefix {
    fn default() -> Self {
        Self("homeassistant".into())
    }
}

impl FromStr for Prefix {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let prefix = text.trim_end_matches('/');
        let is_plain = |c: char| c.is_alphanumeric() || "/-_. ".contains(c);
        if prefix.is_empty() || prefix.len() > 256 || !prefix.chars().all(is_plain) {
            return Err("give a topic with no wildcard, like homeassistant");
        }
        Ok(Self(prefix.into()))
    }
}

/// A name in the few characters that the ids in a config's topic may have.
fn id(name: &str) -> String {
    let spell = |byte: u8| match byte {
        b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' | b'-' | b'_' => char::from(byte).to_string(),
        _ => format!("_{byte:02X}"),
    };
    name.bytes().map(spell).collect()
}

struct Entity {
    platform: &'static str,
    /// Tells it from the display's others.
    key: String,
    config: Value,
}

impl Prefix {
    /// Where Home Assistant says that it has started.
    pub fn birth_topic(&self) -> String {
        format!("{}/status", self.0)
    }

    /// The kiosk has a level of its own, so that a broker can confine it.
    pub fn config_filter(&self, kiosk: &Kiosk) -> String {
        format!("{}/+/{}/+/config", self.0, id(&kiosk.to_string()))
    }

    pub fn has_config_at(&self, topic: &str) -> bool {
        self.object_at(topic).is_some()
    }

    /// Whether a topic that fits that filter is another device's.
    pub fn is_foreign(&self, topic: &str) -> bool {
        self.object_at(topic).is_some_and(|object| !object.starts_with(OURS))
    }

    fn object_at<'a>(&self, topic: &'a str) -> Option<&'a str> {
        topic.strip_prefix(&self.0)?.strip_suffix("/config")?.rsplit('/').next()
    }

    pub fn configs(&self, kiosk: &Kiosk, display: &State) -> Vec<Publication> {
        let topics = kiosk.display(&display.name);
        let mut configs = Vec::new();
        for Entity { platform, key, mut config } in entities(kiosk, display) {
            // Buttons that the kernel drives work without the chip.
            let needed = if platform == "event" { vec![kiosk.status()] } else { vec![kiosk.status(), topics.status()] };
            config["availability"] = needed.iter().map(|topic| json!({ "topic": topic })).collect();
            config["availability_mode"] = "all".into();
            config["unique_id"] = format!("{}/{key}", topics.root()).into();
            config["origin"] = json!({ "name": "vfdd", "sw_version": env!("CARGO_PKG_VERSION") });
            config["device"] = json!({
                "identifiers": [topics.root()],
                "name": format!("{kiosk} {}", display.name),
                "model": display.chip.to_uppercase(),
            });
            let (node, object) = (id(&kiosk.to_string()), format!("{OURS}{}-{key}", display.name));
            configs.push((format!("{}/{platform}/{node}/{object}/config", self.0), config.to_string()));
        }
        configs
    }
}

fn entities(kiosk: &Kiosk, display: &State) -> Vec<Entity> {
    let topics = kiosk.display(&display.name);
    let setting =
        |name: &str, topic: String| json!({ "name": name, "command_topic": setter(&topic), "state_topic": topic });
    let mut light = setting("Light", topics.light());
    light["schema"] = "json".into();
    // This implies `supported_color_modes`, which 2024.3 takes only beside a key that later versions have dropped.
    light["brightness"] = true.into();
    light["brightness_scale"] = 100.into();
    light["flash"] = false.into();
    light["transition"] = false.into();
    let notify = json!({ "name": "Notification", "command_topic": topics.notify() });
    let mut entities = vec![
        Entity { platform: "text", key: "text".into(), config: setting("Text", topics.text()) },
        Entity { platform: "light", key: "light".into(), config: light },
        Entity { platform: "notify", key: "notify".into(), config: notify },
    ];
    for number in 0..display.rows {
        let config = setting(&format!("Row {number}"), topics.row(number));
        entities.push(Entity { platform: "text", key: format!("row-{number}"), config });
    }
    if display.has_keys {
        let config =
            json!({ "name": "Keys", "state_topic": topics.key(), "event_types": Action::ALL.map(Action::name) });
        entities.push(Entity { platform: "event", key: "key".into(), config });
    }
    for name in display.settings.icons.keys() {
        let config = setting(&format!("Icon {name}"), topics.icon(name));
        entities.push(Entity { platform: "switch", key: format!("icon-{}", id(name)), config });
    }
    entities
}
