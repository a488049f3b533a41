//! The user's way through one tree.

use std::time::Instant;

use super::controls::{Command, Controls, Way};
use super::dial::{Dial, FEW_STEPS};
use super::spelling::Spelling;
use super::{Event, Happening, Kind, Link, Tree, Value};

/// One line of a list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Entry {
    Item(String),
    /// The way back, where there is no key for that.
    Exit,
}

/// What the user is doing with the item that is open.
pub enum Activity {
    /// Choosing from a list. Until the first move, that is at its first entry.
    Browsing(Option<Entry>),
    Sliding,
    Dialling(Dial),
    Spelling(Spelling),
}

/// What the user has last done in a list.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LastAct {
    Opened,
    Moved,
    Set,
}

/// How a visit has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// By going up from its top.
    Climbed,
    Quit,
}

/// What a visit works on.
pub struct Site<'a> {
    pub tree: &'a mut Tree,
    pub events: &'a mut Vec<Event>,
    /// The item above which there is nothing, if that is not the root.
    pub top: Option<&'a str>,
    /// Whether its lists end in an [`Entry::Exit`].
    pub has_exits: bool,
}

pub struct Visit {
    /// The id of the item that is open.
    pub at: String,
    pub activity: Activity,
    pub last_act: LastAct,
}

impl Site<'_> {
    fn tell(&mut self, item: &str, happening: Happening) {
        self.events.push(Event { item: item.into(), happening });
    }

    /// Tells of a number's new value, if it is a dial.
    fn tell_turn(&mut self, item: &str, before: i32, after: i32) {
        let is_dial = self.tree.get(item).is_some_and(|item| matches!(item.kind, Kind::Dial { .. }));
        if is_dial && after != before {
            self.tell(item, if after > before { Happening::Raise(after) } else { Happening::Lower(after) });
        }
    }
}

/// The list that is shown while item `at` is open. An item that is worked inline is a list of itself.
pub fn entries(tree: &Tree, at: &str, has_exit: bool) -> Vec<Entry> {
    let mut entries: Vec<Entry> = tree.shown_in(at).map(|(id, _)| Entry::Item(id.into())).collect();
    if tree.get(at).is_some_and(|item| item.kind.is_inline()) {
        entries.push(Entry::Item(at.into()));
    }
    if has_exit || entries.is_empty() {
        entries.push(Entry::Exit);
    }
    entries
}

/// Where the selected entry is. If it has gone, the first takes its place.
pub fn index_of(selected: Option<&Entry>, entries: &[Entry]) -> usize {
    entries.iter().position(|entry| Some(entry) == selected).unwrap_or(0)
}

impl Visit {
    /// Opens an item.
    pub fn begin(site: &mut Site, id: &str) -> Self {
        site.tell(id, Happening::Enter);
        let activity = match site.tree.get(id).map(|item| &item.kind) {
            Some(Kind::Slider { .. }) => Activity::Sliding,
            Some(Kind::Dial { scale, .. }) => Activity::Dialling(Dial::new(*scale)),
            Some(Kind::Number(scale)) if scale.span() <= FEW_STEPS || scale.step > 1 => {
                Activity::Dialling(Dial::new(*scale))
            }
            Some(Kind::Number(scale)) => Activity::Spelling(Spelling::number(*scale)),
            Some(Kind::Text { value, rules }) => Activity::Spelling(Spelling::text(value, rules)),
            Some(Kind::Address { value, is_v6 }) => Activity::Spelling(Spelling::address(value, *is_v6)),
            _ => Activity::Browsing(None),
        };
        Self { at: id.into(), activity, last_act: LastAct::Opened }
    }

    /// Leaves the item that is open for another. If that is its menu, it is selected there.
    pub fn go_to(&mut self, site: &mut Site, id: &str) {
        site.tell(&self.at, Happening::Leave);
        let left = std::mem::replace(self, Self::begin(site, id)).at;
        self.select(&left);
    }

    pub fn select(&mut self, id: &str) {
        if self.last_act == LastAct::Set {
            self.last_act = LastAct::Moved;
        }
        if let Activity::Browsing(selected) = &mut self.activity {
            *selected = Some(Entry::Item(id.into()));
        }
    }

    /// Does what the user asks. After an ending, it is for the caller to tell that the item has been left.
    pub fn obey(&mut self, site: &mut Site, command: Command, controls: &Controls, now: Instant) -> Option<Ending> {
        let link = match (&mut self.activity, command) {
            (_, Command::Back) => self.way_back(site),
            (Activity::Browsing(_), _) => self.browse(site, command, controls)?,
            (Activity::Sliding, Command::Select) => self.way_on(site),
            (Activity::Sliding, Command::Move { value: way, .. } | Command::Sideways(way)) => {
                self.slide(site, way, controls);
                Link::Stay
            }
            (Activity::Dialling(dial), Command::Move { value: way, .. } | Command::Sideways(way)) => {
                let before = dial.scale.value;
                dial.turn(way, controls.is_one_way(), now);
                site.tell_turn(&self.at, before, dial.scale.value);
                Link::Stay
            }
            (Activity::Dialling(dial), Command::Select) => {
                let value = Value::Number(dial.scale.value);
                self.store(site, value)
            }
            (Activity::Spelling(spelling), _) => {
                let value = spell(spelling, command, controls)?;
                self.store(site, value)
            }
        };
        self.follow(site, link)
    }

    fn way_back(&self, site: &Site) -> Link {
        site.tree.get(&self.at).and_then(|item| item.previous.clone()).unwrap_or(Link::Close)
    }

    fn way_on(&self, site: &Site) -> Link {
        site.tree.get(&self.at).and_then(|item| item.next.clone()).unwrap_or(Link::Close)
    }

    fn store(&self, site: &mut Site, value: Value) -> Link {
        if let Some(item) = site.tree.get_mut(&self.at) {
            item.kind.store(&value);
        }
        site.tell(&self.at, Happening::Update(value));
        self.way_on(site)
    }

    fn slide(&self, site: &mut Site, way: Way, controls: &Controls) {
        let Some(Kind::Slider { scale, .. }) = site.tree.get_mut(&self.at).map(|item| &mut item.kind) else { return };
        let before = scale.sound().value;
        scale.value = scale.stepped(way, controls.is_one_way());
        let is_lowered = way == Way::Back || scale.value < before;
        let happening = if is_lowered { Happening::Lower(scale.value) } else { Happening::Raise(scale.value) };
        site.tell(&self.at, happening);
    }

    /// Works a list, and returns the link to follow, if there is one.
    fn browse(&mut self, site: &mut Site, command: Command, controls: &Controls) -> Option<Link> {
        let Activity::Browsing(selected) = &mut self.activity else { return None };
        let entries = entries(site.tree, &self.at, site.has_exits);
        let index = index_of(selected.as_ref(), &entries);
        if let Command::Move { list, .. } = command {
            *selected = Some(entries[list.around(index, entries.len())].clone());
            self.last_act = LastAct::Moved;
            return None;
        }
        let Entry::Item(id) = &entries[index] else { return Some(self.way_back(site)) };
        let item = site.tree.get_mut(id)?;
        let next = item.next.clone();
        let way = if let Command::Sideways(way) = command { way } else { Way::On };
        if let Some(value) = item.kind.cycle(way) {
            site.tell(id, Happening::Update(value));
            self.last_act = LastAct::Set;
            return next.filter(|_| command == Command::Select);
        }
        match (command, &item.kind) {
            (Command::Select, Kind::Action) => {
                site.tell(id, Happening::Select);
                next
            }
            (Command::Select, _) | (Command::Sideways(Way::On), Kind::Menu) => Some(Link::Item(id.clone())),
            (Command::Sideways(Way::Back), _) if !controls.has_back_key() => Some(self.way_back(site)),
            _ => None,
        }
    }

    fn follow(&mut self, site: &mut Site, link: Link) -> Option<Ending> {
        match link {
            Link::Stay => {}
            Link::Quit => return Some(Ending::Quit),
            Link::Item(id) if site.tree.get(&id).is_some() => self.reach(site, &id),
            // An item that has been removed leads up, too.
            Link::Close | Link::Item(_) => {
                let parent = site.tree.parent(&self.at).filter(|_| site.top != Some(&self.at));
                let Some(parent) = parent.map(String::from) else { return Some(Ending::Climbed) };
                self.go_to(site, &parent);
            }
        }
        None
    }

    /// Opens an item, or if it is worked inline, selects it in its menu.
    fn reach(&mut self, site: &mut Site, id: &str) {
        let is_inline = site.tree.get(id).is_some_and(|item| item.kind.is_inline());
        let Some(menu) = site.tree.parent(id).filter(|_| is_inline).map(String::from) else {
            return self.go_to(site, id);
        };
        if menu != self.at {
            self.go_to(site, &menu);
        }
        self.select(id);
    }
}

/// Returns the value once it has been confirmed.
fn spell(spelling: &mut Spelling, command: Command, controls: &Controls) -> Option<Value> {
    // A complaint may cover what was entered, so the key that ends it does nothing else.
    if spelling.complaint.take().is_some() {
        return None;
    }
    match command {
        Command::Move { value, .. } => spelling.change(value),
        Command::Sideways(way) => spelling.move_cursor(way),
        Command::Select if controls.has_cursor_keys() || spelling.is_at_end() => return spelling.confirm(),
        Command::Select => spelling.move_cursor(Way::On),
        Command::Back => {}
    }
    None
}
