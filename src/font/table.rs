//! The line format that the font files share.

/// The lines that are neither blank nor comments, each with its number from 1.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..)
        .zip(text.lines().map(str::trim))
        .filter(|(_, line)| !(line.is_empty() || *line == "#" || line.starts_with("# ")))
}

/// Reads one character, written as itself or as `U+XXXX`.
pub fn token(word: &str) -> Option<char> {
    match word.strip_prefix("U+").or_else(|| word.strip_prefix("u+")) {
        Some(hex) => char::from_u32(u32::from_str_radix(hex, 16).ok()?),
        None => word.parse().ok(),
    }
}

/// The characters of a line of tokens.
pub fn tokens(line: &str) -> impl Iterator<Item = char> {
    line.split_whitespace().filter_map(token)
}
