//! Sending signals: of keys, and of what has changed since the bus was last told.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use futures_util::FutureExt;
use futures_util::future::select_all;
use tokio::sync::watch;
use tokio::time::{Instant, sleep_until};
use vfdd_core::screen::ScreenId;
use zbus::{Connection, Message, ObjectPath};

use super::objects::{self, Interface};
use super::properties::Interfaces;
use super::published::{PublishedState, Scope};
use crate::display::{Display, KeyEvent, KeyEvents};

/// Changes that follow each other faster than this are announced together.
const PERIOD: Duration = Duration::from_millis(20);

/// One display, and what the bus has been told of it.
struct AnnouncedDisplay {
    display: Arc<Display>,
    published: PublishedState,
    keys: KeyEvents,
    changes: watch::Receiver<()>,
    /// Whether a change waits for `quiet_until`.
    is_change_waiting: bool,
    quiet_until: Instant,
}

impl AnnouncedDisplay {
    fn new(display: &Arc<Display>, published: PublishedState) -> Self {
        Self {
            display: display.clone(),
            published,
            keys: display.keys(),
            changes: display.changes(),
            // It may have changed since `published` was made.
            is_change_waiting: true,
            quiet_until: Instant::now(),
        }
    }

    /// Waits for a key event or a change, and returns its signals. It is safe to cancel.
    async fn next_signals(&mut self) -> zbus::Result<Vec<Message>> {
        while !self.is_change_due() {
            tokio::select! {
                event = self.keys.next() => return key_signals(&self.display, event),
                _ = self.changes.changed(), if !self.is_change_waiting => self.is_change_waiting = true,
                () = sleep_until(self.quiet_until), if self.is_change_waiting => {}
            }
        }
        self.change_signals()
    }

    fn is_change_due(&self) -> bool {
        let has_changed = self.is_change_waiting || self.changes.has_changed().unwrap_or(false);
        has_changed && self.quiet_until <= Instant::now()
    }

    fn change_signals(&mut self) -> zbus::Result<Vec<Message>> {
        self.is_change_waiting = false;
        self.changes.mark_unchanged();
        let signals = self.published.update(&self.display, Scope::AllScreens)?;
        if !signals.is_empty() {
            self.quiet_until = Instant::now() + PERIOD;
        }
        Ok(signals)
    }
}

/// The server's task owns this, so signals and replies go out in the order in which they were made.
pub struct Announcer {
    connection: Connection,
    displays: Vec<AnnouncedDisplay>,
}

impl Announcer {
    /// The first `displays` need no announcing, since they are there before the name is.
    pub fn new(connection: Connection, displays: &[Arc<Display>]) -> Self {
        let as_it_is = |display: &Arc<Display>| {
            let mut published = PublishedState::default();
            published.update(display, Scope::AllScreens).ok();
            AnnouncedDisplay::new(display, published)
        };
        Self { displays: displays.iter().map(as_it_is).collect(), connection }
    }

    /// Takes up a new list of displays. One that keeps its name keeps its objects.
    pub async fn set_displays(&mut self, displays: &[Arc<Display>]) -> zbus::Result<()> {
        let mut old = std::mem::take(&mut self.displays);
        // A display that has stopped has released its keys.
        for announced in &mut old {
            while let Some(event) = announced.keys.next().now_or_never() {
                self.connection.send_all(&key_signals(&announced.display, event)?).await?;
            }
        }
        for display in displays {
            let same_name = old.iter().position(|old| old.display.config().name == display.config().name);
            self.displays.push(match same_name.map(|index| old.remove(index)) {
                Some(same) if Arc::ptr_eq(&same.display, display) => same,
                Some(replaced) => AnnouncedDisplay::new(display, replaced.published),
                None => AnnouncedDisplay::new(display, PublishedState::default()),
            });
        }
        for gone in old {
            self.connection.send_all(&gone.published.remove_all()?).await?;
        }
        self.announce_all().await?;
        Ok(())
    }

    /// Waits for a key event or a change on any display, and returns its signals. It is safe to cancel.
    pub async fn next_signals(&mut self) -> zbus::Result<Vec<Message>> {
        if self.displays.is_empty() {
            return std::future::pending().await;
        }
        let (signals, ..) = select_all(self.displays.iter_mut().map(|display| display.next_signals().boxed())).await;
        signals
    }

    /// Sends the reply to a call, and in the same write the signals that are due, so that the broker wakes once.
    pub async fn reply(&mut self, reply: Message) -> zbus::Result<()> {
        let mut messages = vec![reply];
        for display in self.displays.iter_mut().filter(|display| display.is_change_due()) {
            messages.extend(display.change_signals()?);
        }
        self.connection.send_all(&messages).await
    }

    /// Announces at once any change to one object, and returns its properties.
    pub async fn announce(&mut self, display: &Arc<Display>, id: ScreenId) -> zbus::Result<Option<&Interfaces>> {
        let Some(announced) = self.displays.iter_mut().find(|known| Arc::ptr_eq(&known.display, display)) else {
            return Ok(None);
        };
        self.connection.send_all(&announced.published.update(display, Scope::Screen(id))?).await?;
        Ok(announced.published.interfaces(id))
    }

    /// Announces at once every change, and returns the properties of every object.
    pub async fn announce_all(&mut self) -> zbus::Result<BTreeMap<ObjectPath<'_>, &Interfaces>> {
        let mut objects = BTreeMap::new();
        for announced in &mut self.displays {
            self.connection.send_all(&announced.published.update(&announced.display, Scope::AllScreens)?).await?;
            for (path, interfaces) in announced.published.objects() {
                objects.insert(path.try_into()?, interfaces);
            }
        }
        Ok(objects)
    }
}

/// One for every listener, and one for the owner of the screen that was in front.
fn key_signals(display: &Display, event: KeyEvent) -> zbus::Result<Vec<Message>> {
    let body = (&event.key.name, event.action.name(), event.monotonic_usec);
    let signal = |id, interface: Interface| Message::signal(objects::path(display, id), interface.name(), "Key");
    let owner = display.read(|model, _| {
        let screen = model.arbiter().get(event.screen).ok()?;
        (event.screen != ScreenId::BASE && objects::is_published(screen)).then(|| screen.owner.client.clone())
    });
    let private = owner.map(|owner| signal(event.screen, Interface::Screen).destination(owner));
    [signal(ScreenId::BASE, Interface::Keypad)].into_iter().chain(private).map(|signal| signal.build(&body)).collect()
}
