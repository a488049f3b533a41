//! Sending signals: of keys, and of what has changed since the bus was last told.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use futures_util::FutureExt;
use futures_util::future::select_all;
use serde::Serialize;
use tokio::sync::watch;
use tokio::time::{Instant, sleep_until};
use zbus::{Connection, Message, ObjectPath};

use super::objects::{self, Interface};
use super::properties::{self, Interfaces, Look, Objects, Properties};
use crate::api::ROOT;
use crate::display::{Display, KeyEvent, KeyEvents};
use crate::screen::ScreenId;

/// Changes that follow each other faster than this are announced together.
const PERIOD: Duration = Duration::from_millis(20);

/// A display as one connection follows it.
struct Followed {
    display: Arc<Display>,
    changes: watch::Receiver<u64>,
    keys: KeyEvents,
    /// When its next change may be announced.
    quiet_until: Instant,
    /// What the bus was last told. Reads are answered from this, once it is up to date, so a
    /// client never holds a value whose change it will not hear of.
    told: Objects,
    /// What that was made from.
    looks: BTreeMap<ScreenId, Look>,
}

/// Something to announce, of the display at this index: a key event, or else any change.
pub struct News(usize, Option<KeyEvent>);

impl Followed {
    fn new(display: &Arc<Display>) -> Self {
        Self {
            display: display.clone(),
            changes: display.changes(),
            keys: display.keys(),
            quiet_until: Instant::now(),
            told: Objects::new(),
            looks: BTreeMap::new(),
        }
    }

    async fn news(&mut self) -> Option<KeyEvent> {
        let changed = async {
            if self.quiet_until > Instant::now() {
                sleep_until(self.quiet_until).await;
            }
            self.changes.changed().await
        };
        tokio::select! {
            event = self.keys.next() => Some(event),
            _ = changed => None,
        }
    }

    /// The signals that bring the bus up to date on one object, or on all.
    fn update(&mut self, only: Option<ScreenId>) -> zbus::Result<Vec<Message>> {
        let old = match only {
            Some(id) => self.looks.remove_entry(&id).into_iter().collect(),
            None => std::mem::take(&mut self.looks),
        };
        let new = properties::looks(&self.display, only);
        let path = |id: &ScreenId| objects::path(&self.display, *id);
        let changed = |id: &&ScreenId| **id == ScreenId::BASE || old.get(id) != new.get(id);
        let before = old.keys().filter(changed).filter_map(|id| self.told.remove_entry(&path(id))).collect();
        let now =
            new.keys().filter(changed).map(|id| (path(id), properties::object(&self.display, *id, &new[id]))).collect();
        let signals = signals(&before, &now);
        self.told.extend(now);
        self.looks.extend(new);
        signals
    }
}

pub struct Announcer {
    connection: Connection,
    followed: Vec<Followed>,
}

impl Announcer {
    /// The first `displays` need no announcing, since they are there before the name is.
    pub fn new(connection: Connection, displays: &[Arc<Display>]) -> Self {
        let mut followed: Vec<Followed> = displays.iter().map(Followed::new).collect();
        followed.iter_mut().for_each(|followed| drop(followed.update(None)));
        Self { connection, followed }
    }

    /// Takes up a new list of displays. One that keeps its name keeps its objects.
    pub async fn follow(&mut self, displays: &[Arc<Display>]) -> zbus::Result<()> {
        let mut old = std::mem::take(&mut self.followed);
        // A display that has stopped has released its keys.
        for followed in &mut old {
            while let Some(event) = followed.keys.next().now_or_never() {
                self.connection.send_all(&key_signals(&followed.display, event)?).await?;
            }
        }
        for display in displays {
            let namesake =
                old.iter().position(|old| old.display.config().name == display.config().name).map(|at| old.remove(at));
            self.followed.push(match namesake {
                Some(same) if Arc::ptr_eq(&same.display, display) => same,
                Some(Followed { told, looks, .. }) => Followed { told, looks, ..Followed::new(display) },
                None => Followed::new(display),
            });
        }
        for gone in old {
            self.connection.send_all(&signals(&gone.told, &Objects::new())?).await?;
        }
        self.all_objects().await.map(drop)
    }

    /// Waits for something to announce. It is safe to cancel.
    pub async fn news(&mut self) -> News {
        if self.followed.is_empty() {
            return std::future::pending().await;
        }
        let (event, at, _) = select_all(self.followed.iter_mut().map(|followed| followed.news().boxed())).await;
        News(at, event)
    }

    pub async fn announce(&mut self, News(at, event): News) -> zbus::Result<()> {
        let followed = &mut self.followed[at];
        let signals = match event {
            Some(event) => key_signals(&followed.display, event)?,
            None => {
                followed.quiet_until = Instant::now() + PERIOD;
                followed.update(None)?
            }
        };
        self.connection.send_all(&signals).await
    }

    /// Announces the daemon's own properties, after a reload has changed one.
    pub async fn daemon(&self, properties: Properties) -> zbus::Result<()> {
        self.connection.send(&properties_changed(ROOT, Interface::Daemon.name(), properties)?).await
    }

    /// Announces any change to one object, and returns its properties.
    pub async fn object(&mut self, display: &Arc<Display>, id: ScreenId) -> zbus::Result<Option<&Interfaces>> {
        let Some(followed) = self.followed.iter_mut().find(|followed| Arc::ptr_eq(&followed.display, display)) else {
            return Ok(None);
        };
        self.connection.send_all(&followed.update(Some(id))?).await?;
        Ok(followed.told.get(&objects::path(display, id)))
    }

    /// Announces every change, and returns every object.
    pub async fn all_objects(&mut self) -> zbus::Result<BTreeMap<ObjectPath<'_>, &Interfaces>> {
        for followed in &mut self.followed {
            self.connection.send_all(&followed.update(None)?).await?;
        }
        let told = self.followed.iter().flat_map(|followed| &followed.told);
        told.map(|(path, interfaces)| Ok((path.as_str().try_into()?, interfaces))).collect()
    }
}

/// One for every listener, and one for the owner of the screen that was in front.
fn key_signals(display: &Display, event: KeyEvent) -> zbus::Result<Vec<Message>> {
    let body = (&event.key.name, event.action.name(), event.monotonic_usec);
    let signal = |id, interface: Interface| Message::signal(objects::path(display, id), interface.name(), "Key");
    let owner = display.read(|model, _| {
        let screen = model.stage().get(event.screen).ok()?;
        (event.screen != ScreenId::BASE && objects::is_published(screen)).then(|| screen.owner.client.clone())
    });
    let private = owner.map(|owner| signal(event.screen, Interface::Screen).destination(owner));
    [signal(ScreenId::BASE, Interface::Keypad)].into_iter().chain(private).map(|signal| signal.build(&body)).collect()
}

fn properties_changed(path: &str, interface: &str, changed: impl Serialize + zbus::Type) -> zbus::Result<Message> {
    let signal = Message::signal(path, Interface::Properties.name(), "PropertiesChanged");
    signal.build(&(interface, changed, Vec::<&str>::new()))
}

/// The signals that take a listener from `old` to `new`.
fn signals(old: &Objects, new: &Objects) -> zbus::Result<Vec<Message>> {
    let (nothing, mut signals) = (Interfaces::new(), Vec::new());
    let manager = |member| Message::signal(ROOT, Interface::ObjectManager.name(), member);
    for (path, before) in old {
        let after = new.get(path).unwrap_or(&nothing);
        let removed: Vec<&str> = before.keys().copied().filter(|name| !after.contains_key(name)).collect();
        if !removed.is_empty() {
            signals.push(manager("InterfacesRemoved").build(&(ObjectPath::try_from(path.as_str())?, removed))?);
        }
    }
    for (path, after) in new {
        let before = old.get(path).unwrap_or(&nothing);
        let added: BTreeMap<_, _> = after.iter().filter(|(name, _)| !before.contains_key(*name)).collect();
        if !added.is_empty() {
            signals.push(manager("InterfacesAdded").build(&(ObjectPath::try_from(path.as_str())?, added))?);
        }
        for (interface, was, is) in after.iter().filter_map(|(name, is)| Some((name, before.get(name)?, is))) {
            let changed: BTreeMap<_, _> = is.iter().filter(|(name, value)| was.get(*name) != Some(value)).collect();
            if !changed.is_empty() {
                signals.push(properties_changed(path, interface, changed)?);
            }
        }
    }
    Ok(signals)
}
