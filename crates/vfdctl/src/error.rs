//! How a command ends, and printing that may end one.

use std::fmt::Display;
use std::io;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{0}")]
    Failed(String),
    #[error(transparent)]
    BadConfig(vfdd_text::toml_reader::Error),
    /// Standard output is a pipe that has been closed, as by `head`.
    #[error("the output is closed")]
    ReaderLeft,
    /// The user has said no or gone back, or was not there. That is no fault, so only the exit status tells of it.
    #[error("there is no answer")]
    Declined,
}

pub type Result<T> = std::result::Result<T, Error>;

pub fn print_line(line: impl Display) -> Result<()> {
    Ok(vfdd_terminal::print_line(line)?)
}

impl From<String> for Error {
    fn from(problem: String) -> Self {
        Self::Failed(problem)
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe { Self::ReaderLeft } else { Self::Failed(error.to_string()) }
    }
}

impl From<vfdd_client::Error> for Error {
    fn from(error: vfdd_client::Error) -> Self {
        use vfdd_client::Error::{Cancelled, SeveralDisplays, TimedOut, UnknownDisplay};
        match error {
            Cancelled | TimedOut => Self::Declined,
            SeveralDisplays(names) => {
                format!("there are several displays; choose with --display: {}", names.join(", ")).into()
            }
            UnknownDisplay { name, known } => {
                let is_from_environment = crate::global_options::default_display().as_ref() == Some(&name);
                let source = if is_from_environment { ", which VFDD_DISPLAY names" } else { "" };
                format!("there is no display {}{source}; use one of: {}", vfdd_text::quoted(&name), known.join(", "))
                    .into()
            }
            other => other.to_string().into(),
        }
    }
}

impl From<vfdd_apps::Error> for Error {
    fn from(error: vfdd_apps::Error) -> Self {
        match error {
            vfdd_apps::Error::Client(error) => error.into(),
            vfdd_apps::Error::Config(error) => Self::BadConfig(error),
            other => other.to_string().into(),
        }
    }
}
