//! All that a running daemon has to say, asked at one go.

use vfdd_config::Source;
use zbus::fdo::DBusProxy;
use zbus::{Connection, OwnedObjectPath};

use super::account::Account;
use crate::api::{BusAddress, DaemonProxy, ROOT};
use crate::cli::vfdctl::common::Result;
use crate::cli::vfdctl::common::client::{Client, proxy};
use crate::cli::vfdctl::common::search::Purpose;
use crate::cli::vfdctl::common::unit::Unit;
use crate::cli::vfdctl::examine::status::{Report, report};

pub struct Daemon {
    pub bus: BusAddress,
    pub version: String,
    /// `None` for the demo.
    pub source: Option<Source>,
    pub unit: Option<Unit>,
    pub account: Option<Account>,
    pub displays: Vec<Report>,
}

impl Daemon {
    pub async fn ask(bus: BusAddress, connection: Connection) -> Result<Self> {
        let client = Client { connection, purpose: Purpose::Look, wanted: None };
        let name = client.daemon().await?;
        let root: DaemonProxy = proxy(&client.connection, &name, OwnedObjectPath::try_from(ROOT)?).await?;
        let source = Source { path: root.config_file().await?.into(), modified_usec: root.config_time().await? };
        let credentials = DBusProxy::new(&client.connection).await?.get_connection_credentials(name).await?;
        let groups = credentials.unix_group_ids().cloned();
        let mut displays = Vec::new();
        for target in client.all_targets().await? {
            displays.push(report(&client, target).await?);
        }
        Ok(Self {
            version: root.version().await?,
            source: Some(source).filter(|source| !source.path.as_os_str().is_empty()),
            unit: if bus == BusAddress::System { Unit::ask(&client.connection).await } else { None },
            account: credentials.unix_user_id().and_then(|user| Account::of_process(user, groups)),
            displays,
            bus,
        })
    }

    pub fn display(&self, name: &str) -> Option<&Report> {
        self.displays.iter().find(|display| display.name == name)
    }

    pub fn is_simulating(&self) -> bool {
        self.displays.iter().any(|display| display.simulated)
    }
}
