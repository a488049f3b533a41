//! `doctor`: from the config to the keys, what is wrong and what to do. It changes nothing.

mod account;
mod apps;
mod checklist;
mod daemon;
mod findings;
mod front_ends;
mod hardware;
mod setup;
mod systemd_units;
mod wiring_checklist;

use std::path::PathBuf;

use clap::Args;
use daemon::Daemon;
use findings::Findings;
use vfdd_client::ConnectOptions;
use vfdd_config::DEFAULT_PATH;
use vfdd_text::{is_same_file, quoted};

use crate::error::{Error, Result};

#[derive(Args)]
pub struct Doctor {
    /// The config to check [default: the running daemon's, else /etc/vfdd/vfdd.toml]
    #[arg(long, short, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Leave out what may be private: the displays' text, the screens, their values, the player, MQTT and the web app
    #[arg(long)]
    hardware_only: bool,
}

impl Doctor {
    /// `wanted` is the name that `--display` gave.
    pub async fn run(self, options: &ConnectOptions, wanted: Option<String>) -> Result<()> {
        let found = if options.wait { options.search().await } else { options.look().await };
        let daemon = match &found {
            Ok(client) => {
                let silent =
                    |error: Error| format!("vfdd does not answer ({error}); run `sudo systemctl restart vfdd`");
                Daemon::ask(client).await.map_err(silent)
            }
            Err(absence) => Err(format!("vfdd is not running: {absence}")),
        };
        let running = daemon.as_ref().ok();
        let path = self.config.or_else(|| Some(running?.source.as_ref()?.path.clone())).unwrap_or(DEFAULT_PATH.into());

        let mut findings = Findings::default();
        let mut config = setup::config(&path, running, &mut findings);
        if let Some(wanted) = wanted.filter(|_| !config.displays.is_empty()) {
            config.displays.retain(|display| display.name.eq_ignore_ascii_case(&wanted));
            if config.displays.is_empty() {
                return Err(format!("{} has no display {}", path.display(), quoted(&wanted)).into());
            }
        }
        setup::service(&daemon, &mut findings);
        setup::group(running, &mut findings);
        // What a daemon makes of another config says nothing about this one.
        let serving =
            running.filter(|daemon| daemon.source.as_ref().is_some_and(|source| is_same_file(&source.path, &path)));
        hardware::check(&config, serving, &mut findings);
        front_ends::check(&config, serving, !self.hardware_only, &mut findings);
        if !self.hardware_only {
            let apps = apps::config(&path, &mut findings);
            if let (Ok(client), Some(_)) = (&found, serving) {
                apps::check(client, &apps, &mut findings).await;
            }
        }

        findings.print()?;
        config.displays.iter().try_for_each(wiring_checklist::print)?;
        match findings.failures() {
            0 => Ok(()),
            1 => Err("one check has failed".to_string().into()),
            count => Err(format!("{count} checks have failed; start with the first").into()),
        }
    }
}
