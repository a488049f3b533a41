//! Reading TOML so that every error names its file, line and key, and says what to do.

mod table;
mod value;

use std::path::Path;

pub use table::Table;
use toml::Spanned;
use toml::de::{DeTable, DeValue};
pub use value::Value;

use crate::text::{printable, quoted, read_file};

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
        Self { name: name.into(), text: text.into() }
    }

    /// Reads a file in any usual encoding.
    pub fn open(path: &Path) -> std::io::Result<Self> {
        Ok(Self::new(path.display().to_string(), read_file(path)?))
    }

    /// Parses the text and hands its top-level table to `read`.
    pub fn read<T>(&self, read: impl FnOnce(Table) -> Result<T>) -> Result<T> {
        let root = DeTable::parse(&self.text).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            let line = self.text.lines().nth(self.line(offset) - 1).unwrap_or_default().trim_ascii();
            let advice = match line {
                _ if line.contains(['“', '”', '‘', '’']) => "; use straight quotes",
                _ if line.contains('\u{A0}') => "; replace its no-break spaces with plain ones",
                _ => "",
            };
            Error::at(
                self.place(offset),
                format_args!("{} is not valid TOML: {}{advice}", quoted(line), error.message()),
            )
        })?;
        let root = Spanned::new(0..0, DeValue::Table(root.into_inner()));
        read(Value::root(self, &root).table()?)
    }

    fn line(&self, offset: usize) -> usize {
        1 + self.text.bytes().take(offset).filter(|byte| *byte == b'\n').count()
    }

    fn place(&self, offset: usize) -> String {
        format!("{}:{}", self.name, self.line(offset))
    }
}

/// Advice for a word that is none of `known`: the one that was probably meant, or else all of them.
pub fn suggest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let word: String = word.chars().take(40).collect::<String>().to_lowercase();
    let near: Vec<&&str> = known.iter().filter(|known| strsim::osa_distance(&word, known) <= known.len() / 3).collect();
    match near[..] {
        [meant] => format!("did you mean `{meant}`?"),
        _ => format!("use one of: {}", known.join(", ")),
    }
}
