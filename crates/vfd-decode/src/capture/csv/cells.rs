//! The cells of a table's row, as analysers and spreadsheets write them.

use jiff::Timestamp;

/// What separates the cells of this line.
pub fn separator_of(line: &[u8]) -> u8 {
    [b'\t', b';'].into_iter().find(|separator| line.contains(separator)).unwrap_or(b',')
}

/// The cells of a line, without the space and the quotes around them. Quotes may hold a separator.
pub fn split(line: &[u8], separator: u8) -> impl Iterator<Item = &[u8]> {
    let mut is_quoted = false;
    let is_end = move |byte: &u8| {
        is_quoted ^= *byte == b'"';
        !is_quoted && *byte == separator
    };
    line.split(is_end).map(|cell| match cell.trim_ascii() {
        [b'"', inside @ .., b'"'] => inside,
        cell => cell,
    })
}

/// A number, which may have a decimal comma, and spaces between groups of figures.
pub fn number(cell: &[u8]) -> Option<f64> {
    let text = str::from_utf8(cell).ok()?;
    let plain = || text.replace(',', ".").replace(char::is_whitespace, "");
    text.parse().or_else(|_| plain().parse()).ok().filter(|number: &f64| number.is_finite())
}

/// Whether the line is high. A spreadsheet may have made `1.0` of it.
pub fn level(cell: &[u8]) -> Option<bool> {
    match cell {
        b"0" => Some(false),
        b"1" => Some(true),
        _ => number(cell).filter(|number| [0.0, 1.0].contains(number)).map(|number| number == 1.0),
    }
}

/// Logic's mark for a gap in its data.
pub fn is_gap(cell: &[u8]) -> bool {
    cell.eq_ignore_ascii_case(b"x")
}

/// The levels of all the channels, as one number.
pub fn word(cell: &[u8], radix: u32) -> Option<u64> {
    let text = str::from_utf8(cell).ok()?.replace(' ', "").to_ascii_lowercase();
    let prefix = if radix == 2 { "0b" } else { "0x" };
    u64::from_str_radix(text.strip_prefix(prefix).unwrap_or(&text), radix).ok()
}

pub fn date(cell: &[u8]) -> Option<Timestamp> {
    str::from_utf8(cell).ok()?.parse().ok()
}

/// The nanoseconds in the unit of time with this name.
pub fn time_unit(name: &str) -> Option<f64> {
    match name.to_lowercase().replace(['µ', 'μ'], "u").as_str() {
        "s" | "sec" | "second" | "seconds" => Some(1e9),
        "ms" | "milliseconds" => Some(1e6),
        "us" | "microseconds" => Some(1e3),
        "ns" | "nanoseconds" => Some(1.0),
        "ps" | "picoseconds" => Some(1e-3),
        _ => None,
    }
}

/// The nanoseconds of a time that names its unit, such as `4.860 530 ms`.
pub fn time_with_unit(cell: &[u8]) -> Option<f64> {
    let text = str::from_utf8(cell).ok()?;
    let figures = text.trim_end_matches(char::is_alphabetic);
    Some(time_unit(&text[figures.len()..])? * number(figures.as_bytes())?)
}

/// Whether a cell could be a time or a level, and so no name.
pub fn is_value(cell: &[u8]) -> bool {
    number(cell).is_some() || time_with_unit(cell).is_some() || date(cell).is_some()
}
