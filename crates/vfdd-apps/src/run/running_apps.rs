//! The other side of `io.vfdd1.Apps`.

use vfdd_client::{Client, Error, Result};
use zbus::fdo::DBusProxy;
use zbus::names::OwnedUniqueName;
use zbus::{Connection, Message};

use super::control::{NAME, PATH};
use crate::health::AppStatus;

/// A `vfdctl run` that is on the bus. A call to it never starts another.
pub struct RunningApps {
    connection: Connection,
    owner: OwnedUniqueName,
}

impl RunningApps {
    /// `None` if there is none.
    pub async fn find(client: &Client) -> Result<Option<Self>> {
        let connection = client.connection().clone();
        match DBusProxy::new(&connection).await?.get_name_owner(NAME.try_into()?).await.map_err(Error::from) {
            Ok(owner) => Ok(Some(Self { connection, owner })),
            Err(Error::DaemonGone) => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// Has the bus start the service, which it does only while that is enabled.
    pub async fn start(client: &Client) -> Result<Option<Self>> {
        DBusProxy::new(client.connection()).await?.start_service_by_name(NAME.try_into()?, 0).await.ok();
        Self::find(client).await
    }

    /// Makes it read its config again. A bad one is refused with its error.
    pub async fn reload(&self) -> Result<()> {
        self.call("Reload").await.map(drop)
    }

    /// How each app and value is doing.
    pub async fn statuses(&self) -> Result<Vec<AppStatus>> {
        Ok(self.call("Status").await?.body().deserialize()?)
    }

    async fn call(&self, method: &str) -> Result<Message> {
        let reply = self.connection.call_method(Some(self.owner.as_str()), PATH, Some(NAME), method, &()).await;
        reply.map_err(|error| match Error::from(error) {
            Error::NoAnswer => {
                Error::Other("`vfdctl run` does not answer; run `sudo systemctl restart vfdd-apps`".into())
            }
            Error::DaemonGone => Error::Other("`vfdctl run` has just ended; `journalctl -u vfdd-apps` says why".into()),
            error => error,
        })
    }
}
