//! The text of `--format`, and the rows that it gives. It is read before any tag is, so a tag is only ever text.

use std::str::FromStr;
use std::time::Duration;

use vfdd_text::quoted;

use super::player::{State, Status};
use crate::page::{Geometry, Row};

/// With this, a row stays within what the daemon takes.
const MAX_BYTES: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Field {
    Title,
    Artist,
    Album,
    Icon,
    Elapsed,
    Length,
    Remaining,
    Volume,
    Bar,
    Fill,
}

impl Field {
    const NAMES: [(&str, Self); 10] = [
        ("title", Self::Title),
        ("artist", Self::Artist),
        ("album", Self::Album),
        ("icon", Self::Icon),
        ("elapsed", Self::Elapsed),
        ("length", Self::Length),
        ("remaining", Self::Remaining),
        ("volume", Self::Volume),
        ("bar", Self::Bar),
        ("fill", Self::Fill),
    ];

    /// Whether it takes the room that the rest of its row leaves.
    fn stretches(self) -> bool {
        self.is_tag() || matches!(self, Self::Bar | Self::Fill)
    }

    fn is_tag(self) -> bool {
        matches!(self, Self::Title | Self::Artist | Self::Album)
    }

    fn text(self, status: &Status, geometry: &Geometry) -> String {
        let time = |time: Option<Duration>| time.map(|time| clock_time(time, geometry)).unwrap_or_default();
        match self {
            Self::Title => status.track.title.clone(),
            Self::Artist => status.track.artist.clone(),
            Self::Album => status.track.album.clone(),
            Self::Icon if !geometry.has_dots => String::new(),
            Self::Icon => if status.state == State::Paused { "⏸" } else { "▶" }.into(),
            Self::Elapsed => time(status.elapsed),
            Self::Length => time(status.length),
            Self::Remaining => time(status.length.zip(status.elapsed).map(|(all, gone)| all.saturating_sub(gone))),
            Self::Volume => status.volume.map(|volume| volume.to_string()).unwrap_or_default(),
            Self::Bar | Self::Fill => String::new(),
        }
    }
}

/// Segment displays have a point that takes no digit, and seldom a colon.
fn clock_time(time: Duration, geometry: &Geometry) -> String {
    let (hours, minutes, seconds) = (time.as_secs() / 3600, time.as_secs() / 60 % 60, time.as_secs() % 60);
    let text = if hours > 0 { format!("{hours}:{minutes:02}:{seconds:02}") } else { format!("{minutes}:{seconds:02}") };
    if geometry.has_dots { text } else { text.replace(':', ".") }
}

/// One row: each field with the plain text before it, and the text after the last.
#[derive(Clone, Debug)]
struct Template {
    fields: Vec<(String, Field)>,
    tail: String,
}

#[derive(Clone, Debug)]
pub struct Format(Vec<Template>);

impl FromStr for Format {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.replace("\\n", "\n");
        text.lines().map(Template::read).collect::<Result<_, _>>().map(Self)
    }
}

impl Format {
    /// One under the other, if there are any.
    pub fn stack(formats: Vec<Self>) -> Option<Self> {
        (!formats.is_empty()).then(|| Self(formats.into_iter().flat_map(|format| format.0).collect()))
    }

    pub fn rows(&self, status: &Status, geometry: &Geometry) -> Vec<Row> {
        self.0.iter().map(|template| template.row(status, geometry)).collect()
    }
}

impl Template {
    fn read(mut text: &str) -> Result<Self, String> {
        if text.len() > MAX_BYTES {
            return Err(format!("a row is longer than {MAX_BYTES} bytes"));
        }
        let mut fields = Vec::new();
        while let Some((before, rest)) = text.split_once('{') {
            let (name, after) = rest.split_once('}').ok_or("a { has no }")?;
            let Some((_, field)) = Field::NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)) else {
                let known = Field::NAMES.map(|(known, _)| known).join(", ");
                return Err(format!("there is no field {}; use one of: {known}", quoted(name)));
            };
            fields.push((before.into(), *field));
            text = after;
        }
        if fields.iter().any(|(_, field)| *field == Field::Bar) && fields.iter().any(|(_, field)| field.is_tag()) {
            return Err("a {bar} takes the room in which a tag would scroll; put them on different rows".into());
        }
        Ok(Self { fields, tail: text.into() })
    }

    /// From the first field that stretches to the last, it scrolls. The rest stands still.
    fn row(&self, status: &Status, geometry: &Geometry) -> Row {
        let stretches = |(_, field): &(String, Field)| field.stretches();
        let (Some(first), Some(last)) =
            (self.fields.iter().position(stretches), self.fields.iter().rposition(stretches))
        else {
            return Row::plain(self.lead(0) + &join(&self.fields, status, geometry) + &self.tail);
        };
        let part = |fields| join(fields, status, geometry);
        let (before, after) = (part(&self.fields[..first]), part(&self.fields[last + 1..]));
        let mut row = Row::plain(part(&self.fields[first..=last]));
        if first == 0 {
            row.left = self.lead(0);
        } else if !before.is_empty() {
            row.left = self.lead(0) + &before + &self.lead(first);
        }
        if !after.is_empty() || last + 1 == self.fields.len() {
            row.right = self.lead(last + 1) + &after + &self.tail;
        }
        if self.fields.iter().any(|(_, field)| *field == Field::Bar) {
            let times = status.elapsed.zip(status.length);
            row.bar = times.map(|(elapsed, length)| (100.0 * elapsed.div_duration_f64(length)).clamp(0.0, 100.0));
        }
        row
    }

    /// The plain text before a field.
    fn lead(&self, index: usize) -> String {
        self.fields.get(index).map(|(lead, _)| lead.clone()).unwrap_or_default()
    }
}

/// Fields with the text between them. One that is empty takes its separator with it.
fn join(fields: &[(String, Field)], status: &Status, geometry: &Geometry) -> String {
    let mut joined = String::new();
    for (separator, field) in fields {
        let text = field.text(status, geometry);
        if !joined.is_empty() && !text.is_empty() {
            joined += separator;
        }
        joined += &text;
    }
    joined
}

#[cfg(test)]
mod tests {
    use super::super::player::Track;
    use super::*;

    #[test]
    fn tags_scroll_between_fixed_ends_and_an_empty_field_takes_its_separator() {
        let track = Track { title: "{bar}\\n".into(), artist: String::new(), album: "Al".into() };
        let status =
            Status { state: State::Playing, track, elapsed: Some(Duration::from_secs(3725)), ..Status::default() };
        for (format, wanted) in [
            ("{icon} {artist} - {TITLE} - {album} [{elapsed}/{length}]", "▶ |{bar}\\n - Al| [1:02:05]"),
            ("> {album} <", "> |Al| <"),
            ("{volume}% {bar} ({length})", "||"),
            ("at {elapsed}!", "|at 1:02:05!|"),
        ] {
            let rows =
                format.parse::<Format>().unwrap().rows(&status, &Geometry { has_dots: true, ..Geometry::default() });
            let [Row { left, text, right, bar: None, .. }] = &rows[..] else { panic!("{rows:?}") };
            assert_eq!(format!("{left}|{text}|{right}"), wanted);
        }
        assert!("{titel}".parse::<Format>().unwrap_err().contains("use one of: title, "));
        assert!("{title} {bar}".parse::<Format>().unwrap_err().contains("different rows"));
    }
}
