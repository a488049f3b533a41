//! The loop that answers the calls on one connection.

use std::sync::Arc;

use futures_util::StreamExt;
use log::warn;
use tokio::sync::oneshot;
use tokio::task::JoinSet;
use vfdd_client::protocol::{ROOT, via};
use vfdd_core::screen::{Owner, ScreenId};
use vfdd_text::quoted;
use zbus::message::{Body, Flags, Type};
use zbus::{Connection, Message, MessageStream, ObjectPath, Structure, Variant};

use super::announcer::Announcer;
use super::call::{Answer, Call};
use super::error::{Error, Result};
use super::key_claims::KeyClaims;
use super::members::{
    DaemonMethod, DisplayMethod, IntrospectableMethod, KeypadMethod, ManagerMethod, Members, MenuMethod, Method,
    PeerMethod, PropertiesMethod,
};
use super::objects::{self, Interface, Object};
use super::properties::{self, Interfaces, Properties};
use super::published::properties_changed;
use super::{BROKER, Daemon, display, menu, screen, simulator};
use crate::display::Display;

/// Nothing longer is parsed. It holds the longest text several times over.
const MAX_CALL_BYTES: usize = 128 << 10;

/// Calls that may wait at once.
const MAX_DEFERRED: usize = 1024;

pub struct Server {
    connection: Connection,
    daemon: Daemon,
    displays: Vec<Arc<Display>>,
    announcer: Announcer,
    key_claims: KeyClaims,
    deferred: JoinSet<()>,
}

impl Server {
    pub fn new(connection: Connection, mut daemon: Daemon) -> Self {
        let displays = daemon.displays.borrow_and_update().clone();
        let announcer = Announcer::new(connection.clone(), &displays);
        Self { connection, daemon, displays, announcer, key_claims: KeyClaims::default(), deferred: JoinSet::new() }
    }

    /// Serves until the connection ends.
    pub async fn run(mut self, mut messages: MessageStream) {
        loop {
            let outcome = tokio::select! {
                message = messages.next() => match message {
                    Some(Ok(message)) => self.receive(&message).await,
                    _ => return,
                },
                signals = self.announcer.next_signals() => match signals {
                    Ok(signals) => self.connection.send_all(&signals).await,
                    Err(error) => Err(error),
                },
                Ok(()) = self.daemon.source.changed() => self.announce_source().await,
                Ok(()) = self.daemon.displays.changed() => self.adopt_displays().await,
            };
            if let Err(error) = outcome {
                warn!("a D-Bus message could not be sent: {error}");
            }
        }
    }

    async fn announce_source(&self) -> zbus::Result<()> {
        let properties = properties::daemon(&self.daemon.source.borrow());
        self.connection.send(&properties_changed(ROOT, Interface::Daemon.name(), &properties)?).await
    }

    async fn adopt_displays(&mut self) -> zbus::Result<()> {
        self.displays = self.daemon.displays.borrow_and_update().clone();
        self.announcer.set_displays(&self.displays).await?;
        self.connection.send(&Message::signal(ROOT, Interface::Daemon.name(), "Reloaded").build(&())?).await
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
            self.forget(&Owner { via: via::DBUS, client: name.into() });
        }
        if header.message_type() != Type::MethodCall {
            return Ok(());
        }
        // A reload has been answered, so the next call must find its displays.
        if self.daemon.displays.has_changed().unwrap_or(false) {
            self.adopt_displays().await?;
        }
        let reply = match self.answer(&Call { message, header: &header }, member, &body).await {
            Ok(Answer::Now(reply)) => reply,
            Ok(Answer::Later) => return Ok(()),
            Err(error) => error.reply(&header)?,
        };
        if wants_reply(message) { self.announcer.reply(reply).await } else { Ok(()) }
    }

    /// Removes the screens, the questions and the claims of a client that has left the bus.
    fn forget(&mut self, gone: &Owner) {
        self.key_claims.forget(&gone.client);
        for display in &self.displays {
            if display.read(|model, _| objects::published(model).any(|(_, screen)| screen.owner == *gone)) {
                display.update(|model| model.close_owned(|owner| owner == gone));
            }
            menu::cancel(display, gone);
        }
    }

    async fn answer(&mut self, call: &Call<'_>, member: &str, body: &Body) -> Result<Answer> {
        vfdd_core::screen::Error::check_limit("bytes in one call", body.len(), MAX_CALL_BYTES)?;
        let path = call.header.path().map_or("", |path| path.as_str());
        let name = call.header.interface().map_or("", |name| name.as_str());
        // The specification has `Peer` answer on any path.
        let object = Object::find(path, &self.displays).or((name == Interface::Peer.name()).then_some(Object::Branch));
        let object =
            object.ok_or_else(|| Error::standard("UnknownObject", format!("there is no object {}", quoted(path))))?;
        let arguments = if body.is_empty() { Vec::new() } else { body.deserialize::<Structure>()?.into_fields() };
        let method =
            interfaces(&object, name)?.into_iter().find_map(|interface| Method::read(interface, member, &arguments));
        match (method.ok_or_else(|| Error::unknown_method(member))??, &object) {
            (Method::Screen(method), Object::Screen(display, id)) => screen::call(&call.owner(), display, *id, method)?,
            (Method::Display(method), Object::Screen(display, _)) => {
                return self.on_display(call, display, method).await;
            }
            (Method::Keypad(KeypadMethod::Claim { names }), Object::Screen(display, _)) => {
                self.key_claims.set(&call.owner().client, &display.config().name, &names)?;
            }
            (Method::Keypad(KeypadMethod::ListClaimed), Object::Screen(display, _)) => {
                return call.reply(&self.key_claims.of_others(&call.owner().client, &display.config().name));
            }
            (Method::Menu(method), Object::Screen(display, _)) => return self.on_menu(call, display, method),
            (Method::Simulator(method), Object::Screen(display, _)) => {
                if let Some(simulator) = &display.simulator {
                    simulator::call(display, simulator, method)?;
                }
                self.announcer.announce(display, ScreenId::BASE).await?;
            }
            (
                Method::Screen(_) | Method::Display(_) | Method::Keypad(_) | Method::Menu(_) | Method::Simulator(_),
                _,
            ) => {
                return Err(Error::unknown_method(member));
            }
            (Method::Daemon(DaemonMethod::Reload), _) => return self.defer(call.message, reload(self.daemon.clone())),
            (Method::Properties(method), _) => return self.on_properties(call, &object, method).await,
            (Method::Manager(ManagerMethod::GetManagedObjects), _) => {
                return call.reply(&self.announcer.announce_all().await?);
            }
            (Method::Introspectable(IntrospectableMethod::Introspect), _) => {
                return call.reply(&object.introspect(path, &self.displays));
            }
            (Method::Peer(PeerMethod::Ping), _) => {}
            (Method::Peer(PeerMethod::GetMachineId), _) => {
                let id = zbus::fdo::machine_id().map_err(|error| Error::standard("Failed", error.to_string()))?;
                return call.reply(&id);
            }
        }
        call.reply(&())
    }

    async fn on_display(
        &mut self,
        call: &Call<'_>,
        display: &Arc<Display>,
        method: DisplayMethod<'_>,
    ) -> Result<Answer> {
        match method {
            DisplayMethod::Sync => return self.defer(call.message, display::sync(display)),
            DisplayMethod::CreateScreen { options } => {
                let id = display::create_screen(call.owner(), display, options)?;
                self.announcer.announce(display, id).await?;
                return call.reply(&ObjectPath::try_from(objects::path(display, id))?);
            }
            DisplayMethod::Notify { text, options } => display::notify(call.owner(), display, text, options)?,
            DisplayMethod::DismissNotifications { tag } => {
                return call.reply(&display::dismiss_notifications(display, tag));
            }
            DisplayMethod::SetPort { name, on } => display::set_port(display, name, on)?,
        }
        call.reply(&())
    }

    fn on_menu(&mut self, call: &Call, display: &Arc<Display>, method: MenuMethod) -> Result<Answer> {
        let asked = match method {
            MenuMethod::Choose { items, options } => menu::choose(call.owner(), display, items, options)?,
            MenuMethod::Confirm { question, options } => menu::confirm(call.owner(), display, question, options)?,
            MenuMethod::AskNumber { title, options } => menu::ask_number(call.owner(), display, title, options)?,
            MenuMethod::Cancel => {
                menu::cancel(display, &call.owner());
                return call.reply(&());
            }
        };
        self.defer_reply(call.message, asked.reply(call.message.clone(), self.connection.clone()))
    }

    async fn on_properties(
        &mut self,
        call: &Call<'_>,
        object: &Object,
        method: PropertiesMethod<'_>,
    ) -> Result<Answer> {
        match method {
            PropertiesMethod::Get { interface, property } => {
                let all = self.read(object, interface).await?;
                call.reply(all.get(property).ok_or_else(|| unknown_property(property))?)
            }
            PropertiesMethod::GetAll { interface } => call.reply(&self.read(object, interface).await?),
            PropertiesMethod::Set { interface, property, value } => {
                let written = interfaces(object, interface)?
                    .into_iter()
                    .find_map(|interface| write(call, object, interface, property, value));
                // Reading announces the change.
                let exists = self.read(object, interface).await?.contains_key(property);
                match written {
                    Some(outcome) => outcome.and_then(|()| call.reply(&())),
                    None if exists => Err(Error::standard("PropertyReadOnly", format!("{property} is read-only"))),
                    None => Err(unknown_property(property)),
                }
            }
        }
    }

    /// The properties of the interface with this name, or without one, of all. Any change to them is announced first.
    async fn read(&mut self, object: &Object, name: &str) -> Result<Properties> {
        let wanted = interfaces(object, name)?;
        let mut published = match object {
            Object::Screen(display, id) => self.announcer.announce(display, *id).await?.cloned().unwrap_or_default(),
            Object::Root => [(Interface::Daemon.name(), properties::daemon(&self.daemon.source.borrow()))].into(),
            Object::Branch => Interfaces::new(),
        };
        // In reverse, so that where two interfaces have a property of one name, the first wins.
        Ok(wanted.iter().rev().filter_map(|interface| published.remove(interface.name())).flatten().collect())
    }

    /// Answers a call once `work` is done, and goes on with other calls meanwhile.
    fn defer(&mut self, message: &Message, work: impl Future<Output = Result<()>> + Send + 'static) -> Result<Answer> {
        let call = message.clone();
        self.defer_reply(message, async move {
            work.await?;
            Ok(Message::method_return(&call.header()).build(&())?)
        })
    }

    /// The same for work that makes the reply itself.
    fn defer_reply(
        &mut self,
        message: &Message,
        work: impl Future<Output = Result<Message>> + Send + 'static,
    ) -> Result<Answer> {
        while self.deferred.try_join_next().is_some() {}
        vfdd_core::screen::Error::check_limit("calls are waiting", self.deferred.len() + 1, MAX_DEFERRED)?;
        let (connection, message) = (self.connection.clone(), message.clone());
        self.deferred.spawn(async move {
            let reply = work.await.or_else(|error| error.reply(&message.header()));
            if let Some(reply) = reply.ok().filter(|_| wants_reply(&message)) {
                // If this fails, the connection has ended, which the loop finds out for itself.
                connection.send(&reply).await.ok();
            }
        });
        Ok(Answer::Later)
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

/// The interfaces of an object that this name may mean. A call need not give one.
fn interfaces(object: &Object, name: &str) -> Result<Vec<Interface>> {
    let mut interfaces = object.interfaces();
    interfaces.retain(|interface| name.is_empty() || interface.name() == name);
    if interfaces.is_empty() {
        return Err(Error::standard("UnknownInterface", format!("this object has no interface {}", quoted(name))));
    }
    Ok(interfaces)
}

/// Writes a property, if this interface has a writable one of that name.
fn write(call: &Call, object: &Object, interface: Interface, property: &str, value: &Variant) -> Option<Result<()>> {
    let (Object::Screen(display, id), value) = (object, std::slice::from_ref(value)) else { return None };
    match interface {
        Interface::Display => {
            Some(Members::read(property, value)?.and_then(|property| display::set(display, property)))
        }
        Interface::Screen => Some(
            Members::read(property, value)?.and_then(|property| screen::set(&call.owner(), display, *id, property)),
        ),
        _ => None,
    }
}

fn unknown_property(property: &str) -> Error {
    Error::standard("UnknownProperty", format!("there is no property {}", quoted(property)))
}
