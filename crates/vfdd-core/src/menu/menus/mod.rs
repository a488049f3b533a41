//! All the menus of one display, and which of them is open.

mod keys;
mod showing;

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use super::controls::Controls;
use super::session::{MenuContext, MenuSession};
use super::{ItemEvent, MenuEvent, Outcome, Question, Tree};
use crate::screen::{self, Error, Owner, ScreenId, limits};

/// Names a tree among a display's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TreeId(u64);

/// Why no menu can be shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "this display has no keys that can work a menu; name one key `enter`, and another `up`, `down`, `left` or `right`"
)]
pub struct NoKeys;

enum Purpose {
    /// It waits for the user to open it.
    Listed,
    /// It is shown once, for an answer.
    Question { idle: Option<Duration> },
}

struct RegisteredMenu {
    owner: Owner,
    purpose: Purpose,
    /// What the way back is called in its lists, where there is no key for that.
    exit: Option<&'static str>,
    tree: Tree,
    /// Those that the owner has not yet taken.
    events: Vec<ItemEvent>,
    /// Whether it is a question that was closed for lack of keys, before the user had ended it.
    has_lost_keys: bool,
}

enum Open {
    /// The list of the listed trees, with the index of the selected entry.
    Overview(usize),
    Tree(TreeId, MenuSession),
}

/// What the menu's screen has yet to take in.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Pending {
    #[default]
    Nothing,
    /// A change by an owner, which does not make the menu stay longer.
    Content,
    /// A key, or another menu.
    Activity,
}

/// The menus of one display.
#[derive(Default)]
pub struct Menus {
    controls: Option<Controls>,
    idle: Duration,
    registered: BTreeMap<TreeId, RegisteredMenu>,
    last_id: u64,
    /// What the user opens in place of the overview.
    main: Option<(TreeId, String)>,
    /// The first shows. The others are questions that wait for their turn.
    open: VecDeque<Open>,
    screen: Option<ScreenId>,
    pending: Pending,
    /// Whether the key that selects has gone down on what shows, and has not been held for long.
    is_armed: bool,
    /// The item that showed when the last key went down.
    pressed_at: Option<(TreeId, String)>,
}

impl Menus {
    /// Sets the keys, and how long a menu waits for one. Without keys, whatever is open closes.
    pub fn configure(&mut self, controls: Option<Controls>, idle: Duration) {
        if controls.is_none() {
            for registered in self.registered.values_mut().filter(|registered| !registered.is_listed()) {
                registered.has_lost_keys = registered.outcome().is_none_or(|outcome| outcome == Outcome::Closed);
            }
            self.close_where(|_| true);
        }
        self.controls = controls;
        self.idle = idle;
        self.note(Pending::Content);
    }

    /// Refuses if no menu could be worked.
    pub fn check_keys(&self) -> Result<(), NoKeys> {
        self.controls.as_ref().map(drop).ok_or(NoKeys)
    }

    fn register(&mut self, owner: Owner, purpose: Purpose, exit: Option<&'static str>, tree: Tree) -> TreeId {
        self.last_id += 1;
        let id = TreeId(self.last_id);
        self.registered
            .insert(id, RegisteredMenu { owner, purpose, exit, tree, events: Vec::new(), has_lost_keys: false });
        id
    }

    /// Adds a tree for the user to open.
    pub fn list(&mut self, owner: Owner, tree: Tree) -> TreeId {
        self.register(owner, Purpose::Listed, Some("Back"), tree)
    }

    /// Shows a question once what is open has closed. `idle` stands in for the display's idle time.
    pub fn ask(&mut self, owner: Owner, question: &Question, idle: Option<Duration>) -> screen::Result<TreeId> {
        let questions = self.registered.values().filter(|registered| !registered.is_listed());
        let own = questions.clone().filter(|registered| registered.owner == owner);
        Error::check_limit("questions from this client", own.count() + 1, limits::QUESTIONS_PER_CLIENT)?;
        Error::check_limit("questions on this display", questions.count() + 1, limits::QUESTIONS)?;
        let tree = question.tree()?;
        let root = tree.root().to_string();
        let id = self.register(owner, Purpose::Question { idle }, question.exit(), tree);
        if let Some(mut session) = self.with_context(id, |context, _| MenuSession::begin(context, &root)) {
            session.select(&question.first());
            self.open.push_back(Open::Tree(id, session));
        }
        if self.open.len() == 1 {
            self.note_new_front();
        }
        Ok(id)
    }

    /// How a question has ended, if it has.
    pub fn outcome(&self, id: TreeId) -> Option<Outcome> {
        match self.registered.get(&id) {
            Some(registered) => registered.outcome(),
            None => Some(Outcome::Cancelled),
        }
    }

    /// The values that a question's number has taken since this was last asked.
    pub fn take_steps(&mut self, id: TreeId) -> Vec<i32> {
        let Some(registered) = self.registered.get_mut(&id) else { return Vec::new() };
        let mut values = Vec::new();
        for event in std::mem::take(&mut registered.events) {
            match event.kind {
                MenuEvent::Raise(value) | MenuEvent::Lower(value) => values.push(value),
                _ => registered.events.push(event),
            }
        }
        values
    }

    /// What has happened in a tree since this was last asked.
    pub fn take_events(&mut self, id: TreeId) -> Vec<ItemEvent> {
        self.registered.get_mut(&id).map(|registered| std::mem::take(&mut registered.events)).unwrap_or_default()
    }

    /// A tree, to add items to it or to replace them.
    pub fn tree_mut(&mut self, id: TreeId) -> Option<&mut Tree> {
        self.note(Pending::Content);
        self.registered.get_mut(&id).map(|registered| &mut registered.tree)
    }

    /// Removes an item and all that is under it. A user who is in there is taken up out of it.
    pub fn remove_item(&mut self, id: TreeId, item: &str) {
        let mut open = std::mem::take(&mut self.open);
        self.with_context(id, |context, _| {
            let above = context.tree.parent(item).unwrap_or(item).to_string();
            for entry in &mut open {
                if let Open::Tree(tree, session) = entry
                    && *tree == id
                    && session.at != above
                    && context.tree.is_within(&session.at, item)
                {
                    session.go_to(context, &above);
                }
            }
        });
        self.open = open;
        if let Some(tree) = self.tree_mut(id) {
            tree.remove(item);
        }
    }

    /// Closes a tree if it is open, and removes it. Returns its last events.
    pub fn remove(&mut self, id: TreeId) -> Vec<ItemEvent> {
        self.close_where(|open| matches!(open, Open::Tree(tree, _) if *tree == id));
        let events = self.take_events(id);
        self.registered.remove(&id);
        if self.listed().is_empty() {
            self.close_where(|open| matches!(open, Open::Overview(_)));
        }
        self.note(Pending::Content);
        events
    }

    /// The trees of one owner.
    pub fn owned_by(&self, owner: &Owner) -> Vec<TreeId> {
        self.registered.iter().filter(|(_, registered)| registered.owner == *owner).map(|(id, _)| *id).collect()
    }

    /// Makes an item what the user opens, or with `None` the overview again.
    pub fn set_main(&mut self, main: Option<(TreeId, String)>) {
        self.main = main;
    }

    /// Opens an item of a listed tree at once, if there are keys. A question that it covers returns afterwards.
    pub fn go_to(&mut self, id: TreeId, item: &str) {
        let listed = self.registered.iter().filter(|(_, registered)| registered.is_listed());
        let listed: Vec<TreeId> = listed.map(|(id, _)| *id).collect();
        self.close_where(|open| !matches!(open, Open::Tree(tree, _) if !listed.contains(tree)));
        if let Some(session) = self.with_context(id, |context, _| MenuSession::begin(context, item)) {
            self.open.push_front(Open::Tree(id, session));
        }
        self.note_new_front();
    }

    /// Whether a menu shows.
    fn is_open(&self) -> bool {
        !self.open.is_empty()
    }

    fn note(&mut self, pending: Pending) {
        self.pending = self.pending.max(pending);
    }

    fn note_new_front(&mut self) {
        self.is_armed = false;
        self.note(Pending::Activity);
    }

    /// The trees that the user can open.
    fn listed(&self) -> Vec<TreeId> {
        let shows = |RegisteredMenu { tree, .. }: &RegisteredMenu| {
            !tree.is_bare() && tree.get(tree.root()).is_some_and(|root| !root.hidden)
        };
        self.registered
            .iter()
            .filter(|(_, registered)| registered.is_listed() && shows(registered))
            .map(|(id, _)| *id)
            .collect()
    }

    /// The main item, unless it has gone.
    fn main(&self) -> Option<(TreeId, String)> {
        self.main
            .clone()
            .filter(|(id, item)| self.registered.get(id).is_some_and(|registered| registered.tree.get(item).is_some()))
    }

    /// Runs `action` on a tree, if it is there and has keys to work it.
    fn with_context<T>(&mut self, id: TreeId, action: impl FnOnce(&mut MenuContext, &Controls) -> T) -> Option<T> {
        let (registered, controls) = (self.registered.get_mut(&id)?, self.controls.as_ref()?);
        let top = self.main.as_ref().filter(|(tree, _)| *tree == id).map(|(_, item)| item.as_str());
        let has_exits = registered.exit.is_some() && !controls.has_back_key();
        Some(action(
            &mut MenuContext { tree: &mut registered.tree, events: &mut registered.events, top, has_exits },
            controls,
        ))
    }

    fn has_back_key(&self) -> bool {
        self.controls.as_ref().is_some_and(Controls::has_back_key)
    }

    fn emit(&mut self, id: TreeId, session: &MenuSession, kind: MenuEvent) {
        if let Some(registered) = self.registered.get_mut(&id) {
            registered.events.push(ItemEvent { item: session.at.clone(), kind });
        }
    }

    fn close_where(&mut self, is_closed: impl Fn(&Open) -> bool) {
        if self.open.front().is_some_and(&is_closed) {
            self.note_new_front();
        }
        for open in std::mem::take(&mut self.open) {
            if !is_closed(&open) {
                self.open.push_back(open);
            } else if let Open::Tree(id, session) = open {
                self.emit(id, &session, MenuEvent::Leave);
            }
        }
    }
}

impl RegisteredMenu {
    fn is_listed(&self) -> bool {
        matches!(self.purpose, Purpose::Listed)
    }

    fn outcome(&self) -> Option<Outcome> {
        if self.has_lost_keys { Some(Outcome::Closed) } else { self.events.iter().find_map(Outcome::of) }
    }

    fn idle(&self) -> Option<Duration> {
        if let Purpose::Question { idle } = self.purpose { idle } else { None }
    }
}
