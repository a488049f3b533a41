//! A table with a column for each channel, as PulseView, sigrok-cli and Saleae's Logic export it.
//!
//! sigrok gives the names and the sample rate in comments, and by default a row for each sample with no time.
//! Logic gives a row of names, and then a row for each change, with its time in seconds.

use std::io::Read;

use jiff::Timestamp;

use super::text::{Lines, NO_CAPTURE};
use super::{Change, Error, Format, Head, MOST_CHANNELS, Result, Samples, read_rate};
use crate::text::quoted;

/// What the comments say.
#[derive(Default)]
struct Comments {
    channels: Vec<String>,
    hz: Option<f64>,
    /// libsigrok 0.5 counts time in a whole number of units for each sample: 41 ns at 24 MHz.
    rounds_period_down: bool,
}

/// How a row tells its time.
#[derive(Clone, Copy)]
enum Clock {
    /// By its place, with so many nanoseconds to a row.
    Rows(f64),
    /// By its first column, in units of so many nanoseconds.
    Column(f64),
    /// By a date and time in its first column, of which this is the first.
    Dates(Timestamp),
}

pub struct Table<R> {
    lines: Lines<R>,
    separator: u8,
    clock: Clock,
    /// The first row's time, in nanoseconds.
    start: f64,
    names: Vec<String>,
}

fn read_comment(comment: &str, comments: &mut Comments) {
    let (key, value) = comment.split_once(':').unwrap_or((comment, ""));
    let key = key.to_lowercase().replace(' ', "");
    if key.starts_with("channels") {
        comments.channels = value.split(',').map(|name| name.trim().into()).collect();
    } else if key == "samplerate" {
        comments.hz = read_rate(value);
    } else if key.starts_with("csvgeneratedbylibsigrok0.5") {
        comments.rounds_period_down = true;
    }
}

/// The fields of a row of names, in which quotes may hold a separator.
fn split_names(line: &str, separator: u8) -> Vec<String> {
    let mut is_quoted = false;
    let is_end = |c: char| {
        is_quoted ^= c == '"';
        !is_quoted && c == char::from(separator)
    };
    line.split(is_end).map(|name| name.trim().trim_matches('"').into()).collect()
}

fn bare(field: &[u8]) -> &[u8] {
    let field = field.trim_ascii();
    field.strip_prefix(b"\"").and_then(|field| field.strip_suffix(b"\"")).unwrap_or(field)
}

/// A number, which may have a decimal comma.
fn number(field: &[u8]) -> Option<f64> {
    let text = str::from_utf8(bare(field)).ok()?;
    text.parse().or_else(|_| text.replace(',', ".").parse()).ok().filter(|number: &f64| number.is_finite())
}

/// A spreadsheet may have made `1.0` of it.
fn is_level(field: &[u8], level: u8) -> bool {
    match field {
        [figure] => *figure == b'0' + level,
        _ => number(field) == Some(level.into()),
    }
}

fn date(field: &[u8]) -> Option<Timestamp> {
    str::from_utf8(bare(field)).ok()?.parse().ok()
}

/// The nanoseconds in the unit of a first column with this name, if it is one of times.
fn time_unit(name: &str, comments: &Comments) -> Option<f64> {
    let name: String = name.to_lowercase().replace(['µ', 'μ'], "u").chars().filter(|c| c.is_alphabetic()).collect();
    // sigrok takes the coarsest of its units that is no longer than a sample.
    let sigroks = |hz: f64| [1e9, 1e6, 1e3, 1.0].into_iter().find(|unit| *unit <= 1e9 / hz).unwrap_or(1e-3);
    let unit = match (name.as_str(), comments.hz) {
        ("time", Some(hz)) => sigroks(hz),
        ("time" | "times" | "timesec" | "seconds", _) => 1e9,
        ("timems" | "milliseconds", _) => 1e6,
        ("timeus" | "microseconds", _) => 1e3,
        ("timens" | "nanoseconds", _) => 1.0,
        ("picoseconds", _) => 1e-3,
        ("sample" | "samples", Some(hz)) => return Some(1e9 / hz),
        _ => return None,
    };
    match comments.hz.filter(|_| comments.rounds_period_down).map(|hz| 1e9 / hz) {
        Some(period) => Some(period / (period / unit + 1e-9).floor().max(1.0)),
        None => Some(unit),
    }
}

pub fn open<R: Read>(mut lines: Lines<R>) -> Result<(Head, Table<R>)> {
    let next = |lines: &mut Lines<R>| if lines.advance()? { Ok(()) } else { Err(Error::Bad(NO_CAPTURE.into())) };
    let mut comments = Comments::default();
    while let [b';' | b'#', comment @ ..] = lines.line() {
        read_comment(&String::from_utf8_lossy(comment), &mut comments);
        next(&mut lines)?;
    }
    let separator = [b'\t', b';'].into_iter().find(|separator| lines.line().contains(separator)).unwrap_or(b',');
    let mut names = split_names(&String::from_utf8_lossy(lines.line()), separator);
    if names.iter().all(|name| number(name.as_bytes()).is_some()) {
        // There is no row of names. A column more than there are channels is the time.
        let time = (names.len() > comments.channels.len() && !comments.channels.is_empty()).then(|| "time".into());
        names = time.into_iter().chain(vec!["logic".into(); names.len()]).take(names.len()).collect();
    } else {
        next(&mut lines)?;
    }

    let first_field = lines.line().split(|byte| *byte == separator).next().unwrap_or_default();
    let (clock, start) = match (time_unit(&names[0], &comments), number(first_field), date(first_field), comments.hz) {
        (Some(_), _, Some(date), _) => (Clock::Dates(date), 0.0),
        (Some(unit), Some(first), ..) => (Clock::Column(unit), first * unit),
        (None, Some(_), _, Some(hz)) => (Clock::Rows(1e9 / hz), 0.0),
        (None, Some(_), _, None) => {
            return Err(Error::Bad("the table has neither times nor a sample rate; export it with its times".into()));
        }
        _ => return Err(Error::Bad(NO_CAPTURE.into())),
    };
    // sigrok counts in whole numbers of a unit that only its header tells.
    let is_whole = bare(first_field).iter().all(u8::is_ascii_digit);
    let lacks_unit = names[0].eq_ignore_ascii_case("time") && comments.hz.is_none() && is_whole;
    if !matches!(clock, Clock::Rows(_)) {
        names.remove(0);
    }
    names.truncate(MOST_CHANNELS);
    // sigrok heads each column with its unit, unless it is asked for the names.
    for (column, name) in names.iter_mut().enumerate().filter(|(_, name)| *name == "logic") {
        *name = comments.channels.get(column).cloned().unwrap_or_else(|| format!("D{column}"));
    }
    let head = Head { channels: names.clone(), hz: comments.hz, start: start / 1e9, lacks_unit };
    Ok((head, Table { lines, separator, clock, start, names }))
}

impl<R: Read> Table<R> {
    /// The present row, which is the one with this index, and which follows `last`.
    fn row(&self, index: u64, last: Change, mask: u64) -> Result<Change> {
        let mut fields = self.lines.line().split(|byte| *byte == self.separator);
        let time = match self.clock {
            Clock::Rows(period) => Some(index as f64 * period),
            Clock::Column(unit) => fields.next().and_then(number).map(|time| time * unit - self.start),
            Clock::Dates(first) => {
                fields.next().and_then(date).map(|date| date.duration_since(first).as_nanos() as f64)
            }
        };
        let time = time.map(f64::round).filter(|time| *time >= last.time as f64);
        let time = time.ok_or_else(|| self.lines.error("the time goes back, or is no number"))? as u64;
        let mut levels = last.levels;
        for (bit, name) in self.names.iter().enumerate() {
            match fields.next().map(bare) {
                _ if mask >> bit & 1 == 0 => {}
                Some(level) if is_level(level, 0) => levels &= !(1 << bit),
                Some(level) if is_level(level, 1) => levels |= 1 << bit,
                // Logic's mark for a gap in its data.
                Some(b"X" | b"x") => {}
                Some(other) => {
                    let other = quoted(&String::from_utf8_lossy(other));
                    return Err(self.lines.error(format_args!("{} is {other}, and must be 0 or 1", quoted(name))));
                }
                None => return Err(self.lines.error(format_args!("the row ends before {}", quoted(name)))),
            }
        }
        Ok(Change { time, levels })
    }
}

impl<R: Read> Format for Table<R> {
    fn play(&mut self, mask: u64, samples: Samples) -> Result<u64> {
        let mut now = Change { time: 0, levels: u64::MAX };
        let (mut rows, mut last_line) = (0, Vec::new());
        loop {
            let line = self.lines.line();
            let is_blank = line.iter().all(|byte| *byte == self.separator);
            if !is_blank && !line.starts_with(b";") && !line.starts_with(b"FRAME-") {
                if line != last_line {
                    now = self.row(rows, now, mask)?;
                    line.clone_into(&mut last_line);
                    if samples(now).is_break() {
                        break;
                    }
                }
                rows += 1;
            }
            if !self.lines.advance()? {
                break;
            }
        }
        Ok(if let Clock::Rows(period) = self.clock { (rows as f64 * period) as u64 } else { now.time })
    }
}
