//! What is written on a screen.

use std::collections::{BTreeMap, HashMap};
use std::str::FromStr;
use std::time::Duration;

use zbus::Variant;

use crate::{DisplayInfo, Error};

/// The options of a D-Bus call.
pub(crate) type Options = HashMap<&'static str, Variant<'static>>;

/// A time for the daemon. It is rounded up, since 0 would mean the default.
pub(crate) fn milliseconds(time: Duration) -> Variant<'static> {
    u32::try_from(time.as_nanos().div_ceil(1_000_000)).unwrap_or(u32::MAX).into()
}

/// How much a screen wants to be seen, from the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Priority {
    /// Not at all.
    Hidden,
    /// When the base screen is blank.
    Background,
    /// Over the base screen. This is the default.
    Info,
    /// Over `Info`.
    Foreground,
    /// Over all but `Input`, and over most notifications.
    Alert,
    /// Someone is working with it.
    Input,
}

/// Where text stands that is shorter than its row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Align {
    /// At the start.
    Left,
    /// In the middle.
    Center,
    /// At the end.
    Right,
}

/// What text does that is longer than its row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scroll {
    /// It runs round and round.
    Loop,
    /// It runs to its end and back.
    Swing,
    /// It stands still, and is cut off.
    Clip,
}

/// Gives an enum the words that D-Bus has for it. The first for a variant is the one that is sent.
macro_rules! words {
    ($type:ident: $($word:literal => $variant:ident),*) => {
        impl $type {
            const WORDS: &[(&str, Self)] = &[$(($word, Self::$variant)),*];

            /// The word for it.
            pub fn name(self) -> &'static str {
                Self::WORDS.iter().find(|(_, value)| *value == self).map_or("", |(word, _)| word)
            }
        }

        impl FromStr for $type {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self, Error> {
                let found = Self::WORDS.iter().find(|(word, _)| word.eq_ignore_ascii_case(text));
                let known = || [$($word),*].join(", ");
                found.map(|(_, value)| *value).ok_or_else(|| Error::Other(format!("{text:?} is none of {}", known())))
            }
        }
    };
}

words!(Priority: "hidden" => Hidden, "background" => Background, "info" => Info, "foreground" => Foreground,
    "alert" => Alert, "input" => Input);
words!(Align: "left" => Left, "center" => Center, "centre" => Center, "right" => Right);
words!(Scroll: "loop" => Loop, "swing" => Swing, "clip" => Clip);

/// One row of a screen.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Row {
    /// What stands still at its start.
    pub left: String,
    /// What stands still at its end.
    pub right: String,
    /// What is between those, and scrolls if it has to.
    pub text: String,
    /// How full a bar is that takes the place of the text, in percent.
    pub bar: Option<f64>,
    /// Whether the text scrolls on from where the row's last text was. New text otherwise starts at its start.
    pub keeps_scrolling: bool,
}

impl Row {
    /// Only text.
    pub fn plain(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    /// A label and a value, at the two ends.
    pub fn ends(left: impl Into<String>, right: impl Into<String>) -> Self {
        Self { left: left.into(), right: right.into(), ..Self::default() }
    }
}

/// Changes to a screen. What it does not name stays as it is.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Update {
    /// Replaces every row. A newline starts the next.
    pub text: Option<String>,
    /// Rows by their number from 0, which are written over that.
    pub rows: BTreeMap<u32, Row>,
    /// Whether each of these icons is lit.
    pub icons: BTreeMap<String, bool>,
    /// The screen's priority. The base screen has none.
    pub priority: Option<Priority>,
    /// How long it shows before it makes way for an equal.
    pub turn: Option<Duration>,
    /// Whether that turn is made long enough for its rows to scroll to their ends.
    pub finishes_scrolling: Option<bool>,
    /// Whether it keeps the display from dimming and sleeping by day, even while it does not change.
    pub keeps_awake: Option<bool>,
    /// For short rows.
    pub align: Option<Align>,
    /// For long rows.
    pub scroll: Option<Scroll>,
    /// The time for each cell of scrolling.
    pub scroll_step: Option<Duration>,
    /// The rest before scrolling starts.
    pub scroll_pause: Option<Duration>,
}

impl Update {
    /// No change.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces every row.
    pub fn text(self, text: impl Into<String>) -> Self {
        Self { text: Some(text.into()), rows: BTreeMap::new(), ..self }
    }

    /// Replaces one row, counted from 0.
    pub fn row(mut self, index: u32, row: Row) -> Self {
        self.rows.insert(index, row);
        self
    }

    /// Lights an icon or puts it out.
    pub fn icon(mut self, name: impl Into<String>, is_lit: bool) -> Self {
        self.icons.insert(name.into(), is_lit);
        self
    }

    /// Sets the priority.
    pub fn priority(self, priority: Priority) -> Self {
        Self { priority: Some(priority), ..self }
    }

    /// Sets where short text stands.
    pub fn align(self, align: Align) -> Self {
        Self { align: Some(align), ..self }
    }

    /// Sets what long text does.
    pub fn scroll(self, scroll: Scroll) -> Self {
        Self { scroll: Some(scroll), ..self }
    }

    /// Adds changes that come after these.
    pub fn merge(&mut self, later: Self) {
        if later.text.is_some() {
            self.text = later.text;
            self.rows.clear();
        }
        self.rows.extend(later.rows);
        self.icons.extend(later.icons);
        self.priority = later.priority.or(self.priority);
        self.turn = later.turn.or(self.turn);
        self.finishes_scrolling = later.finishes_scrolling.or(self.finishes_scrolling);
        self.keeps_awake = later.keeps_awake.or(self.keeps_awake);
        self.align = later.align.or(self.align);
        self.scroll = later.scroll.or(self.scroll);
        self.scroll_step = later.scroll_step.or(self.scroll_step);
        self.scroll_pause = later.scroll_pause.or(self.scroll_pause);
    }

    /// The same without the rows and the icons that a display lacks.
    pub(crate) fn cut_to(&self, display: &DisplayInfo) -> Self {
        let mut cut = self.clone();
        cut.rows.retain(|index, _| *index < display.rows);
        cut.icons.retain(|name, _| display.icons.iter().any(|icon| icon.eq_ignore_ascii_case(name)));
        cut
    }

    pub(crate) fn options(&self) -> Options {
        let parts: HashMap<u32, (String, String, String)> = self
            .rows
            .iter()
            .map(|(index, row)| (*index, (row.left.clone(), row.text.clone(), row.right.clone())))
            .collect();
        // From column 0 and of width 0, a bar fills what the row's ends leave.
        let bars: Vec<(u32, u32, u32, f64)> =
            self.rows.iter().filter_map(|(index, row)| Some((*index, 0, 0, row.bar?))).collect();
        let icons: HashMap<String, bool> = self.icons.clone().into_iter().collect();
        let scrolling_on: Vec<u32> =
            self.rows.iter().filter(|(_, row)| row.keeps_scrolling).map(|(index, _)| *index).collect();
        let options = [
            ("text", self.text.clone().map(Variant::from)),
            ("parts", (!parts.is_empty()).then(|| parts.into())),
            ("bars", (!bars.is_empty()).then(|| bars.into())),
            ("keep_scrolling", (!scrolling_on.is_empty()).then(|| scrolling_on.into())),
            ("icons", (!icons.is_empty()).then(|| icons.into())),
            ("priority", self.priority.map(|priority| priority.name().into())),
            ("turn_ms", self.turn.map(milliseconds)),
            ("finishes_scrolling", self.finishes_scrolling.map(Variant::from)),
            ("keeps_awake", self.keeps_awake.map(Variant::from)),
            ("align", self.align.map(|align| align.name().into())),
            ("scroll", self.scroll.map(|scroll| scroll.name().into())),
            ("scroll_step_ms", self.scroll_step.map(milliseconds)),
            ("scroll_pause_ms", self.scroll_pause.map(milliseconds)),
        ];
        options.into_iter().filter_map(|(key, value)| Some((key, value?))).collect()
    }
}

/// Something that shows over the screens for a moment, whether or not its program stays.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Notification {
    /// What it shows, and its priority.
    pub content: Update,
    /// It replaces the notification that has the same tag.
    pub tag: Option<String>,
    /// How long it shows, if not for 3 s or until it has scrolled through.
    pub timeout: Option<Duration>,
}

impl Notification {
    /// One with no tag and no timeout of its own.
    pub fn new(content: Update) -> Self {
        Self { content, ..Self::default() }
    }

    /// Gives it a tag.
    pub fn tag(self, tag: impl Into<String>) -> Self {
        Self { tag: Some(tag.into()), ..self }
    }

    /// Gives it a timeout.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    pub(crate) fn options(&self) -> Options {
        let mut options = self.content.options();
        options.retain(|key, _| !["turn_ms", "finishes_scrolling", "keeps_awake", "keep_scrolling"].contains(key));
        options.extend(self.tag.clone().map(|tag| ("tag", tag.into())));
        options.extend(self.timeout.map(|timeout| ("timeout_ms", milliseconds(timeout))));
        options
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_no_time_at_all_is_zero_milliseconds() {
        let times = [Duration::ZERO, Duration::from_micros(200), Duration::from_millis(1100), Duration::MAX];
        assert_eq!(times.map(milliseconds), [0, 1, 1100, u32::MAX].map(Variant::from));
    }

    #[test]
    fn later_text_replaces_earlier_rows_and_later_rows_are_written_over_text() {
        let mut update = Update::new().row(1, Row::plain("old")).align(Align::Right).icon("play", true);
        update.merge(Update::new().text("new").priority(Priority::Alert));
        update.merge(Update::new().row(0, Row::plain("top")));
        let all = Update::new().text("new").row(0, Row::plain("top"));
        assert_eq!(update, all.align(Align::Right).icon("play", true).priority(Priority::Alert));
    }
}
