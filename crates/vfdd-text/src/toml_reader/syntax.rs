//! What to do about text that is nearly TOML.

use toml::de::DeTable;

fn is_toml(text: &str) -> bool {
    DeTable::parse(text).is_ok()
}

fn is_odd_space(c: char) -> bool {
    !c.is_ascii() && c.is_whitespace()
}

fn is_invisible(c: char) -> bool {
    matches!(c, '\u{200B}' | '\u{2060}' | '\u{FEFF}')
}

/// Makes plain the spaces that come with text from a web page. A file that is TOML as it stands is left alone.
pub fn with_plain_spaces(text: String) -> String {
    if !text.contains(|c| is_odd_space(c) || is_invisible(c)) || is_toml(&text) {
        return text;
    }
    text.replace(is_odd_space, " ").replace(is_invisible, "")
}

/// What a line that is not TOML was probably meant to be.
pub fn mend(line: &str) -> Option<String> {
    if is_toml(line) {
        return None;
    }
    let straight = line.replace(['“', '”', '„', '‘', '’'], "\"");
    let quoted = straight.split_once(['=', ':']).map(|(key, value)| {
        let value = value.split(" #").next().unwrap_or_default().trim().trim_matches(['"', '\'']);
        let plain = format!("{} = {}", key.trim(), value.to_lowercase());
        if is_toml(&plain) { plain } else { format!("{} = \"{value}\"", key.trim()) }
    });
    let has_value = |line: &String| !line.ends_with("\"\"") && !line.contains(['[', '{']);
    [Some(straight.clone()), quoted.filter(has_value)].into_iter().flatten().find(|line| is_toml(line))
}

/// The text with each line [mended](mend) that TOML refuses, if all of them can be.
pub fn mend_all(text: &str) -> Option<String> {
    /// Each takes a pass over the whole text.
    const MOST_MISTAKES: usize = 50;
    let mut text = text.to_string();
    for _ in 0..MOST_MISTAKES {
        let Some(error) = DeTable::parse(&text).err() else { return Some(text) };
        let (before, after) = text.split_at_checked(error.span()?.start)?;
        let start = before.rfind('\n').map_or(0, |end| end + 1);
        let end = before.len() + after.find('\n').unwrap_or(after.len());
        let mended = mend(text[start..end].trim_ascii())?;
        text.replace_range(start..end, &mended);
    }
    None
}

/// A table's heading that a `#` has made a comment.
pub struct CommentedHeading<'a> {
    /// From 1.
    pub line: usize,
    /// With its brackets.
    pub text: &'a str,
}

impl CommentedHeading<'_> {
    /// How to bring it back.
    pub fn advice(&self) -> String {
        format!("the heading on line {} is still a comment; write `{}` there, without the `#`", self.line, self.text)
    }
}

/// Every heading that is a comment, and `None` for each that is not, with its line.
pub fn headings(text: &str) -> impl Iterator<Item = (usize, Option<CommentedHeading<'_>>)> {
    (1..).zip(text.lines()).filter_map(|(line, text)| {
        let bare = text.trim_start_matches(['#', ' ', '\t']);
        let heading = &bare[..=bare.find(']').filter(|_| bare.starts_with('['))?];
        Some((line, text.trim_start().starts_with('#').then_some(CommentedHeading { line, text: heading })))
    })
}
