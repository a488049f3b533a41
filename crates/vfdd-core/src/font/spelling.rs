//! Spelling out, over several cells, the characters that a display has no shape for.
//!
//! A stand-in of one cell is left to the renderer. No spelling makes one number read as another.

use std::iter::once;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Characters that Unicode does not take apart, or takes apart into their opposite.
const SIGNS: [(char, &str); 9] = [
    ('±', "+/-"),
    ('∞', "inf"),
    ('‰', "o/oo"),
    ('≤', "<="),
    ('≥', ">="),
    ('≠', "!="),
    ('©', "(C)"),
    ('®', "(R)"),
    ('ẞ', "SS"),
];

/// How a character stands beside its neighbours.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Raised,
    Lowered,
    /// A fraction, or a number in a circle, which must not run into another.
    Number,
    /// A Chinese character, which is a word.
    Han,
    Other,
}

fn class(c: char) -> Class {
    match c {
        '¹' | '²' | '³' | '⁰' | '⁴'..='⁻' => Class::Raised,
        '₀'..='₋' => Class::Lowered,
        '¼'..='¾' | '⅐'..='⅟' | '↉' | '①'..='⒛' | '⓪'..='⓿' | '❶'..='➓' | '㉑'..='㉟' | '㊱'..='㊿' => {
            Class::Number
        }
        '\u{3400}'..='\u{9FFF}' | '\u{F900}'..='\u{FAFF}' | '\u{20000}'..='\u{3FFFF}' => Class::Han,
        _ => Class::Other,
    }
}

fn is_kana(c: char) -> bool {
    matches!(c, 'ぁ'..='ゖ' | 'ァ'..='ヺ' | 'ｦ'..='ﾝ')
}

fn is_voicing_mark(c: char) -> bool {
    matches!(c, 'ﾞ' | 'ﾟ')
}

fn romanised(text: &str) -> Option<String> {
    let spelling: String = text.nfkc().map(deunicode::deunicode_char).collect::<Option<_>>()?;
    // The crate's mark for what it does not know.
    Some(spelling.trim().to_string()).filter(|spelling| !spelling.is_empty() && !spelling.contains("[?]"))
}

/// What Unicode takes a character apart into, without accents: `III` for Ⅲ, `1/3` for ⅓.
fn parts(c: char) -> String {
    once(c).nfkd().filter(|part| !is_combining_mark(*part)).collect::<String>().replace('⁄', "/").replace('−', "-")
}

/// The text of one row as it is being spelled.
struct Speller<CanShow> {
    can_show: CanShow,
    /// Japanese does not read its kanji as Chinese does.
    is_japanese: bool,
    spelled: Vec<char>,
    /// What the next character must not be, unless a space comes first.
    keeps_off: Option<fn(&char) -> bool>,
}

impl<CanShow: Fn(char) -> bool> Speller<CanShow> {
    fn push(&mut self, text: impl IntoIterator<Item = char>) {
        for c in text {
            if self.keeps_off.take().is_some_and(|clashes| clashes(&c)) {
                self.spelled.push(' ');
            }
            self.spelled.push(c);
        }
    }

    /// Adds text with a space on whichever side it would touch something that `clashes`.
    fn push_apart(&mut self, text: &str, clashes: fn(&char) -> bool) {
        if self.spelled.last().is_some_and(clashes) {
            self.push([' ']);
        }
        self.push(text.chars());
        self.keeps_off = Some(clashes);
    }

    /// Spells a run of raised or lowered figures, a kana with its voicing mark, or any one other character.
    fn spell(&mut self, group: &[char]) {
        if group.iter().all(|c| c.is_ascii() || (self.can_show)(*c)) {
            return self.push(group.iter().copied());
        }
        let (first, text) = (group[0], String::from_iter(group));
        let is_number = |c: &char| c.is_numeric();
        match class(first) {
            Class::Raised | Class::Lowered => {
                let sign = if class(first) == Class::Raised { '^' } else { '_' };
                self.push(self.spelled.last().is_some_and(is_number).then_some(sign));
                self.push(group.iter().map(|c| parts(*c)).collect::<String>().chars());
                self.keeps_off = Some(is_number);
            }
            Class::Number => {
                let plain = Some(parts(first)).filter(|plain| plain.is_ascii()).or_else(|| romanised(&text));
                self.push_apart(&plain.unwrap_or(text), is_number);
            }
            Class::Han => match romanised(&text).filter(|_| !self.is_japanese) {
                Some(word) => self.push_apart(&word, |c| c.is_alphanumeric()),
                None => self.push([first]),
            },
            Class::Other => self.push(self.letters(first, &text).unwrap_or(text).chars()),
        }
    }

    /// The spelling of a sign, a ligature or a letter, if that takes more than one cell.
    fn letters(&self, c: char, text: &str) -> Option<String> {
        if let Some((_, spelling)) = SIGNS.into_iter().find(|(sign, _)| *sign == c) {
            return Some(spelling.into());
        }
        let parts = parts(c);
        let is_showable = parts.chars().all(|part| part.is_ascii() || (self.can_show)(part));
        if is_showable && !is_kana(c) {
            return Some(parts).filter(|parts| parts.chars().nth(1).is_some());
        }
        // An emoji's name, which the crate would give too, is no spelling of it.
        romanised(text).filter(|spelling| c.is_alphanumeric() && (spelling.len() > 1 || is_kana(c)))
    }
}

/// Replaces each of a row's `symbols` that the display cannot show, and that no one character can stand for.
pub fn spell_out(symbols: Vec<char>, can_show: impl Fn(char) -> bool) -> Vec<char> {
    if symbols.iter().all(char::is_ascii) {
        return symbols;
    }
    let is_japanese = symbols.iter().copied().any(is_kana);
    let mut speller = Speller { can_show, is_japanese, spelled: Vec::with_capacity(symbols.len()), keeps_off: None };
    let belong_together = |first: &char, next: &char| match class(*first) {
        Class::Raised | Class::Lowered => class(*next) == class(*first),
        _ => is_kana(*first) && is_voicing_mark(*next),
    };
    for group in symbols.chunk_by(belong_together) {
        speller.spell(group);
    }
    speller.spelled
}
