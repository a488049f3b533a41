//! The broker's record of the retained commands that a display has had.
//!
//! Without it, each start of the bridge would apply them again, over whatever has been written since.

use ring::digest::{SHA256, digest};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::daemon::BridgedDisplay;
use super::session::Session;
use super::state::Publication;
use super::topics::DisplayTopics;

/// Stands for one message. It has 48 bits, which any reader of JSON takes exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Digest(u64);

impl Digest {
    pub fn of(topic: &str, payload: &[u8]) -> Self {
        let whole = digest(&SHA256, &[topic.as_bytes(), b"\0", payload].concat());
        Self(whole.as_ref().iter().take(6).fold(0, |number, byte| number << 8 | u64::from(*byte)))
    }
}

#[derive(Serialize, Deserialize)]
struct Record {
    /// The run of the daemon that has had them.
    daemon: String,
    commands: Vec<Digest>,
}

/// There is none for a display that has had no such command.
pub fn publication(display: &BridgedDisplay, topics: &DisplayTopics, commands: Vec<Digest>) -> Option<Publication> {
    let record = Record { daemon: display.display.daemon_id(), commands };
    Some((topics.applied(), serde_json::to_string(&record).ok().filter(|_| !record.commands.is_empty())?))
}

/// What an earlier run of the bridge has recorded, unless the display has lost its settings since.
pub fn recorded(display: &BridgedDisplay, topics: &DisplayTopics, session: &Session) -> Vec<Digest> {
    let Ok(record) = serde_json::from_str::<Record>(session.retained_at(&topics.applied())) else { return Vec::new() };
    let is_as_it_was = |(topic, now): &Publication| {
        let before = session.retained_at(topic);
        // The light's `state` also changes as the display sleeps and wakes.
        let brightness = |json| serde_json::from_str::<Value>(json).ok().map(|light| light["brightness"].clone());
        if *topic == topics.light() { brightness(before) == brightness(now) } else { before == now }
    };
    let has_kept_settings = record.daemon == display.display.daemon_id()
        || display.state.settings_publications(topics).iter().all(is_as_it_was);
    if has_kept_settings { record.commands } else { Vec::new() }
}
