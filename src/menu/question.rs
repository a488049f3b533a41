//! A menu that is shown once, for one answer.

use super::{Event, Happening, Item, Kind, Link, Scale, Tree, Value};
use crate::screen::{Error, Result};

const ROOT: &str = "question";

/// What a program asks the user.
pub enum Question<'a> {
    /// Which of these?
    Choose {
        /// What stands above them.
        title: &'a str,
        /// At least one.
        items: Vec<&'a str>,
        /// The one that is selected at first.
        selected: usize,
    },
    /// No, which is answer 0 and is selected at first, or yes, which is 1?
    Confirm(&'a str),
    /// Which number?
    Number {
        /// What it is for.
        title: &'a str,
        /// Its range and its first value.
        scale: Scale,
    },
}

/// How a question has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// With this number, or the item at this index.
    Answer(i32),
    /// The user has gone back, or it has been withdrawn.
    Cancelled,
    /// No key has come for too long.
    TimedOut,
    /// The display has stopped, or has lost the keys that work its menus.
    Closed,
}

impl Question<'_> {
    pub(super) fn tree(&self) -> Result<Tree> {
        match self {
            Self::Choose { items, .. } if items.is_empty() => {
                Err(Error::InvalidArgument("there is nothing to choose from".into()))
            }
            Self::Choose { items, selected, .. } if *selected >= items.len() => {
                Err(Error::OutOfRange(format!("there is no item {selected}; they count from 0 to {}", items.len() - 1)))
            }
            Self::Choose { title, items, .. } => list(title, items),
            Self::Confirm(question) => list(question, &["No", "Yes"]),
            Self::Number { scale: Scale { min, max, .. }, .. } if min > max => {
                Err(Error::OutOfRange(format!("the least number, {min}, is above the most, {max}")))
            }
            Self::Number { scale: Scale { value, min, max, .. }, .. } if !(min..=max).contains(&value) => {
                Err(Error::OutOfRange(format!("the first number is from {min} to {max}, not {value}")))
            }
            Self::Number { scale: Scale { step: step @ ..1, .. }, .. } => {
                Err(Error::OutOfRange(format!("the step is 1 or more, not {step}")))
            }
            Self::Number { title, scale } => Tree::new(ROOT, Item::new(*title, Kind::Number(*scale))),
        }
    }

    /// The id of the item that is selected at first.
    pub(super) fn first(&self) -> String {
        if let Self::Choose { selected, .. } = self { selected.to_string() } else { "0".into() }
    }

    /// What its way back is called, where there is no key for that. A "No" is way enough.
    pub(super) fn exit(&self) -> Option<&'static str> {
        matches!(self, Self::Choose { .. }).then_some("Cancel")
    }
}

fn list(title: &str, items: &[&str]) -> Result<Tree> {
    Error::check_limit("items", items.len(), super::MAX_ITEMS)?;
    let mut tree = Tree::new(ROOT, Item::new(title, Kind::Menu))?;
    for (index, text) in items.iter().enumerate() {
        tree.add(ROOT, &index.to_string(), Item { next: Some(Link::Quit), ..Item::new(*text, Kind::Action) })?;
    }
    Ok(tree)
}

impl Outcome {
    /// What an event of a question's tree settles, if anything.
    pub(super) fn of(event: &Event) -> Option<Self> {
        match event.happening {
            Happening::Select => event.item.parse().ok().map(Self::Answer),
            Happening::Update(Value::Number(number)) => Some(Self::Answer(number)),
            Happening::TimeOut => Some(Self::TimedOut),
            Happening::Leave => Some(Self::Cancelled),
            _ => None,
        }
    }
}
