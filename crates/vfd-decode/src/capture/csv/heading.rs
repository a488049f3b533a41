//! All that stands above a table's first row of samples: comments, a title, the columns' names and their units.

use std::io::Read;

use super::cells;
use crate::capture::text::{Lines, NO_CAPTURE};
use crate::capture::{Error, Result, read_rate};

/// A file whose samples have not begun after this many lines is something else.
const MOST_LINES: usize = 200;

/// Names of columns that only a protocol analyser's results have.
const ANALYSER_COLUMNS: [&str; 4] = ["analyzername", "decodedprotocolresult", "packetid", "starttime"];

pub const EXPORT_ADVICE: &str = "export the raw data of the digital channels";

#[derive(Default)]
pub struct Heading {
    /// One for each column, or none if the table has no row of names.
    pub names: Vec<String>,
    /// The row of units under the names, if there is one.
    units: Vec<String>,
    /// The channels that sigrok lists in a comment.
    pub listed_channels: Vec<String>,
    /// The sample rate.
    pub hz: Option<f64>,
    /// libsigrok 0.5 counts time in a whole number of units for each sample: 41 ns at 24 MHz.
    rounds_period_down: bool,
}

/// A name's letters, in lower case.
pub fn letters(name: &str) -> String {
    name.to_lowercase().chars().filter(|c| c.is_alphabetic()).collect()
}

/// The cells of a line, less the empty ones with which a spreadsheet pads it.
fn texts(line: &[u8]) -> Vec<String> {
    let mut texts: Vec<String> =
        cells::split(line, cells::separator_of(line)).map(|cell| String::from_utf8_lossy(cell).into()).collect();
    while texts.last().is_some_and(String::is_empty) {
        texts.pop();
    }
    texts
}

fn is_unit(text: &str) -> bool {
    let word = letters(text);
    let others = ["", "v", "volt", "volts", "bit", "logic", "level", "digital", "bool", "samples"];
    !cells::is_value(text.as_bytes()) && (cells::time_unit(&word).is_some() || others.contains(&word.as_str()))
}

impl Heading {
    /// Reads up to the first row of samples, and leaves `lines` there.
    pub fn read(lines: &mut Lines<impl Read>) -> Result<Self> {
        let mut heading = Self::default();
        for _ in 0..MOST_LINES {
            if let [b';' | b'#', comment @ ..] = lines.line() {
                heading.read_setting(&String::from_utf8_lossy(comment));
            } else {
                let row = texts(lines.line());
                if heading.is_samples(&row) {
                    // A line with fewer cells was a title, and not the names.
                    if heading.names.len() < row.len().min(2) {
                        heading.names.clear();
                    }
                    return Ok(heading);
                }
                heading.read_setting(&String::from_utf8_lossy(lines.line()));
                heading.take_row(row)?;
            }
            if !lines.advance()? {
                break;
            }
        }
        Err(Error::Bad(NO_CAPTURE.into()))
    }

    fn read_setting(&mut self, line: &str) {
        let (key, value) = line.split_once([':', '=', ',', ';', '\t']).unwrap_or((line, ""));
        let key = key.to_lowercase().replace(' ', "");
        if key.starts_with("channels(") {
            self.listed_channels = value.split(',').map(|name| name.trim().into()).collect();
        } else if key == "samplerate" {
            self.hz = read_rate(value.trim_matches([',', ';', ' ']));
        } else if key.starts_with("csvgeneratedbylibsigrok0.5") {
            self.rounds_period_down = true;
        }
    }

    fn is_samples(&self, row: &[String]) -> bool {
        let is_value = |cell: &String| cells::is_value(cell.as_bytes());
        let has_a_time = self.time_column().is_some_and(|(column, _)| row.get(column).is_some_and(is_value));
        let is_wide_enough = row.len() > 1 || row.len() == 1 && self.hz.is_some();
        is_wide_enough && (has_a_time || row.iter().all(is_value))
    }

    /// Takes a row that holds no samples. The last such is the names, unless it is their units.
    fn take_row(&mut self, row: Vec<String>) -> Result<()> {
        let is_results = row.len() > 2 && row.iter().any(|name| ANALYSER_COLUMNS.contains(&letters(name).as_str()));
        if is_results {
            return Err(Error::Bad(format!("this table holds what a protocol analyser has decoded; {EXPORT_ADVICE}")));
        }
        if self.names.len() >= row.len() && row.iter().all(|text| is_unit(text)) {
            self.units = row;
        } else {
            self.names = row;
            self.units.clear();
        }
        Ok(())
    }

    /// The column that holds the time, and the nanoseconds in its unit.
    pub fn time_column(&self) -> Option<(usize, f64)> {
        let (column, unit) = (0..self.names.len()).find_map(|column| Some((column, self.time_unit(column)?)))?;
        match self.hz.filter(|_| self.rounds_period_down).map(|hz| 1e9 / hz) {
            Some(period) => Some((column, period / (period / unit + 1e-9).floor().max(1.0))),
            None => Some((column, unit)),
        }
    }

    /// Whether the time's column is called `Time` and no more, with nothing else to tell its unit.
    pub fn lacks_unit(&self, column: usize) -> bool {
        self.names[column].eq_ignore_ascii_case("time") && self.hz.is_none() && self.units.is_empty()
    }

    /// The nanoseconds in the unit of a column, if it is one of times.
    fn time_unit(&self, column: usize) -> Option<f64> {
        let name = &self.names[column];
        let plain_name = letters(name);
        if ["sample", "samples"].contains(&plain_name.as_str()) {
            return self.hz.map(|hz| 1e9 / hz);
        }
        let is_t = name.split(|c: char| !c.is_alphanumeric()).next().is_some_and(|word| word.eq_ignore_ascii_case("t"));
        let mut words = ["timestamp", "time"].into_iter().chain(is_t.then_some("t"));
        let Some(rest) = words.find_map(|word| plain_name.strip_prefix(word)) else {
            // sigrok heads the column with its unit alone.
            return cells::time_unit(&plain_name).filter(|_| plain_name.ends_with("seconds"));
        };
        let from_units_row = self.units.get(column).and_then(|unit| cells::time_unit(&letters(unit)));
        match (from_units_row, rest, self.hz) {
            (Some(unit), ..) => Some(unit),
            // sigrok takes the coarsest of its units that is no longer than a sample.
            (None, "", Some(hz)) if !self.listed_channels.is_empty() => {
                Some([1e9, 1e6, 1e3, 1.0].into_iter().find(|unit| *unit <= 1e9 / hz).unwrap_or(1e-3))
            }
            (None, "", _) => Some(1e9),
            (None, unit, _) => cells::time_unit(unit),
        }
    }
}
