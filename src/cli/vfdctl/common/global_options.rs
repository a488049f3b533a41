//! The options that every command takes, which choose the daemon and the display.

use clap::Args;

use super::client::Client;
use super::error::Result;
use super::search::{Purpose, Search};
use crate::api::BusAddress;

#[derive(Args, Clone)]
pub struct GlobalOptions {
    /// The daemon's bus: system, session or a D-Bus address [default: system, else session]
    #[arg(long, global = true)]
    bus: Option<BusAddress>,
    /// Which display, if there are several [default: $VFDD_DISPLAY]
    #[arg(long, short, global = true, value_name = "NAME")]
    pub display: Option<String>,
    /// Wait up to 25 s for a daemon that is not there yet
    #[arg(long, global = true)]
    wait: bool,
}

impl GlobalOptions {
    pub fn search(&self, purpose: Purpose) -> Search {
        Search { bus: self.bus.clone(), purpose, wait: self.wait }
    }

    /// Finds the daemon.
    pub async fn client(&self, purpose: Purpose) -> Result<Client> {
        let connection = self.search(purpose).find().await?;
        Ok(Client { connection, purpose, wanted: self.display.clone() })
    }
}
