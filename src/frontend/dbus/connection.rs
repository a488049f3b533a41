//! Getting onto the bus, and back onto it after the broker has restarted.

use std::convert::Infallible;
use std::num::NonZeroUsize;
use std::pin::pin;
use std::time::Duration;

use futures_util::StreamExt;
use log::{info, warn};
use vfdd_client::BusAddress;
use vfdd_client::protocol::{NAME, via};
use zbus::fdo::{RequestNameFlags, RequestNameReply};
use zbus::{Connection, Message, MessageStream};

use super::server::Server;
use super::{BROKER, Daemon};

const RETRY: Duration = Duration::from_millis(500);

/// How long the broker may take to answer.
const TIMEOUT: Duration = Duration::from_secs(25);

/// Messages read ahead of the one being answered. Each may be as large as the broker allows.
const READ_AHEAD: NonZeroUsize = NonZeroUsize::MIN;

/// Why the daemon cannot serve on a bus.
#[derive(Debug, thiserror::Error)]
pub enum ConnectError {
    /// There is no broker.
    #[error("cannot connect to {0}: {1}; choose another with --bus")]
    Unreachable(BusAddress, Box<zbus::Error>),
    /// The policy says no.
    #[error("may not own {NAME} on {0}: {1}; install dbus/io.vfdd1.conf, or use --bus session")]
    Refused(BusAddress, Box<zbus::Error>),
    /// There is a rival.
    #[error("another vfdd already owns {NAME} on {0}; stop it first")]
    Taken(BusAddress),
}

/// A connection to a bus on which the name was free.
pub struct BusConnection {
    bus: BusAddress,
    connection: Connection,
}

async fn ask_broker<B>(connection: &Connection, method: &str, body: &B) -> zbus::Result<Message>
where
    B: serde::Serialize + zbus::DynamicType,
{
    connection.call_method(Some(BROKER), "/org/freedesktop/DBus", Some(BROKER), method, body).await
}

impl BusConnection {
    /// Connects without taking the name, so that a second daemon fails before it touches anything.
    pub async fn connect(bus: BusAddress) -> Result<Self, ConnectError> {
        let connecting = async {
            let connection = bus.builder().await?.max_queued(READ_AHEAD).method_timeout(TIMEOUT).build().await?;
            let departures = format!("type='signal',sender='{BROKER}',member='NameOwnerChanged',arg2=''");
            ask_broker(&connection, "AddMatch", &departures).await?;
            let taken: bool = ask_broker(&connection, "NameHasOwner", &NAME).await?.body().deserialize()?;
            Ok((connection, taken))
        };
        let timed_out = |_| Err(std::io::Error::from(std::io::ErrorKind::TimedOut).into());
        match tokio::time::timeout(TIMEOUT, connecting).await.unwrap_or_else(timed_out) {
            Ok((connection, false)) => Ok(Self { bus, connection }),
            Ok((_, true)) => Err(ConnectError::Taken(bus)),
            Err(error) => Err(ConnectError::Unreachable(bus, Box::new(error))),
        }
    }

    /// Takes the name, and returns the task that serves under it from then on.
    pub async fn publish(self, daemon: Daemon) -> Result<impl Future<Output = Infallible>, ConnectError> {
        let bus = self.bus.clone();
        let (mut server, mut messages) = self.take_name(daemon.clone()).await?;
        Ok(async move {
            loop {
                server.run(messages).await;
                warn!("{bus} has gone; the displays carry on until it is back");
                for display in daemon.displays.borrow().iter() {
                    display.update(|model| model.close_owned(|owner| owner.via == via::DBUS));
                }
                (server, messages) = Self::rejoin(&bus, &daemon).await;
                info!("{bus} is back");
            }
        })
    }

    /// Waits until the bus is back, and takes the name again.
    async fn rejoin(bus: &BusAddress, daemon: &Daemon) -> (Server, MessageStream) {
        loop {
            tokio::time::sleep(RETRY).await;
            if let Ok(connection) = Self::connect(bus.clone()).await
                && let Ok(session) = connection.take_name(daemon.clone()).await
            {
                return session;
            }
        }
    }

    async fn take_name(self, daemon: Daemon) -> Result<(Server, MessageStream), ConnectError> {
        let mut server = Server::new(self.connection.clone(), daemon);
        let mut messages = MessageStream::from(&self.connection);
        let arguments = (NAME, RequestNameFlags::DO_NOT_QUEUE);
        let mut request = pin!(ask_broker(&self.connection, "RequestName", &arguments));
        // The answer stands in line behind other messages, so those have to be dealt with meanwhile.
        let answer = loop {
            tokio::select! {
                answer = &mut request => break answer,
                Some(Ok(message)) = messages.next() => {
                    server.receive(&message).await.ok();
                }
            }
        };
        match answer.and_then(|answer| answer.body().deserialize()) {
            Ok(RequestNameReply::PrimaryOwner) => Ok((server, messages)),
            Ok(_) => Err(ConnectError::Taken(self.bus.clone())),
            Err(error) => Err(ConnectError::Refused(self.bus.clone(), Box::new(error))),
        }
    }
}
