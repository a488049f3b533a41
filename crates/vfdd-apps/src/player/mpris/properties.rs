//! Reading the properties of an MPRIS player.

use std::collections::HashMap;

use zbus::{OwnedVariant, Variant};

use crate::player::status::{State, Status, time};
use crate::player::tags::RawTags;

/// Players differ in the types that they send, so any number will do.
fn number(value: &Variant) -> Option<f64> {
    match *value {
        Variant::Variant(ref inner) => number(inner),
        Variant::I32(number) => Some(number.into()),
        Variant::U32(number) => Some(number.into()),
        Variant::I64(number) => Some(number as f64),
        Variant::U64(number) => Some(number as f64),
        Variant::F64(number) => Some(number),
        _ => None,
    }
}

/// A text, or a list of them.
fn texts(value: &Variant) -> Vec<String> {
    match value {
        Variant::Variant(inner) => texts(inner),
        Variant::Str(text) => vec![text.to_string()],
        Variant::Array(list) => list.inner().iter().flat_map(texts).collect(),
        _ => Vec::new(),
    }
}

pub fn status(all: &HashMap<String, OwnedVariant>) -> Status {
    let property = |name: &str| all.get(name).map(|value| &**value);
    let metadata = |key: &str| {
        let Variant::Dict(entries) = property("Metadata")? else { return None };
        entries.iter().find(|(name, _)| texts(name) == [key]).map(|(_, value)| value)
    };
    let tag = |key: &str| metadata(key).map(texts).unwrap_or_default();
    let microseconds = |value: Option<&Variant>| time(number(value?)? / 1e6);
    let length = microseconds(metadata("mpris:length")).filter(|length| !length.is_zero());
    let tags = RawTags {
        title: tag("xesam:title"),
        artist: tag("xesam:artist"),
        album_artist: tag("xesam:albumArtist"),
        composer: tag("xesam:composer"),
        album: tag("xesam:album"),
        number: metadata("xesam:trackNumber").and_then(number).map(|number| number as u32).filter(|number| *number > 0),
        location: tag("xesam:url").concat(),
        ..RawTags::default()
    };
    Status {
        state: match property("PlaybackStatus").map(texts).unwrap_or_default().concat().as_str() {
            "Playing" => State::Playing,
            "Paused" => State::Paused,
            _ => State::Stopped,
        },
        track: tags.into_track(length.is_some()),
        bitrate: None,
        samplerate: None,
        elapsed: microseconds(property("Position")),
        length,
        rate: property("Rate").and_then(number),
        volume: property("Volume").and_then(number).map(|volume| (volume * 100.0).round().clamp(0.0, 100.0) as u8),
    }
}
