//! The loop that answers the calls on one connection.

use std::sync::Arc;

use futures_util::{FutureExt, StreamExt};
use log::warn;
use tokio::sync::oneshot;
use tokio::task::JoinSet;
use zbus::message::{Flags, Type};
use zbus::{Connection, Message, MessageStream, ObjectPath, Variant};

use super::announcer::Announcer;
use super::call::Call;
use super::connection::BROKER;
use super::error::{Error, Result};
use super::objects::{self, Interface, Object};
use super::properties::{self, Properties};
use super::{Daemon, VIA, display, screen, simulator};
use crate::display::Display;
use crate::screen::{Owner, ScreenId};
use crate::text::quoted;

/// Nothing longer is parsed. It holds the longest text several times over.
const MAX_CALL_BYTES: usize = 128 << 10;

/// Calls to `Sync` and `Reload` that may wait at once.
const MAX_DEFERRED: usize = 1024;

/// Any other method has its signature checked as it reads its arguments.
const WITHOUT_ARGUMENTS: [&str; 6] = ["Clear", "Close", "Noise", "PowerLoss", "Reload", "Sync"];

pub struct Server {
    connection: Connection,
    daemon: Daemon,
    displays: Vec<Arc<Display>>,
    announcer: Announcer,
    deferred: JoinSet<()>,
}

impl Server {
    pub fn new(connection: Connection, mut daemon: Daemon) -> Self {
        let displays = daemon.displays.borrow_and_update().clone();
        let announcer = Announcer::new(connection.clone(), &displays);
        Self { connection, daemon, displays, announcer, deferred: JoinSet::new() }
    }

    /// Serves until the connection ends.
    pub async fn run(mut self, mut messages: MessageStream) {
        loop {
            let outcome = tokio::select! {
                message = messages.next() => match message {
                    Some(Ok(message)) => self.receive(&message).await,
                    _ => return,
                },
                news = self.announcer.news() => self.announcer.announce(news).await,
                Ok(()) = self.daemon.source.changed() => {
                    let now = properties::daemon(&self.daemon.source.borrow());
                    self.announcer.daemon(now).await
                }
                Ok(()) = self.daemon.displays.changed() => self.adopt_displays().await,
            };
            if let Err(error) = outcome {
                warn!("a D-Bus message could not be sent: {error}");
            }
        }
    }

    async fn adopt_displays(&mut self) -> zbus::Result<()> {
        self.displays = self.daemon.displays.borrow_and_update().clone();
        self.announcer.follow(&self.displays).await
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
                let id = display::create_screen(call, display)?;
                self.announcer.object(display, id).await?;
                return call.reply(&ObjectPath::try_from(objects::path(display, id))?);
            }
            (Interface::Display, _, Object::Screen(display, _)) => display::call(call, display)?,
            (Interface::Simulator, _, Object::Screen(display, _)) => {
                display
                    .simulator
                    .iter()
                    .try_for_each(|simulator| simulator::call(call, display, &mut simulator.bench()))?;
                self.announcer.object(display, ScreenId::BASE).await?;
            }
            (Interface::Daemon, "Reload", _) => return self.defer(message, reload(self.daemon.clone())),
            (Interface::Properties, "Set", _) => self.set(call, &object).await?,
            (Interface::Properties, "Get", _) => {
                let (name, property): (&str, &str) = call.arguments()?;
                return self
                    .read(&object, name, |all| call.reply(all.get(property).ok_or_else(|| unknown_property(property))?))
                    .await;
            }
            (Interface::Properties, "GetAll", _) => {
                return self.read(&object, call.arguments()?, |all| call.reply(all)).await;
            }
            (Interface::ObjectManager, "GetManagedObjects", _) => {
                return call.reply(&self.announcer.all_objects().await?);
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

    async fn read<T>(&mut self, object: &Object, name: &str, look: impl FnOnce(&Properties) -> Result<T>) -> Result<T> {
        match (interface(object, name)?, object) {
            (Interface::Daemon, _) => look(&properties::daemon(&self.daemon.source.borrow())),
            (_, Object::Screen(display, id)) => {
                let told = self.announcer.object(display, *id).await?.and_then(|interfaces| interfaces.get(name));
                look(told.unwrap_or(&Properties::new()))
            }
            _ => look(&Properties::new()),
        }
    }

    async fn set(&mut self, call: &Call<'_>, object: &Object) -> Result<()> {
        let (name, property, value): (&str, &str, Variant) = call.arguments()?;
        let written = match (interface(object, name)?, object) {
            (Interface::Display, Object::Screen(display, _)) => display::set(display, property, &value)?,
            (Interface::Screen, Object::Screen(display, id)) => screen::set(call, display, *id, property, value)?,
            _ => false,
        };
        // Reading announces the change.
        let exists = self.read(object, name, |all| Ok(all.contains_key(property))).await?;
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
