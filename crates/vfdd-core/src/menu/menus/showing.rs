//! The screen of the menu that is open.

use super::{Menus, Open, Pending, RegisteredMenu};
use crate::menu::MenuEvent;
use crate::menu::session::LastAction;
use crate::menu::view::{self, Line, List};
use crate::screen::{self, Align, Content, Model, Overflow, Owner, Priority};

impl Menus {
    /// Brings the menu's screen up to date, or closes the menu whose screen has expired. Returns whether anything
    /// has changed, in which case an owner may have events.
    pub fn settle(&mut self, model: &mut Model) -> bool {
        if self.screen.take_if(|screen| model.arbiter().get(*screen).is_err()).is_some() {
            if let Some(Open::Tree(id, session)) = self.open.pop_front() {
                self.emit(id, &session, MenuEvent::TimeOut);
                self.emit(id, &session, MenuEvent::Leave);
            }
            self.note_new_front();
        }
        let pending = std::mem::take(&mut self.pending);
        if pending == Pending::Nothing {
            return false;
        }
        if self.is_open() {
            // The limits on items keep every text within those of a screen.
            self.show(model, pending).ok();
        } else if let Some(screen) = self.screen.take() {
            model.close(screen);
        }
        true
    }

    fn show(&mut self, model: &mut Model, pending: Pending) -> screen::Result<()> {
        let mut draft = model.draft(Owner::default());
        let mut blank = draft.content().clone();
        blank.style.align = Align::Left;
        if blank.style.motion.overflow == Overflow::Clip {
            blank.style.motion.overflow = Overflow::Swing;
        }
        draft.kind = screen::Kind::Menu;
        draft.priority = Priority::Input;
        let screen = match self.screen {
            Some(screen) => screen,
            None => *self.screen.insert(model.open(draft, |_| Ok(()))?),
        };
        if pending == Pending::Activity {
            let registered =
                if let Some(Open::Tree(id, _)) = self.open.front() { self.registered.get(id) } else { None };
            model.adjust(screen, |screen| {
                screen.owner = registered.map(|registered| registered.owner.clone()).unwrap_or_default();
                screen.restart_blink();
                screen.expire_after(registered.and_then(RegisteredMenu::idle).unwrap_or(self.idle));
            })?;
        }
        model.edit(screen, |content| {
            *content = blank;
            self.draw(content)
        })
    }

    fn draw(&self, content: &mut Content) -> screen::Result<()> {
        match self.open.front() {
            Some(Open::Tree(id, session)) => {
                let Some(registered) = self.registered.get(id) else { return Ok(()) };
                let exit = registered.exit.filter(|_| !self.has_back_key());
                view::draw(session, &registered.tree, exit, !registered.is_listed(), content)
            }
            Some(Open::Overview(selected)) => {
                let trees = self
                    .listed()
                    .into_iter()
                    .filter_map(|id| self.registered.get(&id))
                    .map(|registered| &registered.tree);
                let mut lines: Vec<Line> =
                    trees.filter_map(|tree| tree.get(tree.root())).map(|root| Line::of(root, content)).collect();
                if !self.has_back_key() || lines.is_empty() {
                    lines.push(Line::plain("Back"));
                }
                List {
                    title: "Menu",
                    selected: (*selected).min(lines.len() - 1),
                    lines,
                    asks: false,
                    last_action: LastAction::Moved,
                }
                .draw(content)
            }
            None => Ok(()),
        }
    }
}
