//! Showing other people's text without letting it act on a terminal or forge a log line.

use std::path::Path;

use super::symbols::is_formatting;

/// Replaces control and direction characters with escapes such as `\n` and `\u{1b}`.
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || is_formatting(c) {
            safe.extend(c.escape_default());
        } else {
            safe.push(c);
        }
    }
    safe
}

/// The same for JSON, in which serde_json leaves DEL, the C1 controls and direction characters as they are.
pub fn printable_json(json: &str) -> String {
    let mut safe = String::with_capacity(json.len());
    for c in json.chars() {
        // The only controls below a space that are still there lay the JSON out.
        if c > ' ' && (c.is_control() || is_formatting(c)) {
            safe.extend(c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")));
        } else {
            safe.push(c);
        }
    }
    safe
}

/// Quotes text for an error message: printable, and cut to 40 characters.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("\"{}…\"", printable(&text[..end])),
        None => format!("\"{}\"", printable(text)),
    }
}

/// A path as one word of a command that the user is to run. A leading `~/` is left for the shell to expand.
pub fn shell_word(path: &Path) -> String {
    let text = path.to_string_lossy();
    let (home, rest) = text.split_at(if text.starts_with("~/") { 2 } else { 0 });
    if rest.chars().all(|c| c.is_alphanumeric() || "/._-+".contains(c)) {
        text.to_string()
    } else {
        format!("{home}'{}'", rest.replace('\'', r"'\''"))
    }
}

/// As many whole characters as fit into so many bytes.
pub fn first_bytes(text: &str, bytes: usize) -> &str {
    &text[..(0..=bytes).rfind(|end| text.is_char_boundary(*end)).unwrap_or(0)]
}

/// As in `1 frame` and `2 frames`.
pub fn counted(count: u64, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn controls_are_spelled_out() {
        assert_eq!(printable("é\x1b[2J\n\u{202E}"), r"é\u{1b}[2J\n\u{202e}");
    }

    #[test]
    fn json_keeps_its_meaning_without_a_raw_control() {
        let text = "é\x7F\u{9B}\u{202E}\u{E0001}\n";
        let json = printable_json(&serde_json::to_string_pretty(&[text]).unwrap());
        assert_eq!(json, "[\n  \"é\\u007f\\u009b\\u202e\\udb40\\udc01\\n\"\n]");
        assert_eq!(serde_json::from_str::<[String; 1]>(&json).unwrap(), [text]);
    }

    #[test]
    fn a_path_stays_one_word_of_shell() {
        let words = ["/etc/a.toml", "~/my panel", "it's; $HOME"].map(|path| shell_word(Path::new(path)));
        assert_eq!(words, ["/etc/a.toml", "~/'my panel'", r"'it'\''s; $HOME'"]);
    }

    #[test]
    fn long_text_is_cut() {
        assert_eq!(quoted(&"é".repeat(99)), format!("\"{}…\"", "é".repeat(40)));
    }
}
