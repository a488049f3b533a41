//! Reading TOML so that every error names its file, line and key, and says what to do.

mod duplicate;
mod syntax;
mod table;
mod value;

use std::path::Path;

use syntax::CommentedHeading;
pub use table::Table;
use toml::Spanned;
use toml::de::{DeTable, DeValue};
pub use value::{TableForm, Value};

use crate::{printable, quoted, read_file};

/// What is wrong with a config or panel file, as one line for the user.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

/// The outcome of reading a config or panel file.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// A problem at `place`, which is a file name and whatever more is known.
    pub fn at(place: impl std::fmt::Display, problem: impl std::fmt::Display) -> Self {
        Self(printable(&format!("{place}: {problem}")))
    }
}

/// The text of a TOML file, with the name to call it by.
pub struct Document {
    name: String,
    text: String,
}

impl Document {
    /// A document that is already in memory.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: syntax::with_plain_spaces(text.into()) }
    }

    /// Reads a file in any usual encoding.
    pub fn open(path: &Path) -> std::io::Result<Self> {
        Ok(Self::new(path.display().to_string(), read_file(path)?))
    }

    /// Parses the text and hands its top-level table to `read`.
    pub fn read<T>(&self, read: impl FnOnce(Table) -> Result<T>) -> Result<T> {
        let root = match DeTable::parse(&self.text) {
            Ok(root) => root,
            Err(error) => {
                return Err(self.error_after_mending(&error, read).unwrap_or_else(|| self.syntax_error(&error)));
            }
        };
        let root = Spanned::new(0..0, DeValue::Table(root.into_inner()));
        read(Value::root(self, &root).table()?)
    }

    /// What would be wrong with a line even if its syntax were mended, in which case it is no help to say how.
    fn error_after_mending<T>(&self, error: &toml::de::Error, read: impl FnOnce(Table) -> Result<T>) -> Option<Error> {
        let mended = Self { name: self.name.clone(), text: syntax::mend_all(&self.text)? };
        let root = Spanned::new(0..0, DeValue::Table(DeTable::parse(&mended.text).ok()?.into_inner()));
        let later = read(Value::root(&mended, &root).table().ok()?).err()?;
        let same_line = Error::at(self.place(error.span()?.start), "");
        later.0.starts_with(&same_line.0).then_some(later)
    }

    fn syntax_error(&self, error: &toml::de::Error) -> Error {
        let offset = error.span().map_or(0, |span| span.start);
        let number = self.line(offset);
        let line = self.text.lines().nth(number - 1).unwrap_or_default().trim_ascii();
        let is_duplicate = ["duplicate", "cannot extend"].iter().any(|words| error.message().contains(words));
        let advice = match (syntax::mend(line), self.commented_heading_above(number)) {
            (Some(mended), _) => Some(format!("write `{}`", shortened(&mended))),
            (None, Some(heading)) if is_duplicate && !line.starts_with('[') => Some(heading.advice()),
            (None, _) if is_duplicate => duplicate::advice(&self.text, number),
            (None, _) => None,
        };
        let advice = advice.map(|advice| format!("; {advice}")).unwrap_or_default();
        Error::at(self.place(offset), format_args!("{} is not valid TOML: {}{advice}", quoted(line), error.message()))
    }

    /// The heading that a line would stand under, if only it were not a comment.
    fn commented_heading_above(&self, line: usize) -> Option<CommentedHeading<'_>> {
        syntax::headings(&self.text).take_while(|(at, _)| *at < line).last()?.1
    }

    /// How to bring back `heading`, if it is there as a comment.
    pub fn advice_on_commented(&self, heading: &str) -> Option<String> {
        let mut commented = syntax::headings(&self.text).filter_map(|(_, commented)| commented);
        commented.find(|commented| commented.text.eq_ignore_ascii_case(heading)).map(|commented| commented.advice())
    }

    fn line(&self, offset: usize) -> usize {
        1 + self.text.bytes().take(offset).filter(|byte| *byte == b'\n').count()
    }

    fn place(&self, offset: usize) -> String {
        format!("{}:{}", self.name, self.line(offset))
    }
}

/// A line to write, cut to a length that suits a message.
fn shortened(line: &str) -> String {
    match line.char_indices().nth(200) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line.into(),
    }
}

/// Advice for a word that is none of `known`: the one that was probably meant, or else all of them.
pub fn suggest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    match nearest(word, &known) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => format!("use one of: {}", known.join(", ")),
    }
}

/// The one of `known` that `word` is a typing error for, if one is nearer than the rest.
fn nearest<'a>(word: &str, known: &[&'a str]) -> Option<&'a str> {
    let word: String = word.chars().take(40).collect::<String>().to_lowercase();
    let distance = |known: &str| strsim::osa_distance(&word, &known.to_lowercase());
    let near = known.iter().copied().filter(|known| distance(known) <= known.len() / 3);
    let least = near.clone().map(distance).min()?;
    let mut nearest = near.filter(|known| distance(known) == least);
    nearest.next().filter(|_| nearest.next().is_none())
}
