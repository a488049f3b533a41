use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use futures_util::StreamExt;
use serde::Serialize;
use tokio::runtime::Runtime;
use zbus::message::Flags;
use zbus::{Connection, DynamicType, Message, MessageStream, OwnedObjectPath, OwnedVariant, Variant};

/// An `a{sv}`.
pub fn options<const N: usize>(
    entries: [(&'static str, Variant<'static>); N],
) -> HashMap<&'static str, Variant<'static>> {
    entries.into()
}

/// A D-Bus client that blocks. Members are written as `Screen.SetText`.
pub struct Client {
    connection: Connection,
    signals: Arc<Mutex<Vec<Message>>>,
    runtime: Runtime,
}

/// The interface and the member.
fn split(member: &str) -> (String, &str) {
    let (interface, member) = member.split_once('.').unwrap();
    let standard = ["Properties", "ObjectManager", "Introspectable", "Peer"].contains(&interface);
    (format!("{}.{interface}", if standard { "org.freedesktop.DBus" } else { "io.vfdd1" }), member)
}

impl Client {
    pub fn connect(address: &str) -> Self {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        let connection = runtime
            .block_on(zbus::connection::Builder::address(address).method_timeout(super::TIMEOUT).build())
            .unwrap();
        Self { connection, signals: Arc::default(), runtime }
    }

    /// Collects the daemon's signals from now on.
    pub fn listen(&self) {
        let rule = "type='signal',path_namespace='/io/vfdd1'";
        let mut stream = self.runtime.block_on(MessageStream::for_match_rule(rule, &self.connection, None)).unwrap();
        let signals = self.signals.clone();
        self.runtime.spawn(async move {
            while let Some(Ok(signal)) = stream.next().await {
                signals.lock().unwrap().push(signal);
            }
        });
    }

    /// The signals of one kind from one object so far.
    pub fn signals(&self, path: &str, member: &str) -> Vec<Message> {
        self.call("/", "Peer.Ping", &()).ok();
        let (interface, member) = split(member);
        let fits = |signal: &&Message| {
            let header = signal.header();
            header.path().unwrap().as_str() == path
                && *header.interface().unwrap() == *interface
                && header.member().unwrap() == member
        };
        self.signals.lock().unwrap().iter().filter(fits).cloned().collect()
    }

    /// The `Key` signals so far, as `press menu`.
    pub fn keys(&self, path: &str, member: &str) -> Vec<String> {
        let line = |signal: &Message| {
            signal.body().deserialize().map(|(name, action, _): (&str, &str, u64)| format!("{action} {name}")).unwrap()
        };
        self.signals(path, member).iter().map(line).collect()
    }

    /// The last value that has been announced for a property.
    pub fn announced(&self, path: &str, property: &str) -> Option<OwnedVariant> {
        let (interface, property) = split(property);
        self.signals(path, "Properties.PropertiesChanged").iter().rev().find_map(|signal| {
            let (changed, mut values, _): (String, HashMap<String, OwnedVariant>, Vec<String>) =
                signal.body().deserialize().unwrap();
            values.remove(property).filter(|_| changed == interface)
        })
    }

    pub fn daemon_runs(&self) -> bool {
        let broker = "org.freedesktop.DBus";
        let asking = self.connection.call_method(Some(broker), "/", Some(broker), "NameHasOwner", &"io.vfdd1");
        self.runtime.block_on(asking).unwrap().body().deserialize().unwrap()
    }

    /// The reply, or the error's name.
    pub fn call<B: Serialize + DynamicType>(&self, path: &str, member: &str, body: &B) -> Result<Message, String> {
        let (interface, member) = split(member);
        let calling = self.connection.call_method(Some("io.vfdd1"), path, Some(interface), member, body);
        self.runtime.block_on(calling).map_err(|error| match error {
            zbus::Error::MethodError(name, ..) => name.to_string(),
            zbus::Error::FDO(error) => zbus::DBusError::name(&*error).to_string(),
            other => other.to_string(),
        })
    }

    /// Makes a call without waiting for it.
    pub fn post<B: Serialize + DynamicType>(&self, path: &str, member: &str, body: &B) {
        let (interface, member) = split(member);
        let call = Message::method_call(path, member)
            .destination("io.vfdd1")
            .interface(interface)
            .with_flags(Flags::NO_REPLY_EXPECTED);
        self.runtime.block_on(self.connection.send(&call.build(body).unwrap())).unwrap();
    }

    #[track_caller]
    pub fn get<T: TryFrom<OwnedVariant>>(&self, path: &str, property: &str) -> T {
        let value: OwnedVariant =
            self.call(path, "Properties.Get", &split(property)).unwrap().body().deserialize().unwrap();
        value.try_into().unwrap_or_else(|_| panic!("{property} has another type"))
    }

    pub fn set(&self, path: &str, property: &str, value: impl Into<Variant<'static>>) -> Result<(), String> {
        let (interface, property) = split(property);
        self.call(path, "Properties.Set", &(interface, property, value.into())).map(drop)
    }

    /// A property of lines, without their padding and joined by `|`.
    #[track_caller]
    pub fn text(&self, path: &str, property: &str) -> String {
        vfdd_testkit::join(&self.get::<Vec<String>>(path, property))
    }

    #[track_caller]
    pub fn write(&self, path: &str, text: &str) {
        self.call(path, "Screen.SetText", &text).unwrap();
    }

    /// Creates a screen and returns its path.
    pub fn create(&self, display: &str, priority: &'static str, text: &'static str) -> String {
        let reply = self.call(
            display,
            "Display.CreateScreen",
            &options([("priority", priority.into()), ("text", text.into())]),
        );
        reply.unwrap().body().deserialize::<OwnedObjectPath>().unwrap().to_string()
    }
}
