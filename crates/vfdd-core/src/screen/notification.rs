//! Showing a notification: for how long, and in place of which other. The arbiter queues them.

use std::time::Duration;

use super::{Content, Error, Kind, Model, Overflow, Priority, Result, Screen};

impl Model {
    /// Adds a notification, in place of any other whose tag, which is the screen's name, is the same.
    pub fn notify(
        &mut self,
        mut screen: Screen,
        timeout: Option<Duration>,
        write: impl FnOnce(&mut Content) -> Result<()>,
    ) -> Result<()> {
        if screen.priority == Priority::Hidden {
            return Err(Error::InvalidArgument("a hidden notification would never show".into()));
        }
        screen.kind = Kind::Notification;
        screen.turn = None;
        screen.gives_way = timeout.is_none();
        Self::fill(&mut screen, write)?;
        // Text that is to pass once should rest at its end, not run on into its start.
        if timeout.is_none() && screen.content().style.motion.overflow == Overflow::Loop {
            let mut content = screen.content().clone();
            content.style.motion.overflow = Overflow::Swing;
            screen.set_content(content);
        }
        screen.expire_after(timeout.unwrap_or(screen.reading_time()));
        let same_tag =
            |other: &Screen| other.kind == screen.kind && other.name == screen.name && !screen.name.is_empty();
        let earlier = self.arbiter.screens().find(|(_, other)| same_tag(other)).map(|(id, _)| id);
        if let Some(id) = earlier {
            self.arbiter.replace(id, screen);
        } else {
            self.arbiter.make_room_for(&screen);
            self.arbiter.add(screen)?;
        }
        Ok(())
    }
}
