//! The loop that answers calls and sends signals on one connection.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::select_all;
use futures_util::{FutureExt, StreamExt};
use log::warn;
use tokio::sync::{oneshot, watch};
use tokio::task::JoinSet;
use tokio::time::{Instant, sleep_until};
use zbus::message::{Body, Flags, Header, Type};
use zbus::{Connection, Message, MessageStream, ObjectPath, Variant};

use super::connection::BROKER;
use super::error::{Error, Result};
use super::objects::{self, Interface, Object};
use super::properties::{self, Objects, Properties};
use super::{Daemon, VIA, announcer, display, screen, simulator};
use crate::display::{Display, KeyEvent, KeyEvents};
use crate::screen::{Owner, ScreenId};
use crate::text::quoted;

/// Changes that follow each other faster than this are announced together.
const ANNOUNCE_PERIOD: Duration = Duration::from_millis(20);

/// Nothing longer is parsed. It holds the longest text several times over.
const MAX_CALL_BYTES: usize = 128 << 10;

/// Calls to `Sync` and `Reload` that may wait at once.
const MAX_DEFERRED: usize = 1024;

/// Any other method has its signature checked as it reads its arguments.
const WITHOUT_ARGUMENTS: [&str; 6] = ["Clear", "Close", "Noise", "PowerLoss", "Reload", "Sync"];

/// A method call.
pub struct Call<'a> {
    pub member: &'a str,
    header: &'a Header<'a>,
    body: &'a Body,
}

impl<'a> Call<'a> {
    pub fn arguments<T: zbus::wire::DynamicDeserialize<'a>>(&self) -> Result<T> {
        Ok(self.body.deserialize()?)
    }

    pub fn owner(&self) -> Owner {
        Owner { via: VIA, client: self.header.sender().map(ToString::to_string).unwrap_or_default() }
    }

    fn reply<B: serde::Serialize + zbus::DynamicType>(&self, body: &B) -> Result<Option<Message>> {
        Ok(Some(Message::method_return(self.header).build(body)?))
    }
}

/// A display as this connection follows it.
struct Followed {
    display: Arc<Display>,
    changes: watch::Receiver<u64>,
    keys: KeyEvents,
    /// When its next change may be announced.
    quiet_until: Instant,
}

enum News {
    Changed,
    Key(KeyEvent),
}

impl Followed {
    async fn news(&mut self) -> News {
        let (quiet_until, changes) = (self.quiet_until, &mut self.changes);
        let changed = async {
            if quiet_until > Instant::now() {
                sleep_until(quiet_until).await;
            }
            changes.changed().await
        };
        tokio::select! {
            event = self.keys.next() => News::Key(event),
            _ = changed => News::Changed,
        }
    }
}

pub struct Server {
    connection: Connection,
    daemon: Daemon,
    displays: Vec<Arc<Display>>,
    followed: Vec<Followed>,
    /// What the bus was last told, by display. Reads are answered from this, once it is up to date,
    /// so a client never holds a value whose change it will not hear of.
    told: BTreeMap<String, Objects>,
    deferred: JoinSet<()>,
}

impl Server {
    pub fn new(connection: Connection, daemon: Daemon) -> Self {
        let mut server = Self {
            connection,
            daemon,
            displays: Vec::new(),
            followed: Vec::new(),
            told: BTreeMap::new(),
            deferred: JoinSet::new(),
        };
        server.follow_displays();
        server.told =
            server.displays.iter().map(|display| (display.config.name.clone(), properties::objects(display))).collect();
        server
    }

    /// Serves until the connection ends.
    pub async fn run(mut self, mut messages: MessageStream) {
        loop {
            let any = !self.followed.is_empty();
            let followed = &mut self.followed;
            let news = async { select_all(followed.iter_mut().map(|followed| followed.news().boxed())).await }
                .map(|(news, at, _)| (news, at));
            let outcome = tokio::select! {
                message = messages.next() => match message {
                    Some(Ok(message)) => self.receive(&message).await,
                    _ => return,
                },
                (news, at) = news, if any => match (news, self.followed[at].display.clone()) {
                    (News::Changed, display) => self.announce(&display).await,
                    (News::Key(event), display) => self.send_key(&display, event).await,
                },
                Ok(()) = self.daemon.displays.changed() => self.adopt_displays().await,
            };
            if let Err(error) = outcome {
                warn!("a D-Bus message could not be sent: {error}");
            }
        }
    }

    fn follow_displays(&mut self) {
        self.displays = self.daemon.displays.borrow_and_update().clone();
        self.followed.retain(|followed| self.displays.iter().any(|display| Arc::ptr_eq(display, &followed.display)));
        for display in &self.displays {
            if !self.followed.iter().any(|followed| Arc::ptr_eq(display, &followed.display)) {
                let (changes, keys) = (display.changes(), display.keys());
                self.followed.push(Followed { display: display.clone(), changes, keys, quiet_until: Instant::now() });
            }
        }
    }

    async fn adopt_displays(&mut self) -> zbus::Result<()> {
        self.follow_displays();
        let (kept, gone) = std::mem::take(&mut self.told)
            .into_iter()
            .partition(|(name, _)| self.displays.iter().any(|d| d.config.name == *name));
        self.told = kept;
        for objects in BTreeMap::into_values(gone) {
            self.connection.send_all(&announcer::signals(&objects, &Objects::new())?).await?;
        }
        self.announce_all().await
    }

    async fn announce_all(&mut self) -> zbus::Result<()> {
        for display in self.displays.clone() {
            self.announce(&display).await?;
        }
        Ok(())
    }

    async fn announce(&mut self, display: &Arc<Display>) -> zbus::Result<()> {
        for followed in self.followed.iter_mut().filter(|followed| Arc::ptr_eq(&followed.display, display)) {
            followed.quiet_until = Instant::now() + ANNOUNCE_PERIOD;
        }
        let told = self.told.entry(display.config.name.clone()).or_default();
        let before = std::mem::replace(told, properties::objects(display));
        self.connection.send_all(&announcer::signals(&before, told)?).await
    }

    async fn send_key(&mut self, display: &Display, event: KeyEvent) -> zbus::Result<()> {
        let body = (&display.config.keys[event.key].name, event.action.name(), event.monotonic_usec);
        let signal = Message::signal(objects::path(display, ScreenId::BASE), Interface::Keypad.name(), "Key");
        self.connection.send(&signal.build(&body)?).await?;
        let owner = display.read(|model, _| {
            let screen = model.stage().get(event.screen).ok()?;
            (event.screen != ScreenId::BASE && objects::is_published(screen)).then(|| screen.owner.client.clone())
        });
        let Some(owner) = owner else { return Ok(()) };
        let signal = Message::signal(objects::path(display, event.screen), Interface::Screen.name(), "Key");
        self.connection.send(&signal.destination(owner).build(&body)?).await
    }

    /// Deals with one message from the bus.
    pub async fn receive(&mut self, message: &Message) -> zbus::Result<()> {
        let (header, body) = (message.header(), message.body());
        let member = header.member().map_or("", |member| member.as_str());
        // A client's calls come before the news of its departure, so no screen can outlive its owner.
        if header.message_type() == Type::Signal
            && member == "NameOwnerChanged"
            && header.sender().is_some_and(|sender| sender == BROKER)
        {
            let (name, _, _): (&str, &str, &str) = body.deserialize()?;
            let gone = |owner: &Owner| owner.via == VIA && owner.client == name;
            let affected = |display: &&Arc<Display>| {
                display.read(|model, _| objects::published(model).any(|(_, screen)| gone(&screen.owner)))
            };
            self.displays.iter().filter(affected).for_each(|display| display.update(|model| model.close_owned(gone)));
        }
        if header.message_type() != Type::MethodCall {
            return Ok(());
        }
        // A reload has been answered, so the next call must find its displays.
        if self.daemon.displays.has_changed().unwrap_or(false) {
            self.adopt_displays().await?;
        }
        let answer = self.answer(message, &Call { member, header: &header, body: &body }).await;
        match answer.or_else(|error| error.reply(&header).map(Some))? {
            Some(reply) if wants_reply(message) => self.connection.send(&reply).await,
            _ => Ok(()),
        }
    }

    /// Returns the reply, or `None` if it follows later.
    async fn answer(&mut self, message: &Message, call: &Call<'_>) -> Result<Option<Message>> {
        crate::screen::Error::check_limit("bytes in one call", call.body.len(), MAX_CALL_BYTES)?;
        let path = call.header.path().map_or("", |path| path.as_str());
        let name = call.header.interface().map_or("", |name| name.as_str());
        // The specification has `Peer` answer on any path.
        let object = Object::find(path, &self.displays).or((name == Interface::Peer.name()).then_some(Object::Branch));
        let object =
            object.ok_or_else(|| Error::standard("UnknownObject", format!("there is no object {}", quoted(path))))?;
        if WITHOUT_ARGUMENTS.contains(&call.member) && !call.body.is_empty() {
            return Err(Error::standard("InvalidArgs", format!("{} takes no arguments", call.member)));
        }
        match (interface(&object, name)?, call.member, &object) {
            (Interface::Screen, _, Object::Screen(display, id)) => screen::call(call, display, *id)?,
            (Interface::Display, "Sync", Object::Screen(display, _)) => {
                let display = display.clone();
                let synced = display
                    .sync()
                    .map(move |outcome| outcome.map_err(|fault| Error::own("Offline", display.explain(&fault))));
                return self.defer(message, synced);
            }
            (Interface::Display, "CreateScreen", Object::Screen(display, _)) => {
                let path = objects::path(display, display::create_screen(call, display)?);
                self.announce(display).await?;
                return call.reply(&ObjectPath::try_from(path)?);
            }
            (Interface::Display, _, Object::Screen(display, _)) => display::call(call, display)?,
            (Interface::Simulator, _, Object::Screen(display, _)) => {
                display
                    .simulator
                    .iter()
                    .try_for_each(|simulator| simulator::call(call, display, &mut simulator.bench()))?;
                self.announce(display).await?;
            }
            (Interface::Daemon, "Reload", _) => return self.defer(message, reload(self.daemon.clone())),
            (Interface::Properties, "Set", _) => self.set(call, &object, path).await?,
            (Interface::Properties, "Get", _) => {
                let (name, property): (&str, &str) = call.arguments()?;
                return self
                    .read(&object, path, name, |all| {
                        call.reply(all.get(property).ok_or_else(|| unknown_property(property))?)
                    })
                    .await;
            }
            (Interface::Properties, "GetAll", _) => {
                return self.read(&object, path, call.arguments()?, |all| call.reply(all)).await;
            }
            (Interface::ObjectManager, "GetManagedObjects", _) => {
                self.announce_all().await?;
                let entry = |(path, interfaces): (&String, _)| Ok((ObjectPath::try_from(path.clone())?, interfaces));
                let objects = self.told.values().flatten().map(entry).collect::<zbus::Result<BTreeMap<_, _>>>()?;
                return call.reply(&objects);
            }
            (Interface::Introspectable, "Introspect", _) => {
                return call.reply(&object.introspect(path, &self.displays));
            }
            (Interface::Peer, "Ping", _) => {}
            (Interface::Peer, "GetMachineId", _) => {
                return call
                    .reply(&zbus::fdo::machine_id().map_err(|error| Error::standard("Failed", error.to_string()))?);
            }
            _ => return Err(Error::unknown_method(call.member)),
        }
        call.reply(&())
    }

    async fn read<T>(
        &mut self,
        object: &Object,
        path: &str,
        name: &str,
        look: impl FnOnce(&Properties) -> Result<T>,
    ) -> Result<T> {
        match (interface(object, name)?, object) {
            (Interface::Daemon, _) => look(&properties::daemon()),
            (_, Object::Screen(display, _)) => {
                self.announce(display).await?;
                let told = self.told.get(&display.config.name).and_then(|objects| objects.get(path)?.get(name));
                look(told.unwrap_or(&Properties::new()))
            }
            _ => look(&Properties::new()),
        }
    }

    async fn set(&mut self, call: &Call<'_>, object: &Object, path: &str) -> Result<()> {
        let (name, property, value): (&str, &str, Variant) = call.arguments()?;
        let written = match (interface(object, name)?, object) {
            (Interface::Display, Object::Screen(display, _)) => display::set(display, property, &value)?,
            (Interface::Screen, Object::Screen(display, id)) => screen::set(call, display, *id, property, value)?,
            _ => false,
        };
        // Reading announces the change.
        let exists = self.read(object, path, name, |all| Ok(all.contains_key(property))).await?;
        match (written, exists) {
            (true, _) => Ok(()),
            (false, true) => Err(Error::standard("PropertyReadOnly", format!("{property} is read-only"))),
            (false, false) => Err(unknown_property(property)),
        }
    }

    /// Answers a call once `work` is done, and goes on with other calls meanwhile.
    fn defer(
        &mut self,
        message: &Message,
        work: impl Future<Output = Result<()>> + Send + 'static,
    ) -> Result<Option<Message>> {
        while self.deferred.try_join_next().is_some() {}
        crate::screen::Error::check_limit("calls are waiting", self.deferred.len() + 1, MAX_DEFERRED)?;
        let (connection, message) = (self.connection.clone(), message.clone());
        self.deferred.spawn(async move {
            let reply = match work.await {
                Ok(()) => Message::method_return(&message.header()).build(&()),
                Err(error) => error.reply(&message.header()),
            };
            if let Some(reply) = reply.ok().filter(|_| wants_reply(&message)) {
                // If this fails, the connection has ended, which the loop finds out for itself.
                connection.send(&reply).await.ok();
            }
        });
        Ok(None)
    }
}

async fn reload(daemon: Daemon) -> Result<()> {
    let (request, outcome) = oneshot::channel();
    daemon.reloads.send(request).await.ok();
    outcome
        .await
        .unwrap_or_else(|_| Err("the daemon is stopping".into()))
        .map_err(|problem| Error::own("BadConfig", problem))
}

fn wants_reply(call: &Message) -> bool {
    !call.primary_header().flags().contains(Flags::NO_REPLY_EXPECTED)
}

fn interface(object: &Object, name: &str) -> Result<Interface> {
    let found = object.interfaces().into_iter().find(|interface| interface.name() == name);
    found.ok_or_else(|| Error::standard("UnknownInterface", format!("this object has no interface {}", quoted(name))))
}

fn unknown_property(property: &str) -> Error {
    Error::standard("UnknownProperty", format!("there is no property {}", quoted(property)))
}
