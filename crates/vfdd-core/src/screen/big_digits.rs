//! Digits that are several rows of a dot matrix high, for the clock and for LCDproc's clients.

use vfd_drivers::Segments;

use crate::font::SegmentFont;

/// The rows of a seven-segment figure three cells wide, or of a colon one cell wide, for a `height` of up to four.
/// With one row, it is an ordinary character in the middle of that room.
pub fn big_digit(symbol: char, height: usize) -> Vec<String> {
    let segments = SegmentFont::Seven.segments(symbol);
    let has = |name| Segments::named(name).is_some_and(|segment| segments.meets(segment));
    // The uprights on either side, and between them the bars at the top and the bottom of the row.
    let row = |[left, right]: [&'static str; 2], top: Option<&'static str>, bottom: Option<&'static str>| {
        let middle = match (top.is_some_and(has), bottom.is_some_and(has)) {
            (false, false) => ' ',
            (false, true) => '▂',
            (true, false) => '\u{1FB82}',
            (true, true) => '〓',
        };
        String::from_iter([if has(left) { '▐' } else { ' ' }, middle, if has(right) { '▌' } else { ' ' }])
    };
    let (upper, lower) = (["f", "b"], ["e", "c"]);
    match (height, symbol) {
        (4.., ':') => [" ", "•", "•", " "].map(String::from).into(),
        (4.., _) => vec![
            row(upper, Some("a"), None),
            row(upper, None, Some("g")),
            row(lower, None, None),
            row(lower, None, Some("d")),
        ],
        (3, ':') => ["•", "•", " "].map(String::from).into(),
        (3, _) => vec![row(upper, Some("a"), None), row(lower, Some("g"), None), row(lower, None, Some("d"))],
        (2, ':') => vec!["•".into(), "•".into()],
        (2, _) => vec![row(upper, Some("a"), Some("g")), row(lower, None, Some("d"))],
        (_, ':') => vec![":".into()],
        _ => vec![format!(" {symbol} ")],
    }
}
