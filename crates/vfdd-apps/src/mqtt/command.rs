//! What a payload asks for.

use std::time::Duration;

use serde::Deserialize;
use serde_json::{Map, Value};
use vfdd_client::Priority;
use vfdd_core::screen::limits::TEXT_BYTES;
use vfdd_text::{printable, quoted};

use super::topics::Subject;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Command {
    Text(String),
    Row {
        number: u32,
        text: String,
    },
    Light {
        power: Option<bool>,
        brightness: Option<u32>,
    },
    Icon {
        name: String,
        lit: bool,
    },
    Notify {
        text: String,
        timeout: Option<Duration>,
        tag: Option<String>,
        priority: Option<Priority>,
    },
    /// The notification with this tag, or with an empty one all of them.
    Dismiss(String),
}

/// The payload of `notify/json`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct NotifyPayload {
    text: Option<Value>,
    timeout_ms: Option<u32>,
    tag: Option<String>,
    priority: Option<String>,
    #[serde(default)]
    dismiss: bool,
}

impl Command {
    /// `None` for an empty payload, which is how a retained one is withdrawn. Only for text and rows is that a command too.
    pub fn read(subject: &Subject, payload: &[u8]) -> Result<Option<Self>, String> {
        let text = text(payload)?;
        Ok(Some(match subject {
            Subject::Text => Self::Text(text.into()),
            Subject::Row(number) => Self::Row { number: *number, text: text.into() },
            _ if text.is_empty() => return Ok(None),
            Subject::Notify => Self::Notify { text: text.into(), timeout: None, tag: None, priority: None },
            Subject::NotifyJson => notification(text)?,
            Subject::Icon(name) => Self::Icon { name: name.clone(), lit: on_or_off(text)? },
            Subject::Light => light(text)?,
        }))
    }

    /// Whether it came as an empty payload.
    pub fn is_withdrawal(&self) -> bool {
        matches!(self, Self::Text(text) | Self::Row { text, .. } if text.is_empty())
    }

    /// What is left of this once `later` has come on the same topic.
    pub fn left_by(&self, later: &Self) -> Option<Self> {
        let (Self::Light { power, brightness }, Self::Light { power: new_power, brightness: new_brightness }) =
            (self, later)
        else {
            return None;
        };
        let power = power.filter(|_| new_power.is_none());
        let brightness = brightness.filter(|_| new_brightness.is_none());
        (power.is_some() || brightness.is_some()).then_some(Self::Light { power, brightness })
    }
}

fn text(payload: &[u8]) -> Result<&str, String> {
    if payload.len() > TEXT_BYTES {
        return Err(format!("it is too large, with {} bytes where {TEXT_BYTES} are allowed", payload.len()));
    }
    let text = str::from_utf8(payload).map_err(|_| "it is not UTF-8")?;
    if text.contains('\0') {
        return Err("it holds a NUL".into());
    }
    Ok(text.trim_start_matches('\u{FEFF}'))
}

fn on_or_off(word: &str) -> Result<bool, String> {
    match word.trim().to_ascii_uppercase().as_str() {
        "ON" => Ok(true),
        "OFF" => Ok(false),
        _ => Err(format!("{} is neither ON nor OFF", quoted(word))),
    }
}

fn notification(json: &str) -> Result<Command, String> {
    let unlike = |why: &str| format!(r#"{} is not like {{"text":"Door"}} or {{"dismiss":true}}{why}"#, quoted(json));
    let object: Map<String, Value> = serde_json::from_str(json).map_err(|_| unlike(""))?;
    let payload = NotifyPayload::deserialize(Value::Object(object))
        .map_err(|error| unlike(&format!(": {}", printable(vfdd_text::first_bytes(&error.to_string(), 200)))))?;
    if payload.tag.as_ref().is_some_and(|tag| tag.contains('\0')) {
        return Err("it holds a NUL".into());
    }
    let text = match (payload.text, payload.dismiss) {
        (None, true) => return Ok(Command::Dismiss(payload.tag.unwrap_or_default())),
        (Some(Value::String(text)), false) => text,
        // Home Assistant's templates make a number of what looks like one.
        (Some(Value::Number(number)), false) => number.to_string(),
        _ => return Err(unlike("")),
    };
    if text.contains('\0') {
        return Err("it holds a NUL".into());
    }
    let priority = payload.priority.map(|word| word.parse::<Priority>()).transpose();
    Ok(Command::Notify {
        text,
        timeout: payload.timeout_ms.map(|ms| Duration::from_millis(ms.into())),
        tag: payload.tag,
        priority: priority
            .map_err(|error| format!("the priority {}", printable(vfdd_text::first_bytes(&error.to_string(), 200))))?,
    })
}

/// Other keys, such as Home Assistant's `transition`, are passed over.
fn light(json: &str) -> Result<Command, String> {
    let unlike = || format!(r#"{} is not like {{"state":"ON","brightness":40}}"#, quoted(json));
    let object: Map<String, Value> = serde_json::from_str(json).map_err(|_| unlike())?;
    let power = match object.get("state") {
        Some(state) => Some(on_or_off(state.as_str().ok_or_else(unlike)?)?),
        None => None,
    };
    let brightness = object.get("brightness").map(brightness).transpose()?;
    if power.is_none() && brightness.is_none() {
        return Err(unlike());
    }
    Ok(Command::Light { power, brightness })
}

fn brightness(value: &Value) -> Result<u32, String> {
    match value.as_f64() {
        Some(percent @ 0.0..=100.0) => Ok(percent.round() as u32),
        _ => Err(format!("brightness is a number from 0 to 100, not {}", quoted(&value.to_string()))),
    }
}

#[cfg(test)]
mod tests {
    use vfdd_testkit::for_any;

    use super::*;

    #[test]
    fn a_light_takes_either_key_or_both() {
        for (json, power, brightness) in [
            (r#"{"state":"ON","brightness":40,"transition":2}"#, Some(true), Some(40)),
            ("\u{FEFF}{\"state\": \"off\"}\r\n", Some(false), None),
            (r#"{"brightness":99.6}"#, None, Some(100)),
        ] {
            assert_eq!(Command::read(&Subject::Light, json.as_bytes()), Ok(Some(Command::Light { power, brightness })));
        }
    }

    #[test]
    fn a_light_with_any_bad_part_is_refused_whole() {
        let deep = "[".repeat(9000);
        for json in [
            r#"{"state":"OFF","brightness":101}"#,
            r#"{"state":"OFF","brightness":-1}"#,
            r#"{"state":"OFF","brightness":"40"}"#,
            r#"{"state":"dim","brightness":40}"#,
            r#"{"state":false}"#,
            r#"["ON",40]"#,
            "{}",
            "ON",
            &deep,
        ] {
            assert!(Command::read(&Subject::Light, json.as_bytes()).is_err(), "{json}");
        }
    }

    #[test]
    fn a_light_with_any_byte_changed_is_refused_or_stays_in_range() {
        let good = br#"{"state":"ON","brightness":40.5,"transition":[2]}"#;
        for_any((0..good.len(), 0..=u8::MAX), 2000, 1, |(at, byte)| {
            let mut payload = *good;
            payload[at] = byte;
            match Command::read(&Subject::Light, &payload) {
                Ok(Some(Command::Light { brightness, .. })) => assert!(brightness <= Some(100)),
                Ok(other) => panic!("{other:?}"),
                Err(why) => assert!(!why.contains(char::is_control), "{why:?}"),
            }
        });
    }

    #[test]
    fn text_is_taken_as_it_is_unless_the_daemon_could_not_hold_it() {
        let read = |payload: &[u8]| Command::read(&Subject::Text, payload);
        for text in ["", r#"{"state":"OFF"}"#, "$(reboot)\n\x1B[LI", &"x".repeat(TEXT_BYTES)] {
            assert_eq!(read(text.as_bytes()), Ok(Some(Command::Text(text.into()))));
        }
        for payload in [&b"\xFF"[..], b"a\0", &[b'x'; TEXT_BYTES + 1]] {
            assert!(read(payload).is_err());
        }
        assert_eq!(Command::read(&Subject::Notify, b""), Ok(None));
    }

    #[test]
    fn a_notification_in_json_has_options_or_dismisses() {
        let read = |json: &str| Command::read(&Subject::NotifyJson, json.as_bytes());
        let door = Command::Notify {
            text: "Door".into(),
            timeout: Some(Duration::from_secs(5)),
            tag: Some("door".into()),
            priority: Some(Priority::Alert),
        };
        assert_eq!(read(r#"{"text":"Door","timeout_ms":5000,"tag":"door","priority":"Alert"}"#), Ok(Some(door)));
        assert_eq!(read(r#"{"text":21.5}"#), Command::read(&Subject::Notify, b"21.5"));
        assert_eq!(read(r#"{"dismiss":true}"#), Ok(Some(Command::Dismiss(String::new()))));
        assert_eq!(read(r#"{"dismiss":true,"tag":"door"}"#), Ok(Some(Command::Dismiss("door".into()))));
        for (json, told) in [
            ("Door", "is not like"),
            (r#"["Door",1,"a","info",false]"#, "is not like"),
            (r#"{"text":"Door","dismiss":true}"#, "is not like"),
            (r#"{"text":"Door","\u001b":1}"#, "unknown field"),
            (r#"{"text":"Door","timeout_ms":-1}"#, "expected u32"),
            (r#"{"text":"Door","priority":"high"}"#, "is none of"),
            (r#"{"text":"\u0000"}"#, "NUL"),
            (r#"{"dismiss":true,"tag":"\u0000"}"#, "NUL"),
        ] {
            let why = read(json).unwrap_err();
            assert!(why.contains(told) && !why.contains(char::is_control), "{why}");
        }
    }
}
