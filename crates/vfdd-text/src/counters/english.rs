//! Whether a bare number in a title counts something or names it. The words are English; in other languages only its
//! place in the title decides.

use super::token::Token;

/// A number is at an end of the title if one word, or no more letters than this, stand beyond it.
const UNIT_LETTERS: usize = 4;

/// After one of these words, a number names something and does not count it.
const NAMING_WORDS: [&str; 14] =
    ["part", "pt", "no", "nr", "op", "vol", "volume", "track", "episode", "ep", "chapter", "disc", "act", "season"];

/// Whether the number between these tokens is a count.
pub fn is_count(before: &[Token], after: &[Token]) -> bool {
    let has_total = matches!(after, [Token::Words("of" | "/"), Token::Number(_), ..]);
    !is_name(before, after) && (has_total || is_short(before) || is_short(after))
}

fn is_name(before: &[Token], after: &[Token]) -> bool {
    match (before, after) {
        // As in `01 - Time`.
        ([Token::Words("")], [Token::Words(title), ..]) => title.starts_with(['-', '–', '.']),
        // As in `S01E02`.
        ([.., Token::Number(_), Token::Words("E" | "e")], _) => true,
        ([.., Token::Words(text)], _) => {
            let last_word = text.trim_end_matches('.').rsplit(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
            NAMING_WORDS.iter().any(|word| word.eq_ignore_ascii_case(last_word))
        }
        _ => false,
    }
}

fn is_short(tokens: &[Token]) -> bool {
    let mut words = Vec::new();
    for token in tokens {
        if let Token::Words(text) = token {
            words.extend(text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()));
        }
    }
    words.len() <= 1 || words.concat().chars().count() <= UNIT_LETTERS
}
