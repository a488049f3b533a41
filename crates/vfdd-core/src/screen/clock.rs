//! Drawing the time, in the form that suits the display.

use std::iter::repeat;
use std::time::Duration;

use jiff::{ToSpan, ZonedDateTime};

use super::clock_face::{ClockFace, strftime};
use super::row::Row;
use super::{Cell, Content, Frame, Kind, Owner, Screen};

/// The wall clock may jump, as a Pi's does when it finds the network, so it is read at least this often.
pub(super) const WALL_CLOCK_CHECK: Duration = Duration::from_secs(10);

const SECOND: Duration = Duration::from_secs(1);
const BLINK: Duration = Duration::from_millis(500);
/// What may stand between hours, minutes and seconds.
const SEPARATORS: [char; 5] = [':', '.', '-', ' ', 'h'];

/// So many days on, the year, the month, the day and the weekday are all others.
const ANOTHER_DATE: i32 = 400;

/// The text of one row.
#[derive(PartialEq)]
struct Line {
    text: String,
    /// Whether it holds the time of day and nothing else.
    is_time: bool,
}

impl ClockFace {
    /// The frame of `content` with the time for its text, once that has shown for `age`.
    pub(super) fn paint(&self, mut content: Content, now: ZonedDateTime, age: Duration) -> Frame {
        let now = self.zone.clone().map(|zone| now.with_time_zone(zone)).unwrap_or(now);
        let lines = self.lines(&content, &now);
        let next_second = now.checked_add(SECOND).map(|later| self.lines(&content, &later));
        let ticks = next_second.is_ok_and(|later| later != lines);

        // Only a format that grows past the limit on length can fail, and it shows nothing.
        content.set_text(&lines.iter().map(|line| format!("{}\n", line.text)).collect::<String>()).ok();
        let mut screen = Screen::new(Kind::Client, Owner::default(), content, None);
        screen.show_for(age);
        let mut frame = screen.paint();

        frame.changes_in(Some(until_next(if ticks { SECOND } else { WALL_CLOCK_CHECK }, &now)));
        if self.blink {
            frame.changes_in(Some(until_next(BLINK, &now)));
            if until_next(SECOND, &now) <= BLINK {
                for (cells, line) in frame.rows.iter_mut().zip(&lines) {
                    darken_separators(cells, line);
                }
            }
        }
        frame
    }

    fn lines(&self, content: &Content, now: &ZonedDateTime) -> Vec<Line> {
        let format = self.format.as_deref().unwrap_or("%H:%M:%S");
        let today = strftime(format, now).unwrap_or_default();
        let another_day =
            now.checked_add(ANOTHER_DATE.days()).and_then(|day| strftime(format, &day)).unwrap_or_default();
        let rows = content.rows.len();
        let line = |(row, (text, on_another_day)): (usize, (&str, &str))| {
            let time = as_time(text).filter(|_| text == on_another_day);
            let fitted = time.and_then(|(figures, half_of_day)| self.fitting_form(figures, half_of_day, content, row));
            Line { text: fitted.unwrap_or_else(|| text.into()), is_time: time.is_some() }
        };
        today.splitn(rows, '\n').zip(another_day.splitn(rows, '\n').chain(repeat(""))).enumerate().map(line).collect()
    }

    /// The fullest form of a time that stands still in `row`.
    fn fitting_form(&self, time: &str, half_of_day: &str, content: &Content, row: usize) -> Option<String> {
        let minutes = without_seconds(time);
        let forms = [(time, half_of_day), (minutes, half_of_day), (time, ""), (minutes, "")];
        forms.into_iter().find_map(|(figures, half_of_day)| {
            let measured = |figures: &str| {
                let padded = format!("{figures}{half_of_day}");
                [padded.as_str(), padded.trim()]
                    .into_iter()
                    .find_map(|form| Some((width(form, content, row)?, form.to_string())))
            };
            let separated_by = |separator: &str| measured(&figures.trim().replace(SEPARATORS, separator));
            let as_given = [measured(figures), measured(&figures.replace(':', "."))];
            let as_given = as_given.into_iter().flatten().min_by_key(|(width, _)| *width);
            // Seconds that nobody asked for are not worth the separators.
            let may_be_bare = self.format.is_some() || figures == minutes;
            let form = as_given.or_else(|| separated_by(":")).or_else(|| separated_by("."));
            form.or_else(|| separated_by("").filter(|_| may_be_bare)).map(|(_, form)| form)
        })
    }
}

/// How long it is until the wall clock next reaches a multiple of `period`, which divides a minute.
pub(super) fn until_next(period: Duration, now: &ZonedDateTime) -> Duration {
    let into_minute = Duration::new(now.second() as u64, now.subsec_nanosecond() as u32);
    period - Duration::from_nanos((into_minute.as_nanos() % period.as_nanos()) as u64)
}

/// The figures and any AM or PM after them, if the line holds nothing else.
fn as_time(line: &str) -> Option<(&str, &str)> {
    let figures = line.trim_end_matches(|c: char| !c.is_ascii_digit());
    let rest = &line[figures.len()..];
    let is_time = figures.chars().all(|c| c.is_ascii_digit() || SEPARATORS.contains(&c));
    let is_half_of_day = ["", "am", "pm"].contains(&rest.trim().to_ascii_lowercase().as_str());
    (is_time && is_half_of_day).then_some((figures, rest))
}

fn without_seconds(time: &str) -> &str {
    let padding = time.len() - time.trim_start().len();
    let mut separators = time.match_indices(SEPARATORS).map(|(at, _)| at).filter(|at| *at >= padding);
    separators.nth(1).map_or(time, |second| &time[..second])
}

/// How many digits of `row` a text lights, unless it has to scroll.
fn width(text: &str, content: &Content, row: usize) -> Option<usize> {
    let face = content.typeface(row);
    let row = Row::new(text, face);
    let (cells, _) = row.paint(content.style, face.digits, Duration::ZERO);
    let lit = cells.iter().filter(|cell| **cell != Cell::BLANK).count();
    (row.overhang(content.style.align, face.digits) == 0).then_some(lit)
}

fn darken_separators(cells: &mut [Cell], line: &Line) {
    // Elsewhere a point belongs to the date.
    let separators: &[char] = if line.is_time { &SEPARATORS } else { &[':'] };
    for cell in cells {
        cell.mark.take_if(|mark| separators.contains(mark));
        if separators.contains(&cell.symbol) {
            *cell = Cell::BLANK;
        }
    }
}
