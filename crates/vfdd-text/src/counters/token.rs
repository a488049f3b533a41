//! Text as numbers and the words between them.

#[derive(PartialEq)]
pub enum Token<'a> {
    /// A run of digits with the punctuation within it, and any `%` after it.
    Number(&'a str),
    /// What stands before, between or after numbers, without the spaces at its ends. It may be empty.
    Words(&'a str),
}

pub fn tokens(mut text: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    while let Some(start) = text.find(|c: char| c.is_ascii_digit()) {
        let rest = &text[start..];
        let run = rest.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c)).unwrap_or(rest.len());
        let mut length = rest[..run].trim_end_matches([':', '.', ',']).len();
        length += usize::from(rest[length..].starts_with('%'));
        tokens.extend([Token::Words(text[..start].trim()), Token::Number(&rest[..length])]);
        text = &rest[length..];
    }
    tokens.push(Token::Words(text.trim()));
    tokens
}

impl Token<'_> {
    /// Whether it can only be a time or a percentage.
    pub fn is_measure(&self) -> bool {
        matches!(self, Self::Number(number) if number.contains([':', '%']))
    }

    /// The seconds of a time such as `1:02:03`.
    pub fn seconds(&self) -> Option<f64> {
        match self {
            Self::Number(time) if time.contains(':') => {
                time.split(':').try_fold(0.0, |seconds, part| Some(seconds * 60.0 + part.parse::<f64>().ok()?))
            }
            _ => None,
        }
    }
}
