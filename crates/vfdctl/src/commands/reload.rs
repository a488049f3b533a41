//! `reload`, for the daemon and the apps alike. It tells what is wrong afterwards.

use std::path::Path;
use std::time::{Duration, Instant};

use vfdd_apps::{AppsConfig, Condition, RunningApps};
use vfdd_client::Client;
use vfdd_config::Config;
use vfdd_terminal::print_error;

use super::status::report;
use crate::error::Result;
use crate::session::Session;

/// How long the apps may take for their first results, before `reload` leaves those to `status`.
const START_TIMEOUT: Duration = Duration::from_secs(2);

/// The config is in force even if its hardware or its broker is missing, so those are only warnings.
pub async fn run(session: &Session) -> Result<()> {
    let client = &session.client;
    let apps = check_apps(Path::new(&client.daemon_info().await?.config_file))?;
    client.reload().await?;
    let displays = client.displays().await?;
    if displays.is_empty() {
        print_error(vfdd_client::Error::NoDisplay);
    }
    for display in displays {
        report(client, display).await?.faults().iter().for_each(print_error);
    }
    apps.warnings.iter().for_each(print_error);
    reload_apps(client, &apps).await
}

/// Reads the apps' tables, so that a mistake in them changes nothing. One in its own tables is the daemon's to refuse.
fn check_apps(path: &Path) -> Result<AppsConfig> {
    match AppsConfig::load(path) {
        Ok((_, apps)) => Ok(apps),
        Err(error) if Config::load(path).is_ok() => Err(error.to_string().into()),
        Err(_) => Ok(AppsConfig::default()),
    }
}

async fn reload_apps(client: &Client, config: &AppsConfig) -> Result<()> {
    let running = match RunningApps::find(client).await? {
        Some(running) => match running.reload().await {
            // It may have followed the daemon to a config with nothing to run, and ended.
            Err(_) if config.is_empty() && RunningApps::find(client).await?.is_none() => None,
            outcome => outcome.map(|()| Some(running))?,
        },
        None if config.is_empty() => None,
        None => RunningApps::start(client).await?,
    };
    match running {
        Some(running) => warn_of_failures(&running).await,
        None if config.is_empty() => {}
        None => print_error(
            "the config's apps do not run; run `sudo systemctl enable --now vfdd-apps`, or without the package `vfdctl run`",
        ),
    }
    Ok(())
}

async fn warn_of_failures(running: &RunningApps) {
    let began = Instant::now();
    // It ends if it has nothing more to run.
    while let Ok(statuses) = running.statuses().await {
        if statuses.iter().all(|app| app.condition != Condition::Starting) || began.elapsed() > START_TIMEOUT {
            for app in statuses.iter().filter(|app| app.condition == Condition::Failed) {
                print_error(format_args!("{}: {}", app.name, app.detail));
            }
            return;
        }
        tokio::time::sleep(Duration::from_millis(20)).await;
    }
}
