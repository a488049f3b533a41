//! Telling text in which only a counter has changed from new text.
//!
//! The first goes on scrolling, or a title with a running time would never leave its start.

/// A bare number is a counter if one word, or no more letters than this, stand between it and an end.
const UNIT_LETTERS: usize = 4;

/// After one of these words, a number names something and does not count it.
const NAMING_WORDS: [&str; 14] =
    ["part", "pt", "no", "nr", "op", "vol", "volume", "track", "episode", "ep", "chapter", "disc", "act", "season"];

/// The most that a running time moves between two updates.
const TICK_SECONDS: f64 = 5.0;

/// A run of digits with the punctuation and padding within it, or a run of anything else.
#[derive(PartialEq)]
enum Piece<'a> {
    Number(&'a str),
    Words(&'a str),
}

fn pieces(mut text: &str) -> Vec<Piece<'_>> {
    let mut pieces = Vec::new();
    while let Some(start) = text.find(|c: char| c.is_ascii_digit()) {
        let rest = &text[start..];
        let run = rest.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c)).unwrap_or(rest.len());
        let mut length = rest[..run].trim_end_matches([':', '.', ',']).len();
        length += usize::from(rest[length..].starts_with('%'));
        pieces.extend([Piece::Words(text[..start].trim()), Piece::Number(&rest[..length])]);
        text = &rest[length..];
    }
    pieces.push(Piece::Words(text.trim()));
    pieces
}

/// Whether it can only be a time or a percentage.
fn is_measure(piece: &Piece) -> bool {
    matches!(piece, Piece::Number(number) if number.contains([':', '%']))
}

fn is_short(pieces: &[Piece]) -> bool {
    let texts = pieces.iter().filter_map(|piece| if let Piece::Words(text) = piece { Some(*text) } else { None });
    let words = texts.flat_map(|text| text.split(|c: char| !c.is_alphabetic())).filter(|word| !word.is_empty());
    words.clone().nth(1).is_none() || words.flat_map(str::chars).nth(UNIT_LETTERS).is_none()
}

/// Whether a bare number counts something, judged by what stands before and after it.
fn is_count(before: &[Piece], after: &[Piece]) -> bool {
    let is_name = match (before, after) {
        // As in `01 - Time`.
        ([Piece::Words("")], [Piece::Words(title), ..]) => title.starts_with(['-', '–', '.']),
        // As in `S01E02`.
        ([.., Piece::Number(_), Piece::Words("E" | "e")], _) => true,
        ([.., Piece::Words(text)], _) => {
            let last_word = text.trim_end_matches('.').rsplit(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
            NAMING_WORDS.iter().any(|word| word.eq_ignore_ascii_case(last_word))
        }
        _ => false,
    };
    let has_total = matches!(after, [Piece::Words("of" | "/"), Piece::Number(_), ..]);
    !is_name && (has_total || is_short(before) || is_short(after))
}

/// `text` with a colon wherever it has a space and `other` has one, so that a blinking time is still a time.
fn with_colons_of(other: &str, text: &str) -> String {
    let others = other.chars().map(Some).chain(std::iter::repeat(None));
    text.chars().zip(others).map(|(c, other)| if (c, other) == (' ', Some(':')) { ':' } else { c }).collect()
}

/// The seconds of a time such as `1:02:03`.
fn seconds(piece: &Piece) -> Option<f64> {
    let Piece::Number(number) = piece else { return None };
    let mut parts = number.contains(':').then(|| number.split(':'))?;
    parts.try_fold(0.0, |seconds, part| Some(seconds * 60.0 + part.parse::<f64>().ok()?))
}

/// Whether `new` is `old` with nothing changed but times, percentages or a count.
pub fn only_counts_on(old: &str, new: &str) -> bool {
    differs_by_counters(old, new) || differs_by_counters(&with_colons_of(new, old), &with_colons_of(old, new))
}

fn differs_by_counters(old: &str, new: &str) -> bool {
    let (old, new) = (pieces(old), pieces(new));
    // A number that is all there is, such as a code, is the text itself.
    let is_bare = matches!(&new[..], [Piece::Words(""), number, Piece::Words("")] if !is_measure(number));
    if old.len() != new.len() || is_bare {
        return old == new;
    }
    // When a time jumps, a bare number that changes with it is another track's.
    let mut times = old.iter().zip(&new).filter_map(|(was, is)| seconds(was).zip(seconds(is)));
    let time_jumps = times.any(|(was, is)| (was - is).abs() > TICK_SECONDS);
    let mut changes = old.iter().zip(&new).enumerate().filter(|(_, (was, is))| was != is);
    changes.all(|(at, (_, is))| match is {
        Piece::Words(_) => false,
        Piece::Number(_) => is_measure(is) || !time_jumps && is_count(&new[..at], &new[at + 1..]),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_counter_is_told_from_a_new_title() {
        for (old, new) in [
            ("Crazy Diamond 0:41", "Crazy Diamond 0:42"),
            ("9:59 Crazy Diamond", "10:00 Crazy Diamond"),
            ("Crazy Diamond [59:59/1:13:30]", "Crazy Diamond [1:00:00/1:13:30]"),
            ("Symphony No. 5 -3:10 remaining", "Symphony No. 5 -3:09 remaining"),
            ("Copying the files  9% done, wait", "Copying the files 10% done, wait"),
            ("Copying the files, 3 of 12", "Copying the files, 4 of 12"),
            ("Crazy Diamond 0:41 245 kbps", "Crazy Diamond 0:42 251 kbps"),
            ("Crazy Diamond 1m 59s", "Crazy Diamond 2m 0s"),
            ("21.5°C in the kitchen", "21.6°C in the kitchen"),
            ("Backing up Music: 3 of 345 small files", "Backing up Music: 4 of 345 small files"),
            ("Crazy Diamond 41 seconds", "Crazy Diamond 42 seconds"),
            ("Elapsed 41 Crazy Diamond", "Elapsed 42 Crazy Diamond"),
            ("Sunday the 20th, 12:34", "Sunday the 20th, 12 35"),
            ("Crazy Diamond 0:41  ", "Crazy Diamond 0:41"),
        ] {
            assert!(only_counts_on(old, new), "{new}");
        }
        for (old, new) in [
            ("Crazy Diamond 13:30", "Have a Cigar 0:00"),
            ("Crazy Diamond, Part 1 3:59", "Crazy Diamond, Part 2 0:00"),
            ("Symphony No. 5 in C minor", "Symphony No. 6 in C minor"),
            ("Crazy Diamond, Part 1", "Crazy Diamond, Part 2"),
            ("Beethoven: Symphony No. 5", "Beethoven: Symphony No. 9"),
            ("The Crazy Diamonds S01E01", "The Crazy Diamonds S01E02"),
            ("01 - Unknown title", "02 - Unknown title"),
            ("Crazy Diamond", "Crazy Diamond 2"),
            ("Crazy Diamond", "Crazy Diamonds"),
            ("0123456789012345", "9876543210987654"),
        ] {
            assert!(!only_counts_on(old, new), "{new}");
        }
    }
}
