//! The service: starting displays and front ends, reloading and stopping.

mod config_file;
mod displays;
pub mod logger;
mod self_test;
mod systemd;
mod traces;

use std::convert::Infallible;
use std::io;
use std::path::Path;
use std::pin::pin;
use std::time::Duration;

use config_file::{apply, load, reload};
pub use displays::{Displays, Hardware};
use log::{error, info};
pub use self_test::self_test;
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::{mpsc, watch};
use tokio::task::JoinSet;
use tokio::time::timeout;
use vfdd_client::BusAddress;
use vfdd_config::{Config, Source, nothing_configured};
use vfdd_terminal::any_signal;
use vfdd_text::toml_reader;

use crate::frontend::dbus::{BusConnection, ConnectError, Daemon};

/// How long the bus is served after a stop, so that the release of keys that were down goes out.
const SHUTDOWN_GRACE: Duration = Duration::from_millis(100);

/// Why the daemon cannot run.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The config is bad.
    #[error(transparent)]
    Config(#[from] toml_reader::Error),
    /// The bus will not have it.
    #[error(transparent)]
    Bus(#[from] ConnectError),
    /// Another vfdd holds its hardware.
    #[error("{0}")]
    Rival(String),
    /// The system is out of something.
    #[error(transparent)]
    System(#[from] io::Error),
}

/// Serves the displays of the config at `path` until a signal says to stop. With `trace`, records their buses.
pub async fn run(path: &Path, bus: BusAddress, hardware: Hardware, trace: Option<&Path>) -> Result<(), Error> {
    start_and_serve(path, bus, hardware, trace).await.inspect_err(systemd::failed)
}

async fn start_and_serve(path: &Path, bus: BusAddress, hardware: Hardware, trace: Option<&Path>) -> Result<(), Error> {
    let stop = any_signal(&[SignalKind::terminate(), SignalKind::interrupt()])?;
    let hangups = signal(SignalKind::hangup())?;
    let loaded = load(path)?;
    let mut stop = pin!(stop);
    let connection = tokio::select! {
        connection = BusConnection::connect(bus) => connection?,
        () = &mut stop => return Ok(()),
    };
    // systemd may list several, separated by colons.
    let state_folder = std::env::var_os("RUNTIME_DIRECTORY").and_then(|folders| std::env::split_paths(&folders).next());
    let mut displays = Displays::new(hardware, state_folder.filter(|folder| !folder.as_os_str().is_empty()));
    if let Some(trace) = trace {
        displays.trace(trace);
    }
    let running = displays.subscribe();
    let outcome = {
        let mut serving = pin!(serve(path, loaded, connection, &mut displays, hangups));
        let outcome = tokio::select! {
            Err(error) = &mut serving => Err(error),
            () = stop => Ok(()),
        };
        let with_keys_down = running.borrow().iter().filter(|display| display.release_keys()).count();
        if outcome.is_ok() && with_keys_down > 0 {
            timeout(SHUTDOWN_GRACE, serving).await.ok();
        }
        outcome
    };
    systemd::stopping();
    displays.stop().await;
    outcome
}

async fn serve(
    path: &Path,
    (config, source): (Config, Source),
    connection: BusConnection,
    displays: &mut Displays,
    mut hangups: tokio::signal::unix::Signal,
) -> Result<Infallible, Error> {
    apply(path, config, displays).await?;
    if let Some(rival) = displays.rival() {
        return Err(Error::Rival(rival));
    }
    displays.open_front_ends().await;
    // The name comes last, so whoever waits for it finds the devices and ports there as well.
    let (reloads, mut requests) = mpsc::channel(1);
    let (in_force, source) = watch::channel(source);
    // As a task of its own, it answers a call without a turn of the runtime's whole loop.
    let mut service = JoinSet::new();
    service.spawn(connection.publish(Daemon { displays: displays.subscribe(), source, reloads }).await?);
    let supervision = systemd::supervise(displays.subscribe(), nothing_configured(path));
    let reloading = async {
        loop {
            let caller = tokio::select! {
                Some(caller) = requests.recv() => Some(caller),
                _ = hangups.recv() => None,
            };
            let outcome = reload(path, displays, &in_force).await;
            displays.open_front_ends().await;
            match &outcome {
                Ok(()) => info!("{} is reloaded", path.display()),
                Err(Error::Config(problem)) => error!("{problem} (the old config stays in force)"),
                Err(problem) => error!("{problem} (that display is stopped until the next reload)"),
            }
            if let Some(caller) = caller {
                caller.send(outcome.map_err(|problem| problem.to_string())).ok();
            }
        }
    };
    tokio::select! {
        never = supervision => Ok(never),
        never = reloading => never,
    }
}
