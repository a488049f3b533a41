//! What a menu is made of, and what it tells its owner.

use vfdd_text::Decimal;

use super::controls::Direction;

/// No text is entered or shown that has more characters than this, whatever its rules allow.
pub(super) const MAX_LENGTH: usize = 256;

/// One entry of a menu.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item {
    /// Its label.
    pub text: String,
    /// Whether its menu leaves it out. A link still reaches it.
    pub hidden: bool,
    /// What it does, with its value.
    pub kind: Kind,
    /// Where selecting it leads, or finishing with it.
    pub next: Option<Destination>,
    /// Where going back from it leads, if not to its menu.
    pub previous: Option<Destination>,
}

/// What an item does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Holds other items.
    Menu,
    /// Tells of being selected.
    Action,
    /// Is on or off.
    Checkbox {
        /// Which it is.
        state: Check,
        /// Whether the user may also leave it undecided.
        allows_gray: bool,
    },
    /// Is one of several texts.
    Choice {
        /// Those texts.
        options: Vec<String>,
        /// Which it is.
        index: usize,
    },
    /// A number that takes effect with each step.
    Slider {
        /// Its value and range.
        scale: Scale,
        /// What stands at the low end of its bar and at the high one.
        ends: [String; 2],
    },
    /// A number that takes effect when it is confirmed.
    Number(Scale),
    /// The same, but always set step by step, and each step is told.
    Dial {
        /// Its value and range, counted in its last place.
        scale: Scale,
        /// How many of its figures follow the point.
        decimals: u8,
    },
    /// Text that is spelled out.
    Text {
        /// What it is now.
        value: String,
        /// What it may be.
        rules: TextRules,
    },
    /// An IP address.
    Address {
        /// What it is now. It need not be valid.
        value: String,
        /// Whether it is of version 6.
        is_v6: bool,
    },
}

/// The state of a checkbox.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    /// No.
    Off,
    /// Yes.
    On,
    /// Undecided.
    Gray,
}

/// A number in a range. Clients set these one at a time, so they need not agree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scale {
    /// What it is now.
    pub value: i32,
    /// The least.
    pub min: i32,
    /// The most.
    pub max: i32,
    /// What one key changes it by.
    pub step: i32,
}

/// What a text may be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextRules {
    /// The fewest characters.
    pub min_length: usize,
    /// The most.
    pub max_length: usize,
    /// What stands for each character that is not being changed.
    pub mask: Option<char>,
    /// Whether A to Z are offered.
    pub capitals: bool,
    /// Whether a to z are.
    pub small_letters: bool,
    /// Whether 0 to 9 are.
    pub digits: bool,
    /// What else is.
    pub extra: String,
}

/// Where the user is taken.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Destination {
    /// Nowhere.
    Stay,
    /// One level up.
    Close,
    /// Out of the menus.
    Quit,
    /// To the item with this id.
    Item(String),
}

/// Something that the user has done.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ItemEvent {
    /// The id of the item.
    pub item: String,
    /// What has happened to it.
    pub kind: MenuEvent,
}

/// What can happen to an item.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum MenuEvent {
    /// It has been opened.
    Enter,
    /// It has been left, by any way.
    Leave,
    /// It is about to be left, since no key has come for too long.
    TimeOut,
    /// This action has been selected.
    Select,
    /// It has been set.
    Update(Value),
    /// This slider or dial has been moved up, to this value.
    Raise(i32),
    /// This slider or dial has been moved down, to this value.
    Lower(i32),
}

/// What an item has been set to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// Of a checkbox.
    Check(Check),
    /// Of a choice.
    Index(usize),
    /// Of a number.
    Number(i32),
    /// Of a text or an address.
    Text(String),
}

impl Item {
    /// An item that shows and has no links.
    pub fn new(text: impl Into<String>, kind: Kind) -> Self {
        Self { text: text.into(), hidden: false, kind, next: None, previous: None }
    }

    /// The bytes of all its texts. A choice counts the room for each of its options too.
    pub(super) fn bytes(&self) -> usize {
        let own = match &self.kind {
            Kind::Menu | Kind::Action | Kind::Checkbox { .. } | Kind::Number(_) | Kind::Dial { .. } => 0,
            Kind::Choice { options, .. } => options.iter().map(|option| option.len() + 8).sum(),
            Kind::Slider { ends: [low, high], .. } => low.len() + high.len(),
            Kind::Text { value, rules } => value.len() + rules.extra.len(),
            Kind::Address { value, .. } => value.len(),
        };
        self.text.len() + own
    }
}

impl Kind {
    /// Whether it is worked where it stands in its menu, and not opened.
    pub(super) fn is_inline(&self) -> bool {
        matches!(self, Self::Action | Self::Checkbox { .. } | Self::Choice { .. })
    }

    /// Gives a checkbox or a choice its neighbouring value, and returns that.
    pub(super) fn cycle(&mut self, direction: Direction) -> Option<Value> {
        match self {
            Self::Checkbox { state, allows_gray } => {
                let states: &[Check] =
                    if *allows_gray { &[Check::Off, Check::On, Check::Gray] } else { &[Check::Off, Check::On] };
                let at = states.iter().position(|other| other == state).unwrap_or(0);
                *state = states[direction.around(at, states.len())];
                Some(Value::Check(*state))
            }
            Self::Choice { options, index } => {
                *index = direction.around((*index).min(options.len().saturating_sub(1)), options.len());
                Some(Value::Index(*index))
            }
            _ => None,
        }
    }

    /// One of its numbers, as the user sees it.
    pub(super) fn number(&self, units: i32) -> Decimal {
        Decimal { units, places: if let Self::Dial { decimals, .. } = self { *decimals } else { 0 } }
    }

    /// Takes what the user has entered.
    pub(super) fn store(&mut self, entered: &Value) {
        match (self, entered) {
            (Self::Number(scale) | Self::Dial { scale, .. }, Value::Number(number)) => scale.value = *number,
            (Self::Text { value, .. } | Self::Address { value, .. }, Value::Text(text)) => value.clone_from(text),
            _ => {}
        }
    }
}

impl Scale {
    /// The same with its value in range, its range in order and a step that moves.
    pub(super) fn sound(self) -> Self {
        let max = self.max.max(self.min);
        Self { value: self.value.clamp(self.min, max), min: self.min, max, step: self.step.max(1) }
    }

    /// How far the most is from the least.
    pub(super) fn span(self) -> u32 {
        self.sound().max.abs_diff(self.min)
    }

    /// The value one step along. With `comes_round`, the least follows the most.
    pub(super) fn stepped(self, direction: Direction, comes_round: bool) -> i32 {
        let Self { value, min, max, step } = self.sound();
        match direction {
            Direction::On if comes_round && value == max => min,
            Direction::On => value.saturating_add(step).min(max),
            Direction::Back => value.saturating_sub(step).max(min),
        }
    }
}

impl TextRules {
    /// A text as others may see it.
    pub(super) fn masked(&self, text: &str) -> String {
        text.chars().take(MAX_LENGTH).map(|symbol| self.mask.unwrap_or(symbol)).collect()
    }
}
