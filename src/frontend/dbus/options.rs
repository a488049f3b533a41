//! The `a{sv}` that methods take. The writable properties of a screen go through it too.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::time::Duration;

use jiff::tz::TimeZone;
use vfdd_core::screen::{Align, ClockFace, Content, Error, Motion, Overflow, Priority, Result, Screen, limits};
use vfdd_text::quoted;
use zbus::Variant;

use super::argument::{Argument, ArgumentError};

/// The options that every method takes which writes on a screen.
const COMMON: [&str; 11] = [
    "text",
    "lines",
    "parts",
    "bars",
    "icons",
    "fields",
    "align",
    "scroll",
    "scroll_step_ms",
    "scroll_pause_ms",
    "priority",
];

/// The options that only a created screen takes.
pub const TURN: [&str; 3] = ["turn_ms", "finishes_scrolling", "keeps_awake"];

pub type Dictionary<'a> = BTreeMap<&'a str, &'a Variant<'a>>;

pub struct Options<'a>(Dictionary<'a>);

impl<'a> Options<'a> {
    /// Refuses any key but the common ones and `extra`.
    pub fn new(given: Dictionary<'a>, extra: &[&str]) -> Result<Self> {
        Self::only(given, &[&COMMON, extra].concat())
    }

    /// Refuses any key but these.
    pub fn only(given: Dictionary<'a>, keys: &[&str]) -> Result<Self> {
        let known = || keys.iter().copied();
        match given.keys().find(|key| !known().any(|known| known == **key)) {
            Some(key) => Err(Error::InvalidArgument(Error::unknown("option", key, known()).to_string())),
            None => Ok(Self(given)),
        }
    }

    pub fn get<T: Argument<'a>>(&self, key: &str) -> Result<Option<T>> {
        self.0.get(key).map(|value| T::read(value)).transpose().map_err(|error| match error {
            ArgumentError::Range(number) => Error::OutOfRange(format!("`{key}` cannot take {number}")),
            ArgumentError::Type => Error::InvalidArgument(format!("`{key}` must have the type {}", T::signature())),
        })
    }

    fn choice<T: Copy>(&self, key: &str, names: &[(&str, T)]) -> Result<Option<T>> {
        let Some(word) = self.get::<&str>(key)? else { return Ok(None) };
        let found = names.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|(_, value)| Some(*value));
        let known = || names.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
        found.ok_or_else(|| Error::InvalidArgument(format!("`{key}` is one of {}, not {}", known(), quoted(word))))
    }

    pub fn milliseconds(&self, key: &str, range: RangeInclusive<u32>) -> Result<Option<Duration>> {
        match self.get::<u32>(key)? {
            Some(ms) if !range.contains(&ms) => {
                Err(Error::OutOfRange(format!("`{key}` is from {} to {}, not {ms}", range.start(), range.end())))
            }
            ms => Ok(ms.map(|ms| Duration::from_millis(ms.into()))),
        }
    }

    /// The change to how the screen ranks, if these options make one.
    pub fn ranking(&self) -> Result<Option<impl FnOnce(&mut Screen) + use<>>> {
        let priority = self.choice("priority", &Priority::NAMES)?;
        let turn = self.milliseconds("turn_ms", 10..=u32::MAX)?;
        let (keeps_awake, finishes_scrolling) = (self.get("keeps_awake")?, self.get("finishes_scrolling")?);
        let is_any_given = priority.is_some() || TURN.iter().any(|key| self.0.contains_key(key));
        Ok(is_any_given.then_some(move |screen: &mut Screen| {
            screen.keeps_awake = keeps_awake.unwrap_or(screen.keeps_awake);
            screen.finishes_scrolling = finishes_scrolling.unwrap_or(screen.finishes_scrolling);
            screen.priority = priority.unwrap_or(screen.priority);
            screen.turn = turn.or(screen.turn);
        }))
    }

    /// The clock that the screen is to be, if these options make it one.
    pub fn clock(&self) -> Result<Option<ClockFace>> {
        let format = self.get::<&str>("clock")?;
        let blink = self.get("clock_blink")?;
        let zone = self.get("clock_zone")?.map(time_zone).transpose()?;
        if let Some(format) = format {
            Error::check_limit("bytes of format", format.len(), limits::TEXT_BYTES)?;
            ClockFace::check_format(format)
                .map_err(|problem| Error::InvalidArgument(format!("the format is bad: {problem}")))?;
        }
        Ok((format.is_some() || blink.is_some() || zone.is_some()).then(|| ClockFace {
            format: format.filter(|format| !format.is_empty()).map(String::from),
            blink: blink.unwrap_or(false),
            zone,
        }))
    }

    /// Applies the options that concern the content: the text first, then what is written over it.
    pub fn write(&self, content: &mut Content) -> Result<()> {
        let style = &mut content.style;
        style.align = self.choice("align", &Align::NAMES)?.unwrap_or(style.align);
        style.motion = Motion {
            overflow: self.choice("scroll", &Overflow::NAMES)?.unwrap_or(style.motion.overflow),
            step: self.milliseconds("scroll_step_ms", Motion::STEP_MS)?.unwrap_or(style.motion.step),
            pause: self.milliseconds("scroll_pause_ms", Motion::PAUSE_MS)?.unwrap_or(style.motion.pause),
        };
        if let Some(text) = self.get("text")? {
            content.set_text(text)?;
        }
        for (row, text) in self.get::<BTreeMap<usize, &str>>("lines")?.unwrap_or_default() {
            content.set_line(row, text)?;
        }
        for (row, (left, text, right)) in self.get::<BTreeMap<usize, _>>("parts")?.unwrap_or_default() {
            content.set_line_parts(row, left, text, right)?;
        }
        for (row, column, width, percent) in self.get::<Vec<(usize, usize, usize, f64)>>("bars")?.unwrap_or_default() {
            content.set_bar(row, column, width, percent)?;
        }
        for row in self.get::<Vec<usize>>("keep_scrolling")?.unwrap_or_default() {
            content.keep_scrolling(row)?;
        }
        for (name, lit) in self.get::<BTreeMap<&str, bool>>("icons")?.unwrap_or_default() {
            content.set_icon(name, lit)?;
        }
        for (name, text) in self.get::<BTreeMap<&str, &str>>("fields")?.unwrap_or_default() {
            content.set_field(name, text)?;
        }
        Ok(())
    }
}

/// A name or a POSIX rule. `TZ` may also be a path, but no client may have the daemon read a file.
fn time_zone(name: &str) -> Result<TimeZone> {
    let zone = TimeZone::get(name).or_else(|_| TimeZone::posix(name));
    zone.map_err(|_| Error::InvalidArgument(format!("{} is not a time zone like Europe/Berlin", quoted(name))))
}
