//! The values as a template sees them, at one moment and for one display.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use minijinja::{Value, context};
use tokio::time::Instant;
use vfdd_terminal::wall_clock;

use super::page::Geometry;
use super::ready_made::spectrum;
use crate::config::{ScreenKind, Words};
use crate::player::{CurrentPlayer, State, Status};
use crate::template::{Language, Now, Variables, root_of};
use crate::values::{Readings, Source, machine, network, next_tick};

const PLAYER_FIELDS: &str =
    "state title artist album track composer station bitrate samplerate volume length length_seconds";

/// These change while it plays.
const PLAYER_TIMES: [&str; 4] = ["elapsed", "elapsed_seconds", "remaining", "progress"];

const MACHINE: [&str; 5] = ["host", "address", "temperature", "load", "disk"];

/// The values that are always there, each with its fields.
pub fn built_in_values() -> Vec<(&'static str, Vec<&'static str>)> {
    let mut values = vec![
        ("now", Now::FIELDS.into()),
        ("player", PLAYER_FIELDS.split(' ').chain(PLAYER_TIMES).collect()),
        ("display", vec!["columns", "rows", "has_dots"]),
        ("words", Words::keys().into()),
        ("spectrum", Vec::new()),
    ];
    values.extend(MACHINE.map(|name| (name, Vec::new())));
    values
}

/// What tells of a change to a variable, if anything does.
pub fn source_of(variable: &str) -> Option<Source> {
    match root_of(variable) {
        "player" => Some(Source::Player),
        "spectrum" => Some(Source::Spectrum),
        name if built_in_values().iter().any(|(built_in, _)| *built_in == name) => None,
        name => Some(Source::Own(name.into())),
    }
}

/// A context in which all but the time is missing, to try a template before it is used.
pub fn trial_context() -> Value {
    context! { now => Value::from_object(Now::new(wall_clock(), Language::default())) }
}

/// All that one drawing of a screen reads. It notes how long that stays right.
pub struct Context<'a> {
    pub readings: &'a Readings,
    pub geometry: &'a Geometry,
    pub words: &'a Words,
    language: Language,
    kind: &'a ScreenKind,
    pub instant: Instant,
    now: Option<Arc<Now>>,
    changes_at: Option<Instant>,
    /// Why a row could not be drawn, if one could not.
    pub problem: Option<String>,
}

impl<'a> Context<'a> {
    pub fn new(
        readings: &'a Readings,
        geometry: &'a Geometry,
        words: &'a Words,
        language: Language,
        kind: &'a ScreenKind,
    ) -> Self {
        Self {
            readings,
            geometry,
            words,
            language,
            kind,
            instant: Instant::now(),
            now: None,
            changes_at: None,
            problem: None,
        }
    }

    pub fn language(&self) -> Language {
        self.language
    }

    /// When something that has been read changes by itself.
    pub fn changes_at(&self) -> Option<Instant> {
        [self.changes_at, self.now.as_ref().map(|now| self.instant + now.lasts())].into_iter().flatten().min()
    }

    pub fn note_change_at(&mut self, at: Option<Instant>) {
        self.changes_at = [self.changes_at, at].into_iter().flatten().min();
    }

    pub fn now(&mut self) -> Arc<Now> {
        let read_clock = || {
            // Taken again, so that the next second is never expected before it has come.
            let now = Now::new(wall_clock(), self.language);
            self.instant = Instant::now();
            now.into()
        };
        self.now.get_or_insert_with(read_clock).clone()
    }

    pub fn player(&self) -> Option<CurrentPlayer> {
        self.readings.players.current(self.instant)
    }

    /// These variables, and `display`, which the filter `big` needs.
    pub fn values(&mut self, variables: &Variables) -> Value {
        let display = context! { columns => self.geometry.columns, rows => self.geometry.rows, has_dots => self.geometry.has_dots };
        let mut values = std::collections::BTreeMap::from([("display", display)]);
        for variable in variables {
            let name = root_of(variable);
            if !values.contains_key(name) {
                values.insert(name, self.value(name).unwrap_or_default());
            }
            if variable == "player"
                || variable.strip_prefix("player.").is_some_and(|field| PLAYER_TIMES.contains(&field))
            {
                self.note_change_at(self.player().and_then(|player| Some(self.instant + player.lasts?)));
            }
        }
        Value::from_pairs(values)
    }

    fn value(&mut self, name: &str) -> Option<Value> {
        if MACHINE.contains(&name) {
            self.note_change_at(Some(next_tick(machine::PERIOD)));
        }
        let (disk, sysfs) = match self.kind {
            ScreenKind::System { disk, sysfs } => (disk.as_path(), sysfs.as_path()),
            _ => (Path::new("/"), Path::new("/sys")),
        };
        Some(match name {
            "now" => Value::from_dyn_object(self.now()),
            "player" => self.player_value(),
            "words" => Value::from_pairs(Words::keys().map(|key| (key, self.words.get(key)))),
            "spectrum" => {
                let ScreenKind::Spectrum(config) = self.kind else { return None };
                spectrum::rows(self.readings.spectrum.as_ref()?, config.max, self.geometry).into()
            }
            "host" => machine::host().into(),
            "address" => network::addresses().first()?.ip.to_string().into(),
            "temperature" => machine::temperature(sysfs)?.into(),
            "load" => machine::load()?.into(),
            "disk" => self.readings.disk(disk)?.into(),
            own => {
                let reading = self.readings.own.get(own)?;
                let value = reading.live(self.instant)?.clone();
                self.note_change_at(reading.stale_at);
                value
            }
        })
    }

    fn player_value(&self) -> Value {
        let status = self.player().map(|player| player.status).unwrap_or_default();
        player_value(status, self.words, self.geometry)
    }
}

/// What the player does not tell is missing, and so is all but the volume while it is stopped.
pub fn player_value(status: Status, words: &Words, geometry: &Geometry) -> Value {
    let volume = status.volume.map(Value::from).unwrap_or_default();
    let state = match status.state {
        State::Playing => "playing",
        State::Paused => "paused",
        State::Stopped => return context! { state => "stopped", volume },
    };
    let (track, times) = (&status.track, status.elapsed.zip(status.length));
    let tag = |text: &str| (!text.is_empty()).then(|| Value::from(text));
    let time = |time: Option<Duration>| time.map(|time| Value::from(clock_time(time, geometry)));
    let seconds = |time: Option<Duration>| time.map(|time| Value::from(time.as_secs()));
    let is_nameless = track.title.is_empty() && track.artist.is_empty();
    let fields = [
        ("state", Some(state.into())),
        ("volume", Some(volume)),
        ("title", tag(if is_nameless { words.get("playing") } else { &track.title })),
        ("artist", tag(&track.artist)),
        ("album", tag(&track.album)),
        ("composer", tag(&track.composer)),
        ("station", tag(&track.station)),
        ("track", track.number.map(Value::from)),
        ("bitrate", status.bitrate.map(Value::from)),
        ("samplerate", status.samplerate.map(Value::from)),
        ("elapsed", time(status.elapsed)),
        ("elapsed_seconds", seconds(status.elapsed)),
        ("length", time(status.length)),
        ("length_seconds", seconds(status.length)),
        ("remaining", time(times.map(|(elapsed, length)| length.saturating_sub(elapsed)))),
        (
            "progress",
            times.map(|(elapsed, length)| ((1000.0 * elapsed.div_duration_f64(length)).round() / 10.0).into()),
        ),
    ];
    Value::from_pairs(fields.into_iter().filter_map(|(name, value)| Some((name, value?))))
}

/// Hours leave out the seconds if there is no room for those. Segment displays have a point that takes no digit, and
/// seldom a colon.
pub fn clock_time(time: Duration, geometry: &Geometry) -> String {
    let (hours, minutes, seconds) = (time.as_secs() / 3600, time.as_secs() / 60 % 60, time.as_secs() % 60);
    let mark = if geometry.has_dots { ':' } else { '.' };
    if hours == 0 {
        return format!("{minutes}{mark}{seconds:02}");
    }
    let whole = format!("{hours}{mark}{minutes:02}{mark}{seconds:02}");
    if geometry.width(&whole) <= geometry.columns { whole } else { format!("{hours}{mark}{minutes:02}") }
}
