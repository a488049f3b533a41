/// Why a request was refused. A refused request changes nothing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// A number beyond what the display has.
    #[error("{0}")]
    OutOfRange(String),
    /// More than a client may ask for.
    #[error("{0}")]
    LimitExceeded(String),
    /// A name that the display does not know.
    #[error("{0}")]
    UnknownName(String),
    /// A request that makes no sense.
    #[error("{0}")]
    InvalidArgument(String),
    /// The screen has been closed, or has timed out.
    #[error("the screen is gone")]
    NoSuchScreen,
}

/// The outcome of a request.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// Refuses `amount` of `what` if it is more than `limit`.
    pub fn check_limit(what: &str, amount: usize, limit: usize) -> Result<()> {
        if amount <= limit {
            Ok(())
        } else {
            Err(Self::LimitExceeded(format!("{amount} {what}, and the limit is {limit}")))
        }
    }

    /// Refuses an index, counted from 0, into `count` of `what`.
    pub(super) fn check_index(what: &str, index: usize, count: usize) -> Result<()> {
        if index < count {
            return Ok(());
        }
        Err(Self::OutOfRange(format!("there is no {what} {index}; they count from 0 to {}", count.saturating_sub(1))))
    }

    /// The error for a `name` that is none of the `known` names of `what`.
    pub fn unknown<'a>(what: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let known = known.into_iter().collect::<Vec<_>>().join(", ");
        let known = if known.is_empty() { "this display has none".into() } else { format!("use one of: {known}") };
        Self::UnknownName(format!("there is no {what} {}; {known}", vfdd_text::quoted(name)))
    }
}
