/// Why an app cannot go on.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The daemon or its display cannot be used.
    #[error(transparent)]
    Client(#[from] vfdd_client::Error),
    /// The config is bad.
    #[error(transparent)]
    Config(#[from] vfdd_text::toml_reader::Error),
    /// The system is out of something.
    #[error(transparent)]
    System(#[from] std::io::Error),
    /// Anything else, in words.
    #[error("{0}")]
    Failed(String),
}

pub type Result<T> = std::result::Result<T, Error>;

impl From<String> for Error {
    fn from(problem: String) -> Self {
        Self::Failed(problem)
    }
}
