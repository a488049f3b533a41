//! What may stand for a character that a font lacks.

use std::collections::BTreeMap;
use std::iter::once;
use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::table;

/// The mark for a character that nothing stands for.
pub const REPLACEMENT: char = char::REPLACEMENT_CHARACTER;

/// For each token of a table, the line that it stands in.
fn index(text: &'static str) -> BTreeMap<char, &'static str> {
    table::lines(text).flat_map(|(_, line)| table::tokens(line).map(move |c| (c, line))).collect()
}

static ALIKE: LazyLock<BTreeMap<char, &str>> = LazyLock::new(|| index(include_str!("data/alike.txt")));
static PLAIN: LazyLock<BTreeMap<char, &str>> = LazyLock::new(|| index(include_str!("data/plain.txt")));

/// `c` itself, then the characters that look the same on the display.
pub fn alike(c: char) -> impl Iterator<Item = char> {
    let others = once(c)
        .map(narrow)
        .flat_map(|narrow| once(narrow).chain(ALIKE.get(&narrow).into_iter().flat_map(|line| table::tokens(line))));
    once(c).chain(others)
}

/// The half-width form of a full-width letter or a kana, which is the form that the ROMs hold.
fn narrow(c: char) -> char {
    const HIRAGANA_TO_KATAKANA: u32 = 0x60;
    let katakana = match c {
        '！'..='～' => return once(c).nfkc().next().unwrap_or(c),
        'ぁ'..='ゖ' => char::from_u32(u32::from(c) + HIRAGANA_TO_KATAKANA).unwrap_or(c),
        '゛' => return 'ﾞ',
        '゜' => return 'ﾟ',
        '、'..='ー' => c,
        _ => return c,
    };
    ('｡'..='ﾝ').find(|half| once(*half).nfkc().eq([katakana])).unwrap_or(c)
}

/// Ever plainer stand-ins of one cell for `c`: the letter without its accent, then ASCII.
pub fn plain(c: char) -> impl Iterator<Item = char> {
    let listed = PLAIN.get(&c).and_then(|line| table::tokens(line).next());
    listed.into_iter().chain(unaccented(c)).chain(once(c).filter_map(transliterate))
}

/// Stand-ins from a letter's own alphabet, the nearest first: without its accent, and as a capital.
///
/// A Latin letter has no capitals among them, since every ROM has its small letters.
pub fn same_alphabet(c: char) -> impl Iterator<Item = char> {
    let capital =
        |c: char| Some(c.to_uppercase()).filter(|capital| capital.len() == 1 && c >= 'Ͱ').into_iter().flatten();
    // Й is a letter of its own, and nearer to й than и is.
    capital(c)
        .chain(unaccented(c))
        .chain(unaccented(c).into_iter().flat_map(capital))
        .filter(move |letter| *letter != c)
}

/// The letter under an accent, or the plain form of a styled one. A part of a numeral or a sign would mislead.
fn unaccented(c: char) -> Option<char> {
    let mut parts = once(c).nfkd();
    let base = parts.next().filter(|base| *base != c && base.is_alphabetic())?;
    parts.all(is_combining_mark).then_some(base)
}

fn transliterate(c: char) -> Option<char> {
    let spelling = deunicode::deunicode_char(c)?;
    // The first letter of `Shch` still hints at Щ; the first of a Chinese word or an emoji's name misleads.
    let alphabet = c.is_alphabetic() && c < '\u{530}';
    // As a plain figure, a raised one would make 10² into 102.
    let is_raised = matches!(c, '¹' | '²' | '³');
    spelling.chars().next().filter(|first| first.is_ascii_graphic() && !is_raised && (alphabet || spelling.len() == 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn kana_and_wide_letters_have_narrow_forms() {
        assert_eq!("カかーＡ。".chars().map(narrow).collect::<String>(), "ｶｶｰA｡");
    }

    #[test]
    fn letters_fall_back_to_one_ascii_letter() {
        let ascii = |c| plain(c).find(char::is_ascii).unwrap_or(REPLACEMENT);
        assert_eq!("éŐłßЩλ“→中😀".chars().map(ascii).collect::<String>(), "eOlsSl\">\u{FFFD}\u{FFFD}");
    }

    #[test]
    fn no_one_character_stands_for_a_number_that_it_is_not() {
        for c in "²½⅓Ⅲ⑫∞‰±≤".chars() {
            assert_eq!(plain(c).find(|plain| *plain != '?'), None, "{c}");
        }
        assert_eq!("٣𝟕Ⅴ".chars().filter_map(|c| plain(c).next()).collect::<String>(), "37V");
    }
}
