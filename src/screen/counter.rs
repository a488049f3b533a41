//! Telling text in which only a counter has changed from new text.
//!
//! The first goes on scrolling, or a title with a running time would never leave its start.

/// A bare number is a counter if no more letters than this stand between it and an end, as in `3 of 12`.
const UNIT_LETTERS: usize = 4;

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

fn has_few_letters(pieces: &[Piece]) -> bool {
    let words =
        pieces.iter().filter_map(|piece| if let Piece::Words(words) = piece { Some(words.chars()) } else { None });
    words.flatten().filter(|c| c.is_alphabetic()).nth(UNIT_LETTERS).is_none()
}

/// The seconds of a time such as `1:02:03`.
fn seconds(piece: &Piece) -> Option<f64> {
    let Piece::Number(number) = piece else { return None };
    let mut parts = number.contains(':').then(|| number.split(':'))?;
    parts.try_fold(0.0, |seconds, part| Some(seconds * 60.0 + part.parse::<f64>().ok()?))
}

/// Whether `new` is `old` with nothing changed but times, percentages or a number at either end.
pub fn only_counts_on(old: &str, new: &str) -> bool {
    let (old, new) = (pieces(old), pieces(new));
    // A number that is all there is, such as a code, is the text itself.
    let is_bare = matches!(&new[..], [Piece::Words(""), number, Piece::Words("")] if !is_measure(number));
    if old.len() != new.len() || is_bare {
        return old == new;
    }
    // When a time jumps, a bare number that changes with it is another track's.
    let mut times = old.iter().zip(&new).filter_map(|(was, is)| seconds(was).zip(seconds(is)));
    let time_jumps = times.any(|(was, is)| (was - is).abs() > TICK_SECONDS);
    let is_at_an_end = |at: usize| has_few_letters(&new[..at]) || has_few_letters(&new[at..]);
    let mut changes = old.iter().zip(&new).enumerate().filter(|(_, (was, is))| was != is);
    changes.all(|(at, (_, is))| match is {
        Piece::Words(_) => false,
        Piece::Number(_) => is_measure(is) || !time_jumps && is_at_an_end(at),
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
            ("Crazy Diamond 0:41  ", "Crazy Diamond 0:41"),
        ] {
            assert!(only_counts_on(old, new), "{new}");
        }
        for (old, new) in [
            ("Crazy Diamond 13:30", "Have a Cigar 0:00"),
            ("Crazy Diamond, Part 1 3:59", "Crazy Diamond, Part 2 0:00"),
            ("Symphony No. 5 in C minor", "Symphony No. 6 in C minor"),
            ("Crazy Diamond", "Crazy Diamond 2"),
            ("Crazy Diamond", "Crazy Diamonds"),
            ("0123456789012345", "9876543210987654"),
        ] {
            assert!(!only_counts_on(old, new), "{new}");
        }
    }
}
