//! Sending signals: of keys, and of what has changed since the bus was last told.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use futures_util::FutureExt;
use futures_util::future::select_all;
use tokio::runtime::Handle;
use tokio::sync::{Mutex, Notify, OwnedMutexGuard};
use tokio::task::JoinSet;
use tokio::time::{Instant, sleep_until};
use vfdd_client::protocol::ROOT;
use vfdd_core::screen::ScreenId;
use zbus::{Connection, Message, ObjectPath};

use super::objects::{self, Interface};
use super::properties::{Interfaces, Properties};
use super::published::{PublishedState, properties_changed};
use crate::display::{Display, KeyEvent, KeyEvents, Observer};

/// Changes that follow each other faster than this are announced together.
const PERIOD: Duration = Duration::from_millis(20);

/// Whoever has this locked may send signals about the display, so they go out in the order in which they were made.
struct Record {
    published: PublishedState,
    /// When the next change may be announced.
    quiet_until: Instant,
}

impl Record {
    /// The signals for all that has changed. Any start a quiet spell.
    fn signals(&mut self, display: &Display) -> Vec<Message> {
        let signals = self.published.update(display, None).unwrap_or_default();
        if !signals.is_empty() {
            self.quiet_until = Instant::now() + PERIOD;
        }
        signals
    }
}

/// The way from one display to one connection.
struct Channel {
    display: Arc<Display>,
    connection: Connection,
    runtime: Handle,
    record: Arc<Mutex<Record>>,
    /// Set while a change may be waiting to be announced.
    is_pending: AtomicBool,
    /// Wakes the task that announces such changes.
    left_over: Notify,
}

impl Observer for Channel {
    fn requested(&self) {
        self.leave_to_task();
    }

    /// Announces from the display's own thread, since to wake another costs more than the signal does. What cannot be
    /// done at once is left to the runtime.
    fn changed(&self) {
        let Some(mut record) = self.record_if_due() else { return self.leave_to_task() };
        let signals = record.signals(&self.display);
        if signals.is_empty() {
            return;
        }
        let connection = self.connection.clone();
        let mut sending = Box::pin(async move {
            // If this fails, the connection has ended, which its task finds out for itself.
            connection.send_all(&signals).await.ok();
            drop(record);
        });
        let _context = self.runtime.enter();
        if sending.as_mut().now_or_never().is_none() {
            self.runtime.spawn(sending);
        }
    }
}

impl Channel {
    /// The record, if it is free and a change may be announced now.
    fn record_if_due(&self) -> Option<OwnedMutexGuard<Record>> {
        self.record.clone().try_lock_owned().ok().filter(|record| record.quiet_until <= Instant::now())
    }

    fn leave_to_task(&self) {
        self.is_pending.store(true, SeqCst);
        self.left_over.notify_one();
    }

    async fn announce_what_is_left(self: Arc<Self>) {
        loop {
            if !self.is_pending.load(SeqCst) {
                self.left_over.notified().await;
                continue;
            }
            let mut record = self.record.lock().await;
            let quiet_until = record.quiet_until;
            if quiet_until > Instant::now() {
                drop(record);
                sleep_until(quiet_until).await;
            } else if self.is_pending.swap(false, SeqCst) {
                // If this fails, the connection has ended, which its task finds out for itself.
                self.connection.send_all(&record.signals(&self.display)).await.ok();
            }
        }
    }

    /// Announces any change to one object or to all, and returns what has been told.
    async fn announce(&self, only: Option<ScreenId>) -> zbus::Result<tokio::sync::MutexGuard<'_, Record>> {
        let mut record = self.record.lock().await;
        self.connection.send_all(&record.published.update(&self.display, only)?).await?;
        Ok(record)
    }
}

/// A display as one connection follows it.
struct Followed {
    channel: Arc<Channel>,
    keys: KeyEvents,
    /// The channel's task, which ends when this is dropped.
    task: JoinSet<()>,
}

impl Followed {
    fn new(connection: &Connection, display: &Arc<Display>, published: PublishedState) -> Self {
        let channel = Arc::new(Channel {
            display: display.clone(),
            connection: connection.clone(),
            runtime: Handle::current(),
            record: Arc::new(Mutex::new(Record { published, quiet_until: Instant::now() })),
            // It may change just before it is observed.
            is_pending: AtomicBool::new(true),
            left_over: Notify::new(),
        });
        display.observe(Arc::<Channel>::downgrade(&channel));
        let mut task = JoinSet::new();
        task.spawn(channel.clone().announce_what_is_left());
        Self { channel, keys: display.keys(), task }
    }

    /// Stops announcing, and returns what has been told.
    async fn end(mut self) -> PublishedState {
        // The lock comes first, so that signals that count as told are not cut off.
        let mut record = self.channel.record.lock().await;
        self.task.shutdown().await;
        std::mem::take(&mut record.published)
    }
}

pub struct Announcer {
    connection: Connection,
    followed: Vec<Followed>,
}

impl Announcer {
    /// The first `displays` need no announcing, since they are there before the name is.
    pub fn new(connection: Connection, displays: &[Arc<Display>]) -> Self {
        let follow = |display: &Arc<Display>| {
            let mut published = PublishedState::default();
            published.update(display, None).ok();
            Followed::new(&connection, display, published)
        };
        Self { followed: displays.iter().map(follow).collect(), connection }
    }

    /// Takes up a new list of displays. One that keeps its name keeps its objects.
    pub async fn follow(&mut self, displays: &[Arc<Display>]) -> zbus::Result<()> {
        let mut old = std::mem::take(&mut self.followed);
        // A display that has stopped has released its keys.
        for followed in &mut old {
            while let Some(event) = followed.keys.next().now_or_never() {
                self.connection.send_all(&key_signals(&followed.channel.display, event)?).await?;
            }
        }
        for display in displays {
            let namesake = old.iter().position(|old| old.channel.display.config().name == display.config().name);
            self.followed.push(match namesake.map(|at| old.remove(at)) {
                Some(same) if Arc::ptr_eq(&same.channel.display, display) => same,
                Some(replaced) => Followed::new(&self.connection, display, replaced.end().await),
                None => Followed::new(&self.connection, display, PublishedState::default()),
            });
        }
        for gone in old {
            let signals = gone.end().await.remove(|_| true)?;
            self.connection.send_all(&signals).await?;
        }
        self.with_all_objects(|_| ()).await
    }

    /// Waits for a key event, and returns its signals. It is safe to cancel.
    pub async fn next_key(&mut self) -> zbus::Result<Vec<Message>> {
        if self.followed.is_empty() {
            return std::future::pending().await;
        }
        let (event, at, _) = select_all(self.followed.iter_mut().map(|followed| followed.keys.next().boxed())).await;
        key_signals(&self.followed[at].channel.display, event)
    }

    /// Sends the reply to a call, and in the same write the signals for what it has changed, if they are due.
    pub async fn reply(&self, reply: Message) -> zbus::Result<()> {
        let (mut messages, mut records) = (vec![reply], Vec::new());
        for Followed { channel, .. } in &self.followed {
            if let Some(mut record) = channel.record_if_due()
                && channel.is_pending.swap(false, SeqCst)
            {
                messages.extend(record.signals(&channel.display));
                records.push(record);
            }
        }
        self.connection.send_all(&messages).await
    }

    /// Announces the daemon's own properties, after a reload has changed one.
    pub async fn daemon(&self, properties: Properties) -> zbus::Result<()> {
        self.connection.send(&properties_changed(ROOT, Interface::Daemon.name(), &properties)?).await
    }

    /// Announces any change to one object, and looks at its properties.
    pub async fn with_object<T>(
        &self,
        display: &Arc<Display>,
        id: ScreenId,
        look: impl FnOnce(Option<&Interfaces>) -> T,
    ) -> zbus::Result<T> {
        match self.followed.iter().find(|followed| Arc::ptr_eq(&followed.channel.display, display)) {
            Some(followed) => {
                let record = followed.channel.announce(Some(id)).await?;
                Ok(look(record.published.interfaces(id)))
            }
            None => Ok(look(None)),
        }
    }

    /// Announces every change, and looks at every object.
    pub async fn with_all_objects<T>(
        &self,
        look: impl FnOnce(BTreeMap<ObjectPath, &Interfaces>) -> T,
    ) -> zbus::Result<T> {
        let mut records = Vec::new();
        for followed in &self.followed {
            records.push(followed.channel.announce(None).await?);
        }
        let mut objects = BTreeMap::new();
        for (path, interfaces) in records.iter().flat_map(|record| record.published.objects()) {
            objects.insert(path.try_into()?, interfaces);
        }
        Ok(look(objects))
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
