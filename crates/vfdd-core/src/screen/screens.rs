//! One screen: its content, whose it is, how it ranks, and its own clock.

use std::collections::BTreeMap;
use std::fmt;
use std::time::Duration;

use vfdd_text::differs_only_in_counters;

use super::row::Row;
use super::{Content, Scroll};

/// Names a screen. None but the base screens' is used twice while the daemon runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ScreenId(pub u64);

impl ScreenId {
    /// The screen that is always there.
    pub const BASE: Self = Self(0);
}

/// How much a screen wants to be seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Priority {
    /// Not at all.
    Hidden,
    /// When the base screen is blank, or holds only the greeting.
    Background,
    /// Over the base screen.
    Info,
    /// Over `Info`.
    Foreground,
    /// Over everything but `Input` and the most urgent notifications.
    Alert,
    /// Over everything: someone is working with it.
    Input,
}

impl Priority {
    /// The words for them, on D-Bus and in the LCDproc protocol alike.
    pub const NAMES: [(&str, Self); 6] = [
        ("hidden", Self::Hidden),
        ("background", Self::Background),
        ("info", Self::Info),
        ("foreground", Self::Foreground),
        ("alert", Self::Alert),
        ("input", Self::Input),
    ];

    /// The word for it.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}

/// A client, as its front end knows it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Owner {
    /// The front end.
    pub via: &'static str,
    /// Its name for the client.
    pub client: String,
}

impl fmt::Display for Owner {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.via.is_empty() { Ok(()) } else { write!(f, "{} {}", self.via, self.client) }
    }
}

/// What keeps a screen alive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Nothing: it is always there.
    Base,
    /// Its owner.
    Client,
    /// Its lifetime.
    Notification,
    /// The keys that work it.
    Menu,
}

/// One of the screens that compete for a display.
///
/// Its clock runs only while it shows. So text that is covered scrolls on from where it was, and
/// no turn or timeout is used up unseen.
#[derive(Clone, Debug)]
pub struct Screen {
    /// What keeps it alive.
    pub kind: Kind,
    /// Who made it.
    pub owner: Owner,
    /// What its owner calls it; for a notification, the tag.
    pub name: String,
    /// How much it wants to be seen.
    pub priority: Priority,
    /// How long it shows before it makes way for an equal, or `None` if it never does.
    pub turn: Option<Duration>,
    /// Whether its changes leave an idle display idle, as a clock's should.
    pub passive: bool,
    /// Whether it counts as activity for as long as it is in front or takes turns there, as music does.
    pub keeps_awake: bool,
    /// Whether its turn is made long enough for its rows to scroll to their ends.
    pub finishes_scrolling: bool,
    /// Whether text on the base screen takes turns with it, where it would cover that at the priority `Info`.
    pub shares_turns: bool,
    /// Whether it is the base screen, and for now ranks with such screens.
    pub(super) joins_turns: bool,
    /// Whether it is a notification with no timeout of its own, which may not keep another waiting for long.
    pub(super) gives_way: bool,
    content: Content,
    /// What the base screen started with. While it holds nothing else, it has nothing to say.
    pub(super) greeting: Option<Content>,
    shown_for: Duration,
    // These three are readings of the screen's own clock.
    pub(super) turn_began: Duration,
    pub(super) expires: Option<Duration>,
    pub(super) blink_began: Option<Duration>,
    row_clocks: Vec<Stopwatch>,
    /// By the keys of the layers.
    scroll_clocks: BTreeMap<u64, Stopwatch>,
}

/// How long something has been scrolling, by its screen's own clock.
#[derive(Clone, Copy, Debug, Default)]
struct Stopwatch {
    set_at: Duration,
    set_to: Duration,
}

impl Stopwatch {
    fn read(self, now: Duration) -> Duration {
        self.set_to + (now - self.set_at)
    }
}

/// The least time for which a notification shows unless it is told otherwise.
const NOTIFICATION_TIME: Duration = Duration::from_secs(3);

impl Screen {
    pub(super) fn new(kind: Kind, owner: Owner, content: Content, turn: Option<Duration>) -> Self {
        Self {
            kind,
            owner,
            name: String::new(),
            priority: Priority::Info,
            turn,
            passive: false,
            keeps_awake: false,
            finishes_scrolling: false,
            shares_turns: false,
            joins_turns: false,
            gives_way: false,
            row_clocks: vec![Stopwatch::default(); content.rows.len()],
            content,
            greeting: None,
            shown_for: Duration::ZERO,
            turn_began: Duration::ZERO,
            expires: None,
            blink_began: None,
            scroll_clocks: BTreeMap::new(),
        }
    }

    /// What is written on it.
    pub fn content(&self) -> &Content {
        &self.content
    }

    /// Replaces what is written on it. Text that is new scrolls from its start; the rest goes on.
    pub(super) fn set_content(&mut self, mut content: Content) {
        let watch = |set_to| Stopwatch { set_at: self.shown_for, set_to };
        let rows = (0..content.rows.len()).map(|row| watch(self.row_age_in(&content, row))).collect();
        let old: BTreeMap<u64, usize> = self.content.scrolls().map(|scroll| (scroll.key, scroll.last)).collect();
        let carried = |scroll: Scroll| {
            let last = old.get(&scroll.key).copied().unwrap_or(0);
            (scroll.key, watch(scroll.motion.carry_over(last, scroll.last, self.scroll_age(scroll.key))))
        };
        self.scroll_clocks = content.scrolls().map(carried).collect();
        self.row_clocks = rows;
        content.rows.iter_mut().for_each(|row| row.keeps_scrolling = false);
        self.content = content;
    }

    /// How far on a row is, once `content` has replaced what is there.
    fn row_age_in(&self, content: &Content, row: usize) -> Duration {
        let (old, new, digits) = (&self.content.rows[row], &content.rows[row], &content.panel().rows[row]);
        let motion = content.style.motion;
        let age =
            motion.carry_over(old.last(self.content.style, digits), new.last(content.style, digits), self.row_age(row));
        let is_same_text =
            || new.keeps_scrolling || old.cells == new.cells || differs_only_in_counters(&old.text, &new.text);
        if !age.is_zero() && self.content.style.motion == motion && is_same_text() { age } else { Duration::ZERO }
    }

    /// Takes the place of `earlier`, and scrolls on where that has the same text.
    pub(super) fn succeed(&mut self, earlier: &Self) {
        let mut successor = earlier.clone();
        successor.set_content(self.content.clone());
        self.row_clocks = (0..self.row_clocks.len())
            .map(|row| Stopwatch { set_at: self.shown_for, set_to: successor.row_age(row) })
            .collect();
    }

    /// Makes it go once it has shown for `lifetime` more.
    pub fn expire_after(&mut self, lifetime: Duration) {
        self.expires = Some(self.shown_for + lifetime);
    }

    /// Starts the blinking of its cursor anew, with the character in view.
    pub fn restart_blink(&mut self) {
        self.blink_began = Some(self.shown_for);
    }

    /// How long it takes to read: three seconds, or until the longest row has scrolled through.
    pub(super) fn reading_time(&self) -> Duration {
        self.scrolling_time().max(NOTIFICATION_TIME)
    }

    /// How long its turn is, unless it never makes way.
    pub(super) fn turn_length(&self) -> Option<Duration> {
        self.turn.map(|turn| if self.finishes_scrolling { turn.max(self.scrolling_time()) } else { turn })
    }

    fn scrolling_time(&self) -> Duration {
        let rows = self.content.rows.iter().zip(&self.content.panel().rows);
        let overhang = rows
            .map(|(row, digits)| row.overhang(self.content.style.align, digits))
            .max()
            .filter(|overhang| *overhang > 0);
        overhang.map_or(Duration::ZERO, |steps| self.content.style.motion.passage(steps))
    }

    pub(super) fn shown_for(&self) -> Duration {
        self.shown_for
    }

    pub(super) fn show_for(&mut self, time: Duration) {
        self.shown_for += time;
    }

    pub(super) fn row_age(&self, row: usize) -> Duration {
        self.row_clocks[row].read(self.shown_for)
    }

    pub(super) fn scroll_age(&self, key: u64) -> Duration {
        self.scroll_clocks.get(&key).map_or(Duration::ZERO, |clock| clock.read(self.shown_for))
    }

    /// Whether its text is still the greeting.
    pub(super) fn shows_greeting(&self) -> bool {
        self.greeting.as_ref().is_some_and(|greeting| greeting.rows == self.content.rows)
    }

    /// Whether a program has written text on it that is still there.
    pub(super) fn has_written_text(&self) -> bool {
        !self.shows_greeting() && !self.content.rows.iter().all(Row::is_blank)
    }

    fn is_untouched_greeting(&self) -> bool {
        self.shows_greeting() && !self.content.has_more_than_text()
    }

    /// The highest shows, and `None` never does.
    pub(super) fn rank(&self) -> Option<u8> {
        use Priority::{Alert, Background, Foreground, Hidden, Info, Input};
        Some(match (self.kind, self.priority) {
            (Kind::Base, _) if self.content.is_blank() || self.is_untouched_greeting() => 0,
            (Kind::Base, _) if self.joins_turns => 4,
            (Kind::Base, _) => 2,
            (_, Hidden) => return None,
            (Kind::Client, Background) => 1,
            (Kind::Notification, Background) => 3,
            (Kind::Client, Info) => 4,
            (Kind::Client, Foreground) => 5,
            (Kind::Notification, Info) => 6,
            (Kind::Notification, Foreground) => 7,
            (Kind::Client, Alert) => 8,
            (Kind::Notification, Alert) => 9,
            (Kind::Client, Input) => 10,
            (Kind::Notification, Input) => 11,
            (Kind::Menu, _) => 12,
        })
    }
}
