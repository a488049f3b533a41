//! From Unicode text to one `char` for each cell.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use unicode_segmentation::UnicodeSegmentation;

/// No letter composes from more characters than this, so the rest of a pile of marks is not read.
const LONGEST_COMPOSITION: usize = 8;

/// Reduces each grapheme to the one character that stands for it, and drops what has no shape.
///
/// There are two exceptions. A voiced kana gives its base and a voicing mark, as the ROMs write
/// it, and a typographer's ligature gives its letters.
pub fn symbols(text: &str) -> Vec<char> {
    if text.is_ascii() {
        let mut symbols = Vec::with_capacity(text.len());
        symbols.extend(text.chars().filter_map(visible));
        return symbols;
    }
    // Bars come many times a second, and nothing in them combines.
    if text.chars().all(|c| c == ' ' || ('▀'..='▟').contains(&c)) {
        return text.chars().collect();
    }
    let mut symbols = Vec::new();
    for grapheme in text.graphemes(true) {
        let parts = || grapheme.chars().take(LONGEST_COMPOSITION);
        match parts().nfd().skip(1).find_map(voicing_mark) {
            Some(mark) => symbols.extend(parts().nfd().find_map(visible).into_iter().chain([mark])),
            None if grapheme.starts_with(|c| ('ﬀ'..='ﬆ').contains(&c)) => {
                symbols.extend(parts().nfkc().filter_map(visible))
            }
            None => symbols.extend(parts().nfc().find_map(visible)),
        }
    }
    symbols
}

fn visible(c: char) -> Option<char> {
    match c {
        ' '..='~' => Some(c),
        '\r' => None,
        _ if c.is_whitespace() => Some(' '),
        _ if c.is_control() || is_formatting(c) || is_combining_mark(c) => None,
        _ => Some(c),
    }
}

fn voicing_mark(c: char) -> Option<char> {
    match c {
        '\u{3099}' | 'ﾞ' => Some('ﾞ'),
        '\u{309A}' | 'ﾟ' => Some('ﾟ'),
        _ => None,
    }
}

/// Whether `c` only steers the layout of other characters: joiners, direction marks, tags.
pub(super) fn is_formatting(c: char) -> bool {
    matches!(c,
        '\u{AD}' | '\u{600}'..='\u{605}' | '\u{61C}' | '\u{180E}' | '\u{200B}'..='\u{200F}'
        | '\u{2028}'..='\u{202E}' | '\u{2060}'..='\u{206F}' | '\u{FEFF}' | '\u{FFF9}'..='\u{FFFB}'
        | '\u{E0000}'..='\u{E0FFF}')
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reduced(text: &str) -> String {
        symbols(text).into_iter().collect()
    }

    #[test]
    fn composed_and_decomposed_letters_are_alike() {
        assert_eq!(reduced("Cafe\u{301} О\u{308}"), reduced("Café Ӧ"));
        assert_eq!(reduced("e\u{301}"), "é");
    }

    #[test]
    fn what_has_no_shape_takes_no_cell() {
        assert_eq!(reduced("a\x07\x1b\rb"), "ab");
        assert_eq!(reduced("\u{301}a\u{202E}\u{200B}\u{FEFF}\u{9B}\u{AD}b"), "ab");
    }

    #[test]
    fn any_space_is_a_blank() {
        assert_eq!(reduced("a\tb\u{A0}c\u{3000}d"), "a b c d");
    }

    #[test]
    fn sequences_and_piles_take_one_cell() {
        assert_eq!(reduced("👨‍👩‍👧‍👦🇩🇪❤️1️⃣!"), "👨🇩❤1!");
        assert_eq!(reduced(&format!("e{}x", "\u{301}".repeat(1000))), "éx");
    }

    #[test]
    fn ligatures_keep_their_letters() {
        assert_eq!(reduced("oﬃce ﬁlm"), "office film");
    }

    #[test]
    fn voiced_kana_keep_their_mark() {
        assert_eq!(reduced("ガハ\u{309A}ｶﾞ"), "カﾞハﾟｶﾞ");
    }
}
