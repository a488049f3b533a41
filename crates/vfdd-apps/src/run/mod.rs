//! `vfdctl run`: every app of the config in one process, from its start through reloads to its stop.

mod control;
mod running_apps;
mod tasks;

use std::path::Path;
use std::pin::pin;
use std::time::Duration;

use control::{Control, ReloadRequest};
use futures_util::StreamExt;
pub use running_apps::RunningApps;
use tasks::Tasks;
use tokio::signal::unix::{Signal, SignalKind, signal};
use vfdd_client::{ChangeFilter, Client, ConnectOptions};
use vfdd_config::Source;
use vfdd_terminal::{any_signal, print_error};

use crate::config::AppsConfig;
use crate::error::{Error, Result};

const RETRY: Duration = Duration::from_secs(1);

/// The config that is in force, and the version of its file that was last read.
struct Loaded<'a> {
    path: &'a Path,
    source: Source,
    config: AppsConfig,
}

impl Loaded<'_> {
    /// If the file is bad, the config stays as it is.
    fn read(&mut self) -> Result<()> {
        self.source = Source::of(self.path);
        (_, self.config) = AppsConfig::load(self.path)?;
        self.config.warnings.iter().for_each(print_error);
        Ok(())
    }
}

/// Runs until a signal says to stop, or the config at `path` has nothing to run.
pub async fn run(path: &Path, options: &ConnectOptions) -> Result<()> {
    let mut stop = pin!(any_signal(&[SignalKind::terminate(), SignalKind::interrupt()])?);
    let mut hangups = signal(SignalKind::hangup())?;
    let mut loaded = Loaded { path, source: Source::default(), config: AppsConfig::default() };
    loaded.read()?;
    while !loaded.config.is_empty() {
        let client = tokio::select! {
            client = find_bus(options) => client,
            () = &mut stop => return Ok(()),
        };
        let mut tasks = Tasks::new(client.clone());
        let outcome = tokio::select! {
            outcome = serve(&client, &mut loaded, &mut tasks, &mut hangups) => Some(outcome),
            () = &mut stop => None,
        };
        tasks.stop().await;
        match outcome {
            None => return Ok(()),
            Some(Err(Error::Client(vfdd_client::Error::BusGone))) => print_error("the bus has gone; waiting for it"),
            Some(outcome) => outcome?,
        }
    }
    print_error(format_args!("{} has no screen, `[mqtt]` or `[web]`, so there is nothing to run", path.display()));
    Ok(())
}

/// Waits for the bus that is named, or else for the daemon on any.
async fn find_bus(options: &ConnectOptions) -> Client {
    let mut has_logged = false;
    loop {
        let found = match &options.bus {
            Some(bus) => Client::on_bus(bus.clone()).await,
            None => options.look().await.map_err(Into::into),
        };
        match found {
            Ok(client) => return client,
            Err(error) if !has_logged => print_error(format_args!("{error} (this will be retried)")),
            Err(_) => {}
        }
        has_logged = true;
        tokio::time::sleep(RETRY).await;
    }
}

/// Returns once there is nothing to run.
async fn serve(client: &Client, loaded: &mut Loaded<'_>, tasks: &mut Tasks, hangups: &mut Signal) -> Result<()> {
    let mut control = Control::start(client, tasks.shared.health.clone()).await?;
    let daemon_changes = client.changes(ChangeFilter::Displays).await?;
    let mut daemon_configs = daemon_changes.then(|()| client.daemon_info()).boxed();
    tasks.configure(&loaded.config).await?;
    while !loaded.config.is_empty() {
        let caller: Option<ReloadRequest> = tokio::select! {
            request = control.next_reload() => Some(request?),
            _ = hangups.recv() => None,
            // The daemon has taken up a newer file, by a restart or a SIGHUP of its own.
            Some(daemon) = daemon_configs.next() => {
                let file = Source::of(loaded.path);
                if file == loaded.source || !daemon.is_ok_and(|daemon| daemon.config_time == file.modified_usec) {
                    continue;
                }
                None
            }
            error = tasks.failure() => return Err(error.into()),
        };
        let outcome = loaded.read();
        match &outcome {
            Ok(()) => tasks.configure(&loaded.config).await?,
            Err(error) => print_error(format_args!("{error} (the old config stays in force)")),
        }
        if let Some(caller) = caller {
            caller.answer(outcome).await;
        }
    }
    Ok(())
}
