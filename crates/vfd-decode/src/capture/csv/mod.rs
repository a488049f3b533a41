//! A table of samples, as PulseView, sigrok-cli, Saleae's Logic and ScanaStudio export it, or a spreadsheet saves it.
//!
//! sigrok gives the names and the sample rate in comments, and by default a row for each sample with no time.
//! The others give a row of names, and then a row for each change, with its time.

mod cells;
mod heading;

use std::io::Read;

use heading::{EXPORT_ADVICE, Heading, letters};
use jiff::Timestamp;
use vfdd_text::quoted;

use super::text::Lines;
use super::{Change, Error, Format, Head, MOST_CHANNELS, Result, Samples};

/// How many channels Logic 1 packs into one number.
const PACKED_CHANNELS: usize = 16;

/// How a row tells its time.
#[derive(Clone, Copy)]
enum Clock {
    /// By its place, with so many nanoseconds to a row.
    Rows { period: f64 },
    /// By a number in units of so many nanoseconds, unless the cell names its own.
    Numbers { unit: f64, start: f64 },
    /// By a date and time.
    Dates { start: Timestamp },
}

/// What a column holds.
#[derive(Clone, Copy)]
enum Column {
    Time,
    /// The level of the channel that has this bit.
    Channel(usize),
    /// The levels of all the channels, as a number.
    Packed {
        radix: u32,
    },
    Ignored,
}

pub struct Table<R> {
    lines: Lines<R>,
    separator: u8,
    clock: Clock,
    /// With their names.
    columns: Vec<(String, Column)>,
}

pub fn open<R: Read>(mut lines: Lines<R>) -> Result<(Head, Table<R>)> {
    let mut heading = Heading::read(&mut lines)?;
    let separator = cells::separator_of(lines.line());
    let first_row: Vec<&[u8]> = cells::split(lines.line(), separator).collect();
    if heading.names.is_empty() {
        heading.names = vec!["logic".into(); first_row.len()];
        // A column more than there are channels is the time.
        if (1..first_row.len()).contains(&heading.listed_channels.len()) {
            heading.names[0] = "time".into();
        }
    }
    let with_own_unit = || Some((first_row.iter().position(|cell| cells::time_with_unit(cell).is_some())?, 1e9));
    let time_column = heading.time_column().or_else(with_own_unit);
    let first_time = time_column.and_then(|(column, _)| first_row.get(column).copied()).unwrap_or_default();
    let clock = match (time_column, cells::date(first_time), heading.hz) {
        (Some(_), Some(start), _) => Clock::Dates { start },
        (Some((_, unit)), None, _) => Clock::Numbers { unit, start: nanoseconds(first_time, unit).unwrap_or(0.0) },
        (None, _, Some(hz)) => Clock::Rows { period: 1e9 / hz },
        (None, _, None) => {
            return Err(Error::Bad("the table has neither times nor a sample rate; export it with its times".into()));
        }
    };
    let time_column = time_column.map(|(column, _)| column);
    // sigrok counts in whole numbers of a unit that only its header tells.
    let is_whole = first_time.iter().all(u8::is_ascii_digit);
    let lacks_unit = is_whole && time_column.is_some_and(|column| heading.lacks_unit(column));
    let start = if let Clock::Numbers { start, .. } = clock { start / 1e9 } else { 0.0 };
    let (columns, channels) = columns_and_channels(&heading, time_column);
    Ok((Head { channels, hz: heading.hz, start, lacks_unit }, Table { lines, separator, clock, columns }))
}

/// What each column holds, and the name of each channel.
fn columns_and_channels(heading: &Heading, time_column: Option<usize>) -> (Vec<(String, Column)>, Vec<String>) {
    let (mut columns, mut channels) = (Vec::new(), Vec::new());
    for (index, name) in heading.names.iter().enumerate() {
        let bit = channels.len();
        // sigrok heads each column with its unit, unless it is asked for the names.
        let listed_name = || heading.listed_channels.get(bit).cloned().unwrap_or_else(|| format!("D{bit}"));
        let name = if name == "logic" { listed_name() } else { name.clone() };
        let column = match packed_radix(&name) {
            _ if Some(index) == time_column => Column::Time,
            Some(radix) if channels.is_empty() => {
                channels.extend((0..PACKED_CHANNELS).map(|bit| format!("D{bit}")));
                Column::Packed { radix }
            }
            _ if bit < MOST_CHANNELS => {
                channels.push(name.clone());
                Column::Channel(bit)
            }
            _ => Column::Ignored,
        };
        columns.push((name, column));
    }
    (columns, channels)
}

fn packed_radix(name: &str) -> Option<u32> {
    match letters(name).as_str() {
        "datahex" => Some(16),
        "datadec" => Some(10),
        "databin" => Some(2),
        _ => None,
    }
}

fn nanoseconds(cell: &[u8], unit: f64) -> Option<f64> {
    cells::number(cell).map(|time| time * unit).or_else(|| cells::time_with_unit(cell))
}

impl Clock {
    /// The nanoseconds since the start, of the row that has this index and this cell for its time.
    fn read(self, index: u64, cell: &[u8]) -> Option<f64> {
        match self {
            Self::Rows { period } => Some(index as f64 * period),
            Self::Numbers { unit, start } => Some(nanoseconds(cell, unit)? - start),
            Self::Dates { start } => Some(cells::date(cell)?.duration_since(start).as_nanos() as f64),
        }
    }
}

impl<R: Read> Table<R> {
    /// The present row, which is the one with this index, and which follows `last`.
    fn row(&self, index: u64, last: Change, mask: u64) -> Result<Change> {
        let mut row = cells::split(self.lines.line(), self.separator);
        let (mut time_cell, mut levels) = (&[][..], last.levels);
        for (name, column) in &self.columns {
            let refuse = |cell: &[u8], wanted: &str| {
                let (name, cell) = (quoted(name), quoted(&String::from_utf8_lossy(cell)));
                self.lines.error(format_args!("{name} is {cell}, and must be {wanted}; {EXPORT_ADVICE}"))
            };
            match (*column, row.next()) {
                (Column::Ignored, _) => {}
                (Column::Channel(bit), _) if mask >> bit & 1 == 0 => {}
                (_, None) => return Err(self.lines.error(format_args!("the row ends before {}", quoted(name)))),
                (Column::Time, Some(cell)) => time_cell = cell,
                (_, Some(cell)) if cells::is_gap(cell) => {}
                (Column::Channel(bit), Some(cell)) => {
                    let is_high = cells::level(cell).ok_or_else(|| refuse(cell, "0 or 1"))?;
                    levels = levels & !(1 << bit) | u64::from(is_high) << bit;
                }
                (Column::Packed { radix }, Some(cell)) => {
                    levels = cells::word(cell, radix).ok_or_else(|| refuse(cell, "a number"))?;
                }
            }
        }
        let time = self.clock.read(index, time_cell).map(f64::round).filter(|time| *time >= last.time as f64);
        let time = time.ok_or_else(|| self.lines.error("the time goes back, or is no number"))?;
        Ok(Change { time: time as u64, levels })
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
        Ok(if let Clock::Rows { period } = self.clock { (rows as f64 * period) as u64 } else { now.time })
    }
}
