//! A menu that is shown once, for one answer.

use vfdd_text::Decimal;

use super::{Destination, Item, ItemEvent, Kind, MenuEvent, Scale, Tree, Value};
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
    Number(NumberQuestion<'a>),
}

/// What a program asks for a number with.
pub struct NumberQuestion<'a> {
    /// What it is for.
    pub title: &'a str,
    /// Its range and its first value, counted in its last place.
    pub scale: Scale,
    /// How many of its figures follow the point.
    pub decimals: u8,
    /// Whether the program follows each step.
    pub is_live: bool,
}

impl NumberQuestion<'_> {
    fn tree(&self) -> Result<Tree> {
        let Self { title, scale, decimals, is_live } = *self;
        if decimals > Decimal::MOST_PLACES {
            return Err(Error::OutOfRange(format!(
                "a number has up to {} decimals, not {decimals}",
                Decimal::MOST_PLACES
            )));
        }
        let number = |units| Decimal { units, places: decimals };
        let [value, min, max, step] = [scale.value, scale.min, scale.max, scale.step].map(number);
        if scale.min > scale.max {
            return Err(Error::OutOfRange(format!("the least number, {min}, is above the most, {max}")));
        }
        if !(scale.min..=scale.max).contains(&scale.value) {
            return Err(Error::OutOfRange(format!("the first number is from {min} to {max}, not {value}")));
        }
        if scale.step < 1 {
            return Err(Error::OutOfRange(format!("the step is {} or more, not {step}", number(1))));
        }
        let kind = if is_live || decimals > 0 { Kind::Dial { scale, decimals } } else { Kind::Number(scale) };
        Tree::new(ROOT, Item::new(title, kind))
    }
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
            Self::Number(question) => question.tree(),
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
        tree.add(ROOT, &index.to_string(), Item { next: Some(Destination::Quit), ..Item::new(*text, Kind::Action) })?;
    }
    Ok(tree)
}

impl Outcome {
    /// What an event of a question's tree settles, if anything.
    pub(super) fn of(event: &ItemEvent) -> Option<Self> {
        match event.kind {
            MenuEvent::Select => event.item.parse().ok().map(Self::Answer),
            MenuEvent::Update(Value::Number(number)) => Some(Self::Answer(number)),
            MenuEvent::TimeOut => Some(Self::TimedOut),
            MenuEvent::Leave => Some(Self::Cancelled),
            _ => None,
        }
    }
}
