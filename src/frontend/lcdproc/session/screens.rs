//! The commands that add, change and remove screens and widgets.

use vfdd_core::screen::{Error, Priority};

use super::{Outcome, Session};
use crate::frontend::lcdproc::limits;
use crate::frontend::lcdproc::screen::Screen;
use crate::frontend::lcdproc::widget::Kind;
use crate::frontend::lcdproc::words::option;

impl Session {
    /// A screen that is about to change, unless it has timed out.
    pub(super) fn screen(&mut self, id: &str) -> Option<&mut Screen> {
        let screen = self.screens.get(id)?;
        if screen.mortal && self.display.read(|model, _| model.arbiter().get(screen.id).is_err()) {
            self.forget_screen(id);
        }
        let screen = self.screens.get_mut(id)?;
        screen.changed = true;
        Some(screen)
    }

    fn forget_screen(&mut self, id: &str) {
        self.screens.remove(id);
        if self.listening.as_deref() == Some(id) {
            self.listen_for(None);
        }
    }

    pub(super) fn add_screen(&mut self, id: &str) -> Outcome {
        // Those that have timed out must not add up.
        for id in self.screens.keys().cloned().collect::<Vec<_>>() {
            self.screen(&id);
        }
        if self.screens.contains_key(id) {
            return Err("Screen already exists".into());
        }
        Error::check_limit("screens from this client", self.screens.len() + 1, limits::SCREENS)
            .map_err(|error| error.to_string())?;
        // It is hidden until the commands that came with this one have been carried out.
        let opened = self.display.update(|model| {
            let mut screen = model.draft(self.owner.clone());
            screen.name = id.into();
            screen.priority = Priority::Hidden;
            model.open(screen, |_| Ok(()))
        });
        let config = self.display.config();
        let screen =
            Screen::new(opened.map_err(|error| error.to_string())?, id, config.panel.clone(), config.settings.turn);
        self.screens.insert(id.into(), screen);
        Ok(())
    }

    pub(super) fn remove_screen(&mut self, id: &str) -> Outcome {
        let screen = self.screen(id).ok_or("Unknown screen id")?.id;
        self.display.update(|model| model.close(screen));
        self.forget_screen(id);
        Ok(())
    }

    pub(super) fn add_widget(&mut self, screen: &str, id: &str, kind: &str, rest: &[&str]) -> Outcome {
        let count: usize = self.screens.values().map(Screen::widget_count).sum();
        let screen = self.screen(screen).ok_or("Invalid screen id")?;
        let kind = Kind::named(kind).ok_or("Invalid widget type")?;
        let frame = match rest {
            [key] if option(key) == "in" => return Err("Specify a frame to place widget in".into()),
            [key, frame] if option(key) == "in" => {
                Some(screen.find(frame).filter(|(_, kind)| *kind == Kind::Frame).ok_or("Error finding frame")?.0)
            }
            _ => None,
        };
        if count >= limits::WIDGETS || id.len() > limits::NAME_BYTES {
            return Err(format!("The limit is {} widgets, with ids of {} bytes", limits::WIDGETS, limits::NAME_BYTES));
        }
        screen.add_widget(id, kind, frame);
        Ok(())
    }

    pub(super) fn remove_widget(&mut self, screen: &str, id: &str) -> Outcome {
        let screen = self.screen(screen).ok_or("Invalid screen id")?;
        let (serial, _) = screen.find(id).ok_or("Invalid widget id")?;
        screen.remove_widget(serial);
        Ok(())
    }

    pub(super) fn set_widget(&mut self, screen: &str, id: &str, values: &[&str]) -> Outcome {
        let spare = limits::CELLS - self.screens.values().map(|screen| screen.cells).sum::<usize>();
        let screen = self.screen(screen).ok_or("Unknown screen id")?;
        let (serial, kind) = screen.find(id).ok_or("Unknown widget id")?;
        match kind.parse(values) {
            Ok(shape) => screen.set_widget(serial, shape, spare),
            Err(refusal) if refusal.then_success => {
                self.huh(refusal.message);
                Ok(())
            }
            Err(refusal) => Err(refusal.message.into()),
        }
    }
}
