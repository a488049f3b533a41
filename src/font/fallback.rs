//! What may stand for a character that a font lacks.

use std::collections::BTreeMap;
use std::iter::once;
use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;

use super::table;

/// The mark for a character that nothing stands for.
pub const REPLACEMENT: char = char::REPLACEMENT_CHARACTER;

/// For each token of a table, the line that it stands in.
fn index(text: &'static str) -> BTreeMap<char, &'static str> {
    table::lines(text).flat_map(|(_, line)| table::tokens(line).map(move |c| (c, line))).collect()
}

static ALIKE: LazyLock<BTreeMap<char, &str>> = LazyLock::new(|| index(include_str!("data/alike.txt")));
static PLAIN: LazyLock<BTreeMap<char, &str>> = LazyLock::new(|| index(include_str!("data/plain.txt")));

/// `c` itself, then the characters that look the same on the glass.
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

/// Ever plainer stand-ins for `c`: the letter without its accent, then ASCII.
pub fn plain(c: char) -> impl Iterator<Item = char> {
    let listed = PLAIN.get(&c).and_then(|line| table::tokens(line).next());
    let base = once(c).nfkd().next().filter(|base| *base != c && *base != ' ');
    listed.into_iter().chain(base).chain(once(c).filter_map(transliterate))
}

fn transliterate(c: char) -> Option<char> {
    let spelling = deunicode::deunicode_char(c)?;
    // The first letter of `Shch` still hints at Щ; the first of a Chinese word or an emoji's name misleads.
    let alphabet = c.is_alphabetic() && c < '\u{530}';
    spelling.chars().next().filter(|first| first.is_ascii_graphic() && (alphabet || spelling.len() == 1))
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
}
