//! All that a running daemon has to say, asked at one go.

use vfdd_client::{BusAddress, Client, Service};
use vfdd_config::Source;

use super::account::Account;
use crate::commands::status::{Report, report};
use crate::error::Result;

pub struct Daemon {
    pub bus: BusAddress,
    pub version: String,
    /// `None` for the demo.
    pub source: Option<Source>,
    pub unit: Option<Service>,
    pub account: Option<Account>,
    pub displays: Vec<Report>,
}

impl Daemon {
    pub async fn ask(client: &Client) -> Result<Self> {
        let info = client.daemon_info().await?;
        let source = Source { path: info.config_file.into(), modified_usec: info.config_time };
        let mut displays = Vec::new();
        for display in client.displays().await? {
            displays.push(report(client, display).await?);
        }
        Ok(Self {
            bus: client.bus().clone(),
            version: info.version,
            source: Some(source).filter(|source| !source.path.as_os_str().is_empty()),
            unit: info.service,
            account: info.user.and_then(|user| Account::of_process(user, info.groups)),
            displays,
        })
    }

    pub fn display(&self, name: &str) -> Option<&Report> {
        self.displays.iter().find(|display| display.name == name)
    }

    pub fn is_simulating(&self) -> bool {
        self.displays.iter().any(|display| display.simulated)
    }
}
