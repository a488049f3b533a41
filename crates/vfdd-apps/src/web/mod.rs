//! The web app: a page that shows the displays, and the HTTP API of `docs/openapi.yaml`.

mod access;
mod api;
mod body;
mod daemon;
mod description;
mod error;
mod events;
mod feed;
mod guard;
mod origin;
mod own_screens;
mod page;
mod server;
mod settings;

use std::convert::Infallible;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

pub use access::Access;
use daemon::Daemon;
pub use origin::Origin;
pub use settings::{DEFAULT_ADDRESS, WebConfig, parse_address};
use tokio::net::TcpListener;
use vfdd_client::{BusAddress, ConnectOptions};

use crate::health::{Condition, Reporter};

/// How often an address is tried that is taken, or that the machine does not have yet.
const RETRY: Duration = Duration::from_secs(2);

/// A web app that has its port.
pub struct WebServer {
    listener: TcpListener,
    address: SocketAddr,
    access: Access,
}

impl WebServer {
    /// One on any free port of loopback, for its own page and for `curl`.
    pub async fn on_free_port() -> Result<Self, String> {
        let listen = SocketAddr::new(DEFAULT_ADDRESS.ip(), 0);
        Self::bind(Access::load(&WebConfig { listen, origins: Vec::new(), token_file: None })?).await
    }

    pub(crate) async fn bind(access: Access) -> Result<Self, String> {
        let explain = |error| format!("cannot listen on {}: {error}", access.listen);
        let listener = TcpListener::bind(access.listen).await.map_err(explain)?;
        let address = listener.local_addr().map_err(explain)?;
        Ok(Self { listener, address, access })
    }

    /// The address of its page.
    pub fn url(&self) -> String {
        format!("http://{}/", self.address)
    }

    /// Serves every display of the daemon on this bus.
    pub async fn serve(self, bus: BusAddress) -> Infallible {
        let mut options = ConnectOptions::default();
        options.bus = Some(bus);
        self.serve_displays(options, None).await
    }

    /// Serves the display with this name, or else all of them.
    pub(crate) async fn serve_displays(self, options: ConnectOptions, only: Option<String>) -> Infallible {
        let router = api::router(Daemon::new(options, only));
        server::serve(self.listener, guard::protect(router, Arc::new(self.access))).await
    }
}

/// The web app of `vfdctl run`. If its token cannot be read, it serves nobody.
pub async fn run(access: Result<Access, String>, bus: BusAddress, reporter: Reporter) {
    let access = match access {
        Ok(access) => access,
        Err(problem) => {
            reporter.fail(problem);
            return std::future::pending().await;
        }
    };
    let server = loop {
        match WebServer::bind(access.clone()).await {
            Ok(server) => break server,
            Err(problem) => reporter.fail(format_args!("{problem} (this will be retried)")),
        }
        tokio::time::sleep(RETRY).await;
    };
    reporter.set(Condition::Ok, format_args!("serves {}", server.url()));
    match server.serve(bus).await {}
}
