//! Which keys the menus take, and what those do.

use std::time::Instant;

use super::{Menus, Open, Pending, TreeId};
use crate::keys::Action;
use crate::menu::MenuEvent;
use crate::menu::controls::{Command, Direction, Role};
use crate::menu::session::{MenuSession, SessionEnd};

impl Menus {
    /// Whether a key that goes down now is for the menus, and for nobody else.
    pub fn takes(&self, name: &str) -> bool {
        let Some((controls, role)) = self.controls.as_ref().zip(Role::named(name)) else { return false };
        self.is_open() || controls.opener() == Some(role) && !self.listed().is_empty()
    }

    /// Takes all that a key does whose press it [takes](Self::takes).
    pub fn key(&mut self, name: &str, action: Action, now: Instant) {
        let Some((controls, role)) = self.controls.as_ref().zip(Role::named(name)) else { return };
        let (command, has_back_key) = (controls.command(role), controls.has_back_key());
        if action == Action::Press {
            self.pressed_at = self.place();
        }
        match (command, action) {
            // What a key has opened or uncovered, the user has yet to see.
            (_, Action::Repeat) if self.pressed_at != self.place() => {}
            (_, Action::Press) if !self.is_open() => self.open_listed(),
            (Command::Select, Action::Press) if !has_back_key => {
                self.is_armed = true;
                self.note(Pending::Activity);
            }
            (Command::Select, Action::Release) if self.is_armed => self.handle(Command::Select, now),
            (Command::Select, Action::Hold) if self.is_armed => self.handle(Command::Back, now),
            (_, Action::Press) | (Command::Move { .. } | Command::Sideways(_), Action::Repeat) => {
                self.handle(command, now)
            }
            _ => {}
        }
    }

    /// Takes what a key does whose press has gone elsewhere, and says whether that is for the menus now. Where no key
    /// opens them, to hold the one that selects does.
    pub fn claims(&mut self, name: &str, action: Action) -> bool {
        let Some((controls, role)) = self.controls.as_ref().zip(Role::named(name)) else { return false };
        let opens = action == Action::Hold && controls.opener().is_none() && controls.command(role) == Command::Select;
        if opens && !self.is_open() {
            self.open_listed();
        }
        self.is_open()
    }

    /// The item that shows, if any does.
    fn place(&self) -> Option<(TreeId, String)> {
        if let Some(Open::Tree(id, session)) = self.open.front() { Some((*id, session.at.clone())) } else { None }
    }

    fn open_root(&mut self, id: TreeId) {
        if let Some(root) = self.registered.get(&id).map(|registered| registered.tree.root().to_string()) {
            self.go_to(id, &root);
        }
    }

    fn open_listed(&mut self) {
        match (self.main(), &self.listed()[..]) {
            (Some((id, item)), _) => self.go_to(id, &item),
            (None, []) => {}
            (None, [only]) => self.open_root(*only),
            (None, _) => {
                self.open.push_front(Open::Overview(0));
                self.note_new_front();
            }
        }
    }

    fn handle(&mut self, command: Command, now: Instant) {
        self.note_new_front();
        match self.open.pop_front() {
            Some(Open::Overview(selected)) => self.work_overview(selected, command),
            Some(Open::Tree(id, mut session)) => {
                match self
                    .with_context(id, |context, controls| session.handle(context, command, controls, now))
                    .flatten()
                {
                    Some(ending) => self.end_session(id, &session, ending),
                    None => self.open.push_front(Open::Tree(id, session)),
                }
            }
            None => {}
        }
    }

    fn work_overview(&mut self, selected: usize, command: Command) {
        let listed = self.listed();
        let count = listed.len() + usize::from(!self.has_back_key());
        let selected = selected.min(count.saturating_sub(1));
        match (command, listed.get(selected)) {
            (Command::Move { list, .. }, _) => self.open.push_front(Open::Overview(list.around(selected, count))),
            (Command::Select | Command::Sideways(Direction::On), Some(id)) => self.open_root(*id),
            _ => {}
        }
    }

    fn end_session(&mut self, id: TreeId, session: &MenuSession, ending: SessionEnd) {
        self.emit(id, session, MenuEvent::Leave);
        let listed = self.listed();
        if let Some(index) = listed.iter().position(|other| *other == id)
            && ending == SessionEnd::Climbed
            && listed.len() > 1
            && self.main().is_none()
        {
            self.open.push_front(Open::Overview(index));
        }
    }
}
