//! Splitting a command into words, and reading numbers as LCDd does.

use vfdd_text::{Charset, decode, first_bytes};

use super::limits;

/// The words of a line that has only plain words and numbers, as most have. They need no copy.
pub fn split_plain(line: &[u8]) -> Option<Vec<&str>> {
    let text = str::from_utf8(line).ok()?;
    let (mut words, mut start) = (Vec::with_capacity(8), 0);
    for (at, byte) in line.iter().enumerate() {
        match byte {
            b' ' if at == start => start += 1,
            b' ' => {
                words.push(&text[start..at]);
                start = at + 1;
            }
            b'\\' | b'"' | b'{' | b'\t' | 0x80.. => return None,
            _ => {}
        }
    }
    if start < text.len() {
        words.push(&text[start..]);
    }
    (words.len() <= limits::WORDS).then_some(words)
}

/// The words of any line, each in UTF-8 or `charset`. `None` for an open quote, a final backslash or too many words.
pub fn split(line: &[u8], charset: Option<&Charset>) -> Option<Vec<String>> {
    let text = |word: &Vec<u8>| charset.map_or_else(|| decode(word), |charset| charset.decode(word));
    let words = unquote(line).filter(|words| words.len() <= limits::WORDS)?;
    Some(words.iter().map(text).collect())
}

fn unquote(line: &[u8]) -> Option<Vec<Vec<u8>>> {
    let (mut words, mut word, mut closer) = (Vec::new(), None::<Vec<u8>>, None);
    let mut bytes = line.iter().copied();
    while let Some(byte) = bytes.next() {
        match (byte, closer) {
            (b'\\', _) => word.get_or_insert_default().push(match bytes.next()? {
                b'n' => b'\n',
                b'r' => b'\r',
                b't' => b'\t',
                other => other,
            }),
            (b'"', None) => closer = Some(b'"'),
            (b'{', None) => closer = Some(b'}'),
            (b' ' | b'\t', None) => words.extend(word.take()),
            _ if Some(byte) == closer => {
                words.push(word.take().unwrap_or_default());
                closer = None;
            }
            _ => word.get_or_insert_default().push(byte),
        }
    }
    words.extend(word);
    closer.is_none().then_some(words)
}

/// Like C's `atoi`: the number that a word starts with, or 0. A huge one stops at a billion.
pub fn number(word: &str) -> i32 {
    const HUGE: i64 = 1_000_000_000;
    let (sign, rest) = match word.as_bytes() {
        [b'-', rest @ ..] => (-1, rest),
        [b'+', rest @ ..] | rest => (1, rest),
    };
    let mut size = 0;
    for digit in rest.iter().take_while(|byte| byte.is_ascii_digit()) {
        size = HUGE.min(size * 10 + i64::from(digit - b'0'));
    }
    sign * size as i32
}

/// A number that has to start with a digit.
pub fn coordinate(word: &str) -> Option<usize> {
    word.as_bytes().first()?.is_ascii_digit().then(|| number(word) as usize)
}

/// The name of an option, which may come with or without its dash.
pub fn option(word: &str) -> &str {
    word.strip_prefix('-').unwrap_or(word)
}

/// A client's word for use in a reply. An escaped line break in it must not start another reply.
pub fn echo(word: &str) -> String {
    word.replace(char::is_control, " ")
}

/// A whole word that is a decimal, hex or octal number.
pub fn integer(word: &str) -> Option<i64> {
    match word.strip_prefix("0x").or_else(|| word.strip_prefix("0X")) {
        Some(hex) => i64::from_str_radix(hex, 16).ok(),
        None => i64::from_str_radix(word, if word.starts_with('0') { 8 } else { 10 }).ok(),
    }
}

/// As much of a word as LCDd repeats, which is 40 bytes, in whole characters.
pub fn cut(word: &str) -> &str {
    first_bytes(word, 40)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_read_as_atoi_reads_it() {
        for (word, expected) in [("12", 12), ("+12", 12), ("-12", -12), ("12px", 12), ("7é", 7), ("007", 7)] {
            assert_eq!(number(word), expected, "{word}");
        }
        for word in ["", "-", "+", "+-1", "x1", "٣"] {
            assert_eq!(number(word), 0, "{word}");
        }
    }

    #[test]
    fn a_huge_number_stops_at_a_billion() {
        assert_eq!(number("99999999999999999999999"), 1_000_000_000);
        assert_eq!(number("-99999999999999999999999"), -1_000_000_000);
    }

    #[test]
    fn a_coordinate_starts_with_a_digit() {
        assert_eq!(["3", "3x", "+3", "-3", ""].map(coordinate), [Some(3), Some(3), None, None, None]);
    }

    #[test]
    fn plain_words_are_split_at_any_run_of_spaces() {
        for line in ["a bc", "a bc ", "  a   bc"] {
            assert_eq!(split_plain(line.as_bytes()), Some(vec!["a", "bc"]), "{line:?}");
        }
        assert_eq!(split_plain(b""), Some(Vec::new()));
    }
}
