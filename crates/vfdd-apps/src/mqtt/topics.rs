//! The bridge's topics, and the names that go into them.

use std::fmt;
use std::str::FromStr;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

/// Stands for every kiosk or every display.
const ALL: &str = "all";

const MAX_ID_BYTES: usize = 128;

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_');

/// The name of a display or an icon as one level of a topic.
pub fn level(name: &str) -> String {
    // Or a display of that name could not be told from all of them.
    if name == ALL { "%61ll".into() } else { utf8_percent_encode(name, ESCAPED).to_string() }
}

fn name(level: &str) -> String {
    percent_decode_str(level).decode_utf8_lossy().into_owned()
}

/// What a command is about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Subject {
    Text,
    /// By its number from 0.
    Row(u32),
    Light,
    Icon(String),
    Notify,
    NotifyJson,
}

impl Subject {
    /// Whether it happens, and is not a state that lasts.
    pub fn is_event(&self) -> bool {
        matches!(self, Self::Notify | Self::NotifyJson)
    }

    /// Whether a command about the one undoes a command about the other, if only in part.
    pub fn overlaps(&self, other: &Self) -> bool {
        self == other || matches!((self, other), (Self::Text, Self::Row(_)) | (Self::Row(_), Self::Text))
    }
}

/// Whom a command is for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Address {
    /// Whether it names this kiosk, and not the fleet.
    pub names_kiosk: bool,
    /// `None` for all of them.
    pub display: Option<String>,
    pub subject: Subject,
}

impl Address {
    pub fn includes(&self, display: &str) -> bool {
        self.display.as_ref().is_none_or(|name| name == display)
    }

    /// How closely it picks out a display. The kiosk counts for more than the display's name, and that for more than a
    /// row.
    pub fn precision(&self) -> (bool, bool, bool) {
        (self.names_kiosk, self.display.is_some(), matches!(self.subject, Subject::Row(_)))
    }

    /// Whether it means one display of this kiosk, so that what that lacks is a mistake.
    pub fn is_exact(&self) -> bool {
        self.names_kiosk && self.display.is_some()
    }
}

/// The id of this machine among the fleet. It is always one level of a topic, with no wildcard.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Kiosk(String);

impl FromStr for Kiosk {
    type Err = String;

    fn from_str(id: &str) -> Result<Self, String> {
        let is_allowed = |c: char| c.is_alphanumeric() || "-_.".contains(c);
        if id.is_empty() || id.len() > MAX_ID_BYTES || !id.chars().all(is_allowed) {
            return Err(format!("an id goes into topics; use up to {MAX_ID_BYTES} letters, digits, `-`, `_` and `.`"));
        }
        if id == ALL {
            return Err(format!("the id `{ALL}` stands for every kiosk"));
        }
        Ok(Self(id.into()))
    }
}

impl fmt::Display for Kiosk {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Kiosk {
    pub fn by_host_name() -> Result<Self, String> {
        let machine = rustix::system::uname();
        let host = machine.nodename().to_string_lossy();
        host.parse().map_err(|why| format!("the host name will not do, since {why}; give an --id"))
    }

    /// Where it says whether it is connected.
    pub fn status(&self) -> String {
        format!("vfdd/{self}/status")
    }

    pub fn display(&self, name: &str) -> DisplayTopics {
        DisplayTopics(format!("vfdd/{self}/{}", level(name)))
    }

    /// The filters for text, rows, light and icons, first the fleet's and then its own.
    pub fn setting_filters(&self) -> Vec<String> {
        let filters = |id| ["text", "row/+", "light", "icon/+"].map(|setting| format!("vfdd/{id}/+/{setting}/set"));
        [ALL, &self.0].map(filters).concat()
    }

    /// Every topic that commands one state of a display, such as `vfdd/pi/front/text`.
    pub fn setters_of(&self, state_topic: &str) -> Vec<String> {
        let [_, _, display, setting] = state_topic.splitn(4, '/').collect::<Vec<_>>()[..] else { return Vec::new() };
        [ALL, &self.0].map(|id| [ALL, display].map(|display| format!("vfdd/{id}/{display}/{setting}/set"))).concat()
    }

    pub fn notify_filters(&self) -> Vec<String> {
        [ALL, &self.0].map(|id| ["notify", "notify/json"].map(|event| format!("vfdd/{id}/+/{event}"))).concat()
    }

    /// The filters for what the broker retains of its displays.
    pub fn state_filters(&self) -> [String; 6] {
        ["status", "text", "row/+", "light", "icon/+", "applied"].map(|state| format!("vfdd/{self}/+/{state}"))
    }

    /// Whom a topic addresses, if it is a command that this kiosk should hear.
    pub fn address(&self, topic: &str) -> Option<Address> {
        let levels: Vec<&str> = topic.split('/').collect();
        let ["vfdd", id, display, ref rest @ ..] = levels[..] else { return None };
        let subject = match rest {
            ["text", "set"] => Subject::Text,
            ["row", number, "set"] => Subject::Row(number.parse().ok()?),
            ["light", "set"] => Subject::Light,
            ["icon", icon, "set"] => Subject::Icon(name(icon)),
            ["notify"] => Subject::Notify,
            ["notify", "json"] => Subject::NotifyJson,
            _ => return None,
        };
        let display = (display != ALL).then(|| name(display));
        (id == self.0 || id == ALL).then_some(Address { names_kiosk: id != ALL, display, subject })
    }
}

/// The topics of one display. The command for a state is at [`setter`].
pub struct DisplayTopics(String);

impl DisplayTopics {
    /// What they all start with, which no other display of the fleet has.
    pub fn root(&self) -> &str {
        &self.0
    }

    pub fn status(&self) -> String {
        format!("{}/status", self.0)
    }

    pub fn text(&self) -> String {
        format!("{}/text", self.0)
    }

    pub fn row(&self, number: usize) -> String {
        format!("{}/row/{number}", self.0)
    }

    pub fn applied(&self) -> String {
        format!("{}/applied", self.0)
    }

    pub fn light(&self) -> String {
        format!("{}/light", self.0)
    }

    pub fn icon(&self, name: &str) -> String {
        format!("{}/icon/{}", self.0, level(name))
    }

    pub fn notify(&self) -> String {
        format!("{}/notify", self.0)
    }

    pub fn key(&self) -> String {
        format!("{}/key", self.0)
    }
}

pub fn setter(state_topic: &str) -> String {
    format!("{state_topic}/set")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_id_is_one_plain_level() {
        for id in ["", "all", "a/b", "+", "#", "$SYS", "a b", "a\n", "a\0", &"a".repeat(129)] {
            assert!(id.parse::<Kiosk>().is_err(), "{id:?}");
        }
        assert_eq!("küche-2.local".parse::<Kiosk>().unwrap().status(), "vfdd/küche-2.local/status");
    }

    #[test]
    fn any_name_stays_one_level_and_comes_back() {
        let kiosk: Kiosk = "pi".parse().unwrap();
        for name in ["front", "all", "a/b", "+", "#", "%2F", "é \0", "set", ""] {
            let topic = setter(&kiosk.display(name).icon(name));
            assert!(!topic.contains(['+', '#', '\0']), "{topic}");
            let address =
                Address { names_kiosk: true, display: Some(name.into()), subject: Subject::Icon(name.into()) };
            assert_eq!(kiosk.address(&topic), Some(address));
        }
    }

    #[test]
    fn only_commands_for_this_kiosk_or_all_are_heard() {
        let kiosk: Kiosk = "pi".parse().unwrap();
        let address = Address { names_kiosk: false, display: None, subject: Subject::Notify };
        assert_eq!(kiosk.address("vfdd/all/all/notify"), Some(address));
        for topic in ["vfdd/other/all/notify", "vfdd/pi/front/text", "vfdd/pi/front/icon/set", "vfdd/pi", ""] {
            assert_eq!(kiosk.address(topic), None, "{topic}");
        }
    }
}
