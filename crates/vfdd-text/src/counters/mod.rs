//! Telling text in which only a counter has changed from new text.
//!
//! The first goes on scrolling, or a title with a running time would never leave its start.

mod english;
mod token;

use token::{Token, tokens};

/// The most that a running time moves between two updates.
const TICK_SECONDS: f64 = 5.0;

/// Whether `new` is `old` with nothing changed but times, percentages or a count.
pub fn differs_only_in_counters(old: &str, new: &str) -> bool {
    only_counters_differ(old, new) || only_counters_differ(&with_colons_of(new, old), &with_colons_of(old, new))
}

/// `text` with a colon wherever it has a space and `other` has one, so that a blinking time is still a time.
fn with_colons_of(other: &str, text: &str) -> String {
    let others = other.chars().map(Some).chain(std::iter::repeat(None));
    text.chars().zip(others).map(|(c, other)| if (c, other) == (' ', Some(':')) { ':' } else { c }).collect()
}

fn only_counters_differ(old: &str, new: &str) -> bool {
    let (old, new) = (tokens(old), tokens(new));
    // A number that is all there is, such as a code, is the text itself.
    let is_only_a_number = matches!(&new[..], [Token::Words(""), number, Token::Words("")] if !number.is_measure());
    if old.len() != new.len() || is_only_a_number {
        return old == new;
    }
    // When a time jumps, a bare number that changes with it is another track's.
    let may_count = !has_time_jump(&old, &new);
    let mut changed = (0..new.len()).filter(|index| old[*index] != new[*index]);
    changed.all(|index| match &new[index] {
        Token::Words(_) => false,
        number if number.is_measure() => true,
        Token::Number(_) => may_count && english::is_count(&new[..index], &new[index + 1..]),
    })
}

fn has_time_jump(old: &[Token], new: &[Token]) -> bool {
    let mut times = old.iter().zip(new).filter_map(|(old, new)| old.seconds().zip(new.seconds()));
    times.any(|(old, new)| (old - new).abs() > TICK_SECONDS)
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
            assert!(differs_only_in_counters(old, new), "{new}");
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
            assert!(!differs_only_in_counters(old, new), "{new}");
        }
    }
}
