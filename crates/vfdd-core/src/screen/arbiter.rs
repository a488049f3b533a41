//! The arbiter: which of a display's screens is in front.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use super::{Content, DropReason, DroppedNotification, Error, Kind, Owner, Priority, Result, Screen, ScreenId, limits};

/// A notification that has waited this long without showing is no longer news.
const LONGEST_WAIT: Duration = Duration::from_secs(300);

/// How long a notification with no timeout of its own may show, if another is waiting.
const LONGEST_TURN: Duration = Duration::from_secs(12);

struct Entry {
    screen: Screen,
    added: Instant,
    /// When it was last in front.
    seen: Option<Instant>,
    /// How long it has been in front, together with the notifications that it has replaced.
    time_in_front: Duration,
}

impl Entry {
    fn new(screen: Screen, now: Instant) -> Self {
        Self { screen, added: now, seen: None, time_in_front: Duration::ZERO }
    }

    /// When it will have waited too long, if it is a notification that has never shown.
    fn stale_at(&self) -> Option<Instant> {
        (self.screen.kind == Kind::Notification && self.seen.is_none()).then(|| self.added + LONGEST_WAIT)
    }
}

/// Why a screen is in front. It prints as words for people.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Reason {
    kind: Kind,
    priority: Priority,
    /// How many rank with it, itself included.
    equals: usize,
    takes_turns: bool,
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (priority, equals) = (self.priority.name(), self.equals);
        match self.kind {
            Kind::Base if equals == 1 => write!(f, "nothing covers the base screen"),
            Kind::Menu => write!(f, "a menu covers everything while it is open"),
            Kind::Notification => write!(f, "it is the oldest notification of the highest priority, {priority}"),
            Kind::Client if equals == 1 => write!(f, "it alone has the highest priority, {priority}"),
            Kind::Base | Kind::Client if self.takes_turns => {
                write!(f, "it is its turn among {equals} of priority {priority}")
            }
            Kind::Base | Kind::Client => write!(f, "it keeps its turn among {equals} of priority {priority}"),
        }
    }
}

/// Which of the equal screens gets the turn.
#[derive(Clone, Copy)]
pub enum Turn {
    /// The one that came after the screen in front.
    Next,
    /// The one that came before it.
    Previous,
}

/// The screens of one display, in the order in which they came.
pub struct ScreenArbiter {
    entries: BTreeMap<ScreenId, Entry>,
    showing: ScreenId,
    /// The screen that has been told to keep its turn.
    held: Option<ScreenId>,
    /// Those that nobody has been told of yet.
    dropped: Vec<DroppedNotification>,
    now: Instant,
}

impl ScreenArbiter {
    pub(super) fn new(base: Screen, now: Instant) -> Self {
        let entries = std::iter::once((ScreenId::BASE, Entry::new(base, now))).collect();
        Self { entries, showing: ScreenId::BASE, held: None, dropped: Vec::new(), now }
    }

    /// Every screen, oldest first.
    pub fn screens(&self) -> impl DoubleEndedIterator<Item = (ScreenId, &Screen)> + Clone {
        self.entries.iter().map(|(id, entry)| (*id, &entry.screen))
    }

    /// One screen.
    pub fn get(&self, id: ScreenId) -> Result<&Screen> {
        self.entries.get(&id).map(|entry| &entry.screen).ok_or(Error::NoSuchScreen)
    }

    pub(super) fn get_mut(&mut self, id: ScreenId) -> Result<&mut Screen> {
        self.entries.get_mut(&id).map(|entry| &mut entry.screen).ok_or(Error::NoSuchScreen)
    }

    /// The screen that is in front.
    pub fn showing(&self) -> ScreenId {
        self.showing
    }

    /// The screen that is always there.
    pub fn base(&self) -> &Screen {
        &self.entries[&ScreenId::BASE].screen
    }

    /// Gives the base screen the style of a new greeting, and its text too unless a program has written there.
    pub(super) fn change_greeting(&mut self, greeting: &Content) {
        if let Ok(base) = self.get_mut(ScreenId::BASE) {
            let mut content = base.content().clone();
            content.style = greeting.style;
            if base.shows_greeting() {
                content.rows.clone_from(&greeting.rows);
            }
            base.set_content(content);
            base.greeting = Some(greeting.clone());
        }
        self.select();
    }

    pub(super) fn front(&self) -> &Screen {
        &self.entries[&self.showing].screen
    }

    /// Why it is in front.
    pub fn reason(&self) -> Reason {
        let front = self.front();
        Reason {
            kind: front.kind,
            priority: front.priority,
            equals: self.equals().count(),
            takes_turns: self.turn_left().is_some(),
        }
    }

    pub(super) fn add(&mut self, screen: Screen) -> Result<ScreenId> {
        let (what, per_client, in_all) = match screen.kind {
            Kind::Notification => ("notifications", limits::NOTIFICATIONS_PER_CLIENT, limits::NOTIFICATIONS),
            Kind::Base | Kind::Client | Kind::Menu => ("screens", limits::SCREENS_PER_CLIENT, limits::SCREENS),
        };
        let alike = self.screens().filter(|(_, other)| other.kind == screen.kind);
        let own = alike.clone().filter(|(_, other)| other.owner == screen.owner);
        Error::check_limit(&format!("{what} from this client"), own.count() + 1, per_client)?;
        Error::check_limit(&format!("{what} on this display"), alike.count() + 1, in_all)?;
        // Counted across displays, so that the id of a screen from before a reload cannot name a new one.
        static LAST_ID: AtomicU64 = AtomicU64::new(0);
        let id = ScreenId(LAST_ID.fetch_add(1, Ordering::Relaxed) + 1);
        self.entries.insert(id, Entry::new(screen, self.now));
        self.select();
        Ok(id)
    }

    /// Drops a notification if the queue is too full for a new one.
    pub(super) fn make_room_for(&mut self, new: &Screen) {
        let displaced = self.displaced_by(new);
        self.drop_where(DropReason::QueueFull, |id, _| Some(id) == displaced);
    }

    /// The oldest that waits, of the lowest priority up to that of `new`.
    fn displaced_by(&self, new: &Screen) -> Option<ScreenId> {
        let all = self.screens().filter(|(_, screen)| screen.kind == Kind::Notification);
        let own = all.clone().filter(|(_, screen)| screen.owner == new.owner);
        let crowded: Vec<(ScreenId, &Screen)> = if own.clone().count() >= limits::NOTIFICATIONS_PER_CLIENT {
            own.collect()
        } else if all.clone().count() >= limits::NOTIFICATIONS {
            all.collect()
        } else {
            return None;
        };
        let waiting = crowded.into_iter().filter(|(id, screen)| *id != self.showing && screen.priority <= new.priority);
        waiting.min_by_key(|(_, screen)| screen.priority).map(|(id, _)| id)
    }

    /// Puts a notification in the place of an earlier one. Its wait starts anew.
    pub(super) fn replace(&mut self, id: ScreenId, mut screen: Screen) {
        if let Some(entry) = self.entries.get_mut(&id) {
            screen.succeed(&entry.screen);
            entry.screen = screen;
            entry.added = self.now;
        }
        self.select();
    }

    pub(super) fn remove(&mut self, id: ScreenId) {
        self.entries.retain(|other, _| *other != id || id == ScreenId::BASE);
        self.select();
    }

    pub(super) fn remove_owned(&mut self, owned: impl Fn(&Owner) -> bool) {
        self.entries.retain(|_, Entry { screen, .. }| screen.kind != Kind::Client || !owned(&screen.owner));
        self.select();
    }

    /// Removes the notifications that have this tag, or with `None` all of them. Returns how many there were.
    pub fn dismiss_notifications(&mut self, tag: Option<&str>) -> usize {
        let is_dismissed =
            |screen: &Screen| screen.kind == Kind::Notification && tag.is_none_or(|tag| tag == screen.name);
        let before = self.entries.len();
        self.entries.retain(|_, entry| !is_dismissed(&entry.screen));
        self.select();
        before - self.entries.len()
    }

    /// Drops every notification, since the display will show no more.
    pub fn drop_all_notifications(&mut self) {
        self.drop_where(DropReason::DisplayStopped, |_, entry| entry.screen.kind == Kind::Notification);
        self.select();
    }

    /// The notifications that have been dropped since this was last asked.
    pub fn take_dropped(&mut self) -> Vec<DroppedNotification> {
        std::mem::take(&mut self.dropped)
    }

    fn drop_where(&mut self, reason: DropReason, is_dropped: impl Fn(ScreenId, &Entry) -> bool) {
        self.entries.retain(|id, entry| {
            let stays = !is_dropped(*id, entry);
            if !stays {
                self.dropped.push(DroppedNotification::new(&entry.screen, reason));
            }
            stays
        });
    }

    /// Lets time pass for the screen in front, and then lets timeouts and turns take effect.
    pub(super) fn advance(&mut self, now: Instant) {
        if let Some(front) = self.entries.get_mut(&self.showing) {
            let elapsed = now.saturating_duration_since(self.now);
            front.screen.show_for(elapsed);
            front.time_in_front += elapsed;
        }
        self.now = self.now.max(now);
        self.entries.retain(|_, Entry { screen, .. }| screen.expires.is_none_or(|at| screen.shown_for() < at));
        self.drop_where(DropReason::WaitedTooLong, |_, entry| entry.stale_at().is_some_and(|at| at <= now));
        self.select();
    }

    /// How long until a timeout or the end of a turn changes the screen in front.
    pub(super) fn lasts(&self) -> Option<Duration> {
        let front = self.front();
        let expires_in = front.expires.map(|at| at.saturating_sub(front.shown_for()));
        [expires_in, self.turn_left(), self.gives_way_in()].into_iter().flatten().min()
    }

    /// How long until a notification has waited too long.
    pub(super) fn next_drop_in(&self) -> Option<Duration> {
        self.entries.values().filter_map(Entry::stale_at).min().map(|at| at.saturating_duration_since(self.now))
    }

    /// How long until the screen in front has to give way to a notification that would show after it.
    fn gives_way_in(&self) -> Option<Duration> {
        let front = self.entries.get(&self.showing).filter(|front| front.screen.gives_way)?;
        let others = self.screens().filter(|(id, _)| *id != self.showing);
        let (_, next) = others.max_by_key(|(_, screen)| screen.rank())?;
        (next.kind == Kind::Notification).then(|| LONGEST_TURN.saturating_sub(front.time_in_front))
    }

    /// Puts the right screen in front after any change.
    pub(super) fn select(&mut self) {
        self.let_base_join_turns();
        self.bring_highest_to_front();
        while self.gives_way_in() == Some(Duration::ZERO) {
            let showing = self.showing;
            self.drop_where(DropReason::GaveWay, |id, _| id == showing);
            self.bring_highest_to_front();
        }
        if self.turn_left() == Some(Duration::ZERO) {
            self.pass_turn(Turn::Next);
        }
        if let Some(front) = self.entries.get_mut(&self.showing) {
            front.seen = Some(self.now);
        }
    }

    /// Text on the base screen takes turns with the `Info` screens, if each of those shares its turns.
    fn let_base_join_turns(&mut self) {
        let is_info = |screen: &&Screen| screen.kind == Kind::Client && screen.priority == Priority::Info;
        let mut info_screens = self.entries.values().map(|entry| &entry.screen).filter(is_info).peekable();
        let is_welcome = info_screens.peek().is_some() && info_screens.all(|screen| screen.shares_turns);
        if let Ok(base) = self.get_mut(ScreenId::BASE) {
            base.joins_turns = is_welcome && base.has_written_text();
        }
    }

    /// Gives a screen a whole turn: at once, or if it is covered, before its equals.
    pub fn take_turn(&mut self, id: ScreenId) -> Result<()> {
        let screen = self.get_mut(id)?;
        screen.turn_began = screen.shown_for();
        let rank = screen.rank();
        if rank == self.front().rank() && self.held != Some(self.showing) {
            self.showing = id;
        }
        // Of covered equals, the one that was seen last returns.
        self.entries.entry(id).and_modify(|entry| entry.seen = Some(self.now));
        Ok(())
    }

    fn bring_highest_to_front(&mut self) {
        let top = self.screens().filter_map(|(_, screen)| screen.rank()).max();
        if !self.get(self.showing).is_ok_and(|front| front.rank() == top) {
            // What was covered returns. Failing that, the one that has waited longest comes up.
            let candidates = self.entries.iter().rev().filter(|(_, entry)| entry.screen.rank() == top);
            self.showing = candidates.max_by_key(|(_, entry)| entry.seen).map_or(ScreenId::BASE, |(id, _)| *id);
        }
    }

    /// Gives the turn to another equal.
    pub fn pass_turn(&mut self, to: Turn) {
        let equals: Vec<ScreenId> = self.equals().collect();
        let at = equals.iter().position(|id| *id == self.showing).unwrap_or(0);
        let steps = match to {
            Turn::Next => 1,
            Turn::Previous => equals.len() - 1,
        };
        self.showing = equals[(at + steps) % equals.len()];
        self.held = self.held.map(|_| self.showing);
        if let Ok(screen) = self.get_mut(self.showing) {
            screen.turn_began = screen.shown_for();
        }
    }

    /// Makes the screen in front keep its turn, or lets turns go on.
    pub fn toggle_hold(&mut self) {
        self.held = (self.held != Some(self.showing)).then_some(self.showing);
    }

    /// The screen in front and those that rank with it.
    fn equals(&self) -> impl Iterator<Item = ScreenId> {
        let rank = self.front().rank();
        self.screens().filter(move |(_, screen)| screen.rank() == rank).map(|(id, _)| id)
    }

    fn turn_left(&self) -> Option<Duration> {
        let front = self.front();
        if self.held == Some(self.showing) || self.equals().nth(1).is_none() {
            return None;
        }
        Some((front.turn_began + front.turn_length()?).saturating_sub(front.shown_for()))
    }
}
