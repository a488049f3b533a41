//! The user's way through one tree.

use std::time::Instant;

use super::controls::{Command, Controls, Direction};
use super::editor::TextEditor;
use super::number_steps::{Dial, FEW_STEPS};
use super::{Destination, ItemEvent, Kind, MenuEvent, Tree, Value};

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
    Editing(TextEditor),
}

/// What the user has last done in a list.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LastAction {
    Opened,
    Moved,
    Set,
}

/// How a visit has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SessionEnd {
    /// By going up from its top.
    Climbed,
    Quit,
}

/// What a visit works on.
pub struct MenuContext<'a> {
    pub tree: &'a mut Tree,
    pub events: &'a mut Vec<ItemEvent>,
    /// The item above which there is nothing, if that is not the root.
    pub top: Option<&'a str>,
    /// Whether its lists end in an [`Entry::Exit`].
    pub has_exits: bool,
}

pub struct MenuSession {
    /// The id of the item that is open.
    pub at: String,
    pub activity: Activity,
    pub last_action: LastAction,
}

impl MenuContext<'_> {
    fn emit(&mut self, item: &str, kind: MenuEvent) {
        self.events.push(ItemEvent { item: item.into(), kind });
    }

    /// Tells of a number's new value, if it is a dial.
    fn emit_step(&mut self, item: &str, before: i32, after: i32) {
        let is_dial = self.tree.get(item).is_some_and(|item| matches!(item.kind, Kind::Dial { .. }));
        if is_dial && after != before {
            self.emit(item, if after > before { MenuEvent::Raise(after) } else { MenuEvent::Lower(after) });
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

impl MenuSession {
    /// Opens an item.
    pub fn begin(context: &mut MenuContext, id: &str) -> Self {
        context.emit(id, MenuEvent::Enter);
        let activity = match context.tree.get(id).map(|item| &item.kind) {
            Some(Kind::Slider { .. }) => Activity::Sliding,
            Some(Kind::Dial { scale, .. }) => Activity::Dialling(Dial::new(*scale)),
            Some(Kind::Number(scale)) if scale.span() <= FEW_STEPS || scale.step > 1 => {
                Activity::Dialling(Dial::new(*scale))
            }
            Some(Kind::Number(scale)) => Activity::Editing(TextEditor::number(*scale)),
            Some(Kind::Text { value, rules }) => Activity::Editing(TextEditor::text(value, rules)),
            Some(Kind::Address { value, is_v6 }) => Activity::Editing(TextEditor::address(value, *is_v6)),
            _ => Activity::Browsing(None),
        };
        Self { at: id.into(), activity, last_action: LastAction::Opened }
    }

    /// Leaves the item that is open for another. If that is its menu, it is selected there.
    pub fn go_to(&mut self, context: &mut MenuContext, id: &str) {
        context.emit(&self.at, MenuEvent::Leave);
        let left = std::mem::replace(self, Self::begin(context, id)).at;
        self.select(&left);
    }

    pub fn select(&mut self, id: &str) {
        if self.last_action == LastAction::Set {
            self.last_action = LastAction::Moved;
        }
        if let Activity::Browsing(selected) = &mut self.activity {
            *selected = Some(Entry::Item(id.into()));
        }
    }

    /// Does what the user asks. After an ending, it is for the caller to tell that the item has been left.
    pub fn handle(
        &mut self,
        context: &mut MenuContext,
        command: Command,
        controls: &Controls,
        now: Instant,
    ) -> Option<SessionEnd> {
        let link = match (&mut self.activity, command) {
            (_, Command::Back) => self.back_destination(context),
            (Activity::Browsing(_), _) => self.browse(context, command, controls)?,
            (Activity::Sliding, Command::Select) => self.next_destination(context),
            (Activity::Sliding, Command::Move { value: direction, .. } | Command::Sideways(direction)) => {
                self.slide(context, direction, controls);
                Destination::Stay
            }
            (Activity::Dialling(dial), Command::Move { value: direction, .. } | Command::Sideways(direction)) => {
                let before = dial.scale.value;
                dial.turn(direction, controls.is_one_way(), now);
                context.emit_step(&self.at, before, dial.scale.value);
                Destination::Stay
            }
            (Activity::Dialling(dial), Command::Select) => {
                let value = Value::Number(dial.scale.value);
                self.store(context, value)
            }
            (Activity::Editing(editor), _) => {
                let value = edit(editor, command, controls)?;
                self.store(context, value)
            }
        };
        self.follow(context, link)
    }

    fn back_destination(&self, context: &MenuContext) -> Destination {
        context.tree.get(&self.at).and_then(|item| item.previous.clone()).unwrap_or(Destination::Close)
    }

    fn next_destination(&self, context: &MenuContext) -> Destination {
        context.tree.get(&self.at).and_then(|item| item.next.clone()).unwrap_or(Destination::Close)
    }

    fn store(&self, context: &mut MenuContext, value: Value) -> Destination {
        if let Some(item) = context.tree.get_mut(&self.at) {
            item.kind.store(&value);
        }
        context.emit(&self.at, MenuEvent::Update(value));
        self.next_destination(context)
    }

    fn slide(&self, context: &mut MenuContext, direction: Direction, controls: &Controls) {
        let Some(Kind::Slider { scale, .. }) = context.tree.get_mut(&self.at).map(|item| &mut item.kind) else {
            return;
        };
        let before = scale.sound().value;
        scale.value = scale.stepped(direction, controls.is_one_way());
        let is_lowered = direction == Direction::Back || scale.value < before;
        let kind = if is_lowered { MenuEvent::Lower(scale.value) } else { MenuEvent::Raise(scale.value) };
        context.emit(&self.at, kind);
    }

    /// Works a list, and returns the link to follow, if there is one.
    fn browse(&mut self, context: &mut MenuContext, command: Command, controls: &Controls) -> Option<Destination> {
        let Activity::Browsing(selected) = &mut self.activity else { return None };
        let entries = entries(context.tree, &self.at, context.has_exits);
        let index = index_of(selected.as_ref(), &entries);
        if let Command::Move { list, .. } = command {
            *selected = Some(entries[list.around(index, entries.len())].clone());
            self.last_action = LastAction::Moved;
            return None;
        }
        let Entry::Item(id) = &entries[index] else { return Some(self.back_destination(context)) };
        let item = context.tree.get_mut(id)?;
        let next = item.next.clone();
        let direction = if let Command::Sideways(direction) = command { direction } else { Direction::On };
        if let Some(value) = item.kind.cycle(direction) {
            context.emit(id, MenuEvent::Update(value));
            self.last_action = LastAction::Set;
            return next.filter(|_| command == Command::Select);
        }
        match (command, &item.kind) {
            (Command::Select, Kind::Action) => {
                context.emit(id, MenuEvent::Select);
                next
            }
            (Command::Select, _) | (Command::Sideways(Direction::On), Kind::Menu) => {
                Some(Destination::Item(id.clone()))
            }
            (Command::Sideways(Direction::Back), _) if !controls.has_back_key() => Some(self.back_destination(context)),
            _ => None,
        }
    }

    fn follow(&mut self, context: &mut MenuContext, link: Destination) -> Option<SessionEnd> {
        match link {
            Destination::Stay => {}
            Destination::Quit => return Some(SessionEnd::Quit),
            Destination::Item(id) if context.tree.get(&id).is_some() => self.reach(context, &id),
            // An item that has been removed leads up, too.
            Destination::Close | Destination::Item(_) => {
                let parent = context.tree.parent(&self.at).filter(|_| context.top != Some(&self.at));
                let Some(parent) = parent.map(String::from) else { return Some(SessionEnd::Climbed) };
                self.go_to(context, &parent);
            }
        }
        None
    }

    /// Opens an item, or if it is worked inline, selects it in its menu.
    fn reach(&mut self, context: &mut MenuContext, id: &str) {
        let is_inline = context.tree.get(id).is_some_and(|item| item.kind.is_inline());
        let Some(menu) = context.tree.parent(id).filter(|_| is_inline).map(String::from) else {
            return self.go_to(context, id);
        };
        if menu != self.at {
            self.go_to(context, &menu);
        }
        self.select(id);
    }
}

/// Returns the value once it has been confirmed.
fn edit(editor: &mut TextEditor, command: Command, controls: &Controls) -> Option<Value> {
    // A complaint may cover what was entered, so the key that ends it does nothing else.
    if editor.complaint.take().is_some() {
        return None;
    }
    match command {
        Command::Move { value, .. } => editor.change(value),
        Command::Sideways(direction) => editor.move_cursor(direction),
        Command::Select if controls.has_cursor_keys() || editor.is_at_end() => return editor.confirm(),
        Command::Select => editor.move_cursor(Direction::On),
        Command::Back => {}
    }
    None
}
