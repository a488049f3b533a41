//! `io.vfdd1.Apps`, through which `vfdctl` reloads the apps and asks how they are.

use futures_util::StreamExt;
use tokio::sync::mpsc;
use tokio::task::JoinSet;
use vfdd_client::Client;
use vfdd_terminal::print_error;
use zbus::fdo::RequestNameFlags;
use zbus::{Connection, Message, MessageStream};

use crate::error::{Error, Result};
use crate::health::Health;

pub const NAME: &str = "io.vfdd1.Apps";
pub const PATH: &str = "/io/vfdd1/Apps";

const INTROSPECTION: &str = include_str!("../../../../dbus/io.vfdd1.Apps.xml");

/// A call of `Reload` that waits for its answer.
pub struct ReloadRequest {
    connection: Connection,
    call: Message,
}

impl ReloadRequest {
    pub async fn answer(self, outcome: Result<()>) {
        let header = self.call.header();
        let sent = match outcome {
            Ok(()) => self.connection.reply(&header, &()).await,
            Err(error) => self.connection.reply_error(&header, "io.vfdd1.Error.BadConfig", &error.to_string()).await,
        };
        // If this fails, the bus has gone, which the apps find out for themselves.
        sent.ok();
    }
}

pub struct Control {
    reloads: mpsc::Receiver<ReloadRequest>,
    _task: JoinSet<()>,
}

impl Control {
    /// Takes the name. It fails if another process has that.
    pub async fn start(client: &Client, health: Health) -> Result<Self> {
        let connection = client.connection().clone();
        let calls = MessageStream::for_match_rule("type='method_call'", &connection, None).await;
        let (sender, reloads) = mpsc::channel(16);
        let mut task = JoinSet::new();
        // A task of its own answers even while the daemon or a reload holds up the rest.
        task.spawn(serve(connection.clone(), calls.map_err(vfdd_client::Error::from)?, health, sender));
        match connection.request_name_with_flags(NAME, RequestNameFlags::DO_NOT_QUEUE).await {
            Ok(_) => {}
            Err(zbus::Error::NameTaken) => {
                return Err(Error::Failed(format!("another `vfdctl run` is on {}; stop it first", client.bus())));
            }
            Err(error) => print_error(format_args!("`vfdctl reload` and `status` will not find these apps: {error}")),
        }
        Ok(Self { reloads, _task: task })
    }

    pub async fn next_reload(&mut self) -> Result<ReloadRequest> {
        Ok(self.reloads.recv().await.ok_or(vfdd_client::Error::BusGone)?)
    }
}

async fn serve(connection: Connection, mut calls: MessageStream, health: Health, reloads: mpsc::Sender<ReloadRequest>) {
    while let Some(Ok(call)) = calls.next().await {
        let header = call.header();
        let is_ours = header.path().is_some_and(|path| path.as_str() == PATH);
        // The bus's policy goes by the interface.
        let interface = header.interface().map_or(NAME, |interface| interface.as_str());
        let refuse = |name, text| connection.reply_error(&header, name, text);
        let sent = match (interface, header.member().map_or("", |member| member.as_str())) {
            ("org.freedesktop.DBus.Peer", "Ping") => connection.reply(&header, &()).await,
            ("org.freedesktop.DBus.Introspectable", "Introspect") if is_ours => {
                connection.reply(&header, &INTROSPECTION).await
            }
            (NAME, "Status") if is_ours => connection.reply(&header, &health.statuses()).await,
            (NAME, "Reload") if is_ours => {
                match reloads.try_send(ReloadRequest { connection: connection.clone(), call: call.clone() }) {
                    Ok(()) => Ok(()),
                    Err(_) => refuse("io.vfdd1.Error.LimitExceeded", &"too many reloads are waiting").await,
                }
            }
            _ => refuse("org.freedesktop.DBus.Error.UnknownMethod", &"there is no such method").await,
        };
        sent.ok();
    }
}
