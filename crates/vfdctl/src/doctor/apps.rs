//! The apps of the config, and the units that each run one app by itself.

use std::path::Path;

use vfdd_apps::{AppsConfig, Condition, ReadyMade, check_cava_pipe};
use vfdd_client::{BusAddress, Client, Error};
use vfdd_config::Config;

use super::findings::{Findings, Verdict};
use super::systemd_units::{UnitState, state_of};
use crate::commands::status::app_statuses;

const TOPIC: &str = "apps";

/// That of `vfdd-spectrum.service`.
const CAVA_CONFIG: &str = "/etc/vfdd/cava.conf";

/// Returns the apps' tables, which are empty if they are bad.
pub fn config(path: &Path, findings: &mut Findings) -> AppsConfig {
    match AppsConfig::load(path) {
        Ok((_, apps)) => {
            apps.warnings.iter().for_each(|warning| findings.add(Verdict::Warn, TOPIC, warning));
            return apps;
        }
        Err(error) if Config::load(path).is_ok() => findings.add(Verdict::Fail, TOPIC, error),
        Err(_) => {}
    }
    AppsConfig::default()
}

pub async fn check(client: &Client, config: &AppsConfig, findings: &mut Findings) {
    match app_statuses(client).await {
        Ok(Some(statuses)) => {
            for app in statuses {
                let verdict = match app.condition {
                    Condition::Ok => Verdict::Ok,
                    Condition::Starting | Condition::Waiting => Verdict::Warn,
                    Condition::Failed => Verdict::Fail,
                };
                findings.add(verdict, TOPIC, format_args!("{}: {}", app.name, app.detail));
            }
        }
        Ok(None) if config.is_empty() => {}
        Ok(None) => findings.add(Verdict::Fail, TOPIC, "the config's apps do not run; run `sudo vfdctl reload`"),
        Err(Error::AccessDenied) => findings.add(Verdict::Skip, TOPIC, "run `sudo vfdctl doctor` to check them"),
        Err(error) => findings.add(Verdict::Fail, TOPIC, error),
    }
    if *client.bus() == BusAddress::System {
        check_units(client, config, findings).await;
    }
}

async fn check_units(client: &Client, config: &AppsConfig, findings: &mut Findings) {
    let screens = ReadyMade::NAMES.map(|(name, screen)| (name, config.shows(screen)));
    for (name, is_in_config) in screens.into_iter().chain([("mqtt", config.has_mqtt()), ("apps", false)]) {
        let unit = format!("vfdd-{name}");
        let Some(state) = state_of(client, &unit).await else { continue };
        if state == UnitState::Failing {
            findings.add(
                Verdict::Fail,
                TOPIC,
                format_args!("the service {unit} keeps failing; `journalctl -u {unit}` says why"),
            );
        }
        if state == UnitState::Failed {
            let advice =
                format!("`journalctl -u {unit}` says why, and `sudo systemctl reset-failed {unit}` forgets it");
            findings.add(Verdict::Fail, TOPIC, format_args!("the service {unit} has failed; {advice}"));
        }
        if name == "spectrum"
            && state != UnitState::Stopped
            && let Err(problem) = check_cava_pipe(Path::new(CAVA_CONFIG), true)
        {
            findings.add(Verdict::Fail, TOPIC, format_args!("the service {unit}: {problem}"));
        }
        if matches!(state, UnitState::Running | UnitState::Failing) && is_in_config {
            let advice = format!("run `sudo systemctl disable --now {unit}`");
            findings.add(
                Verdict::Fail,
                TOPIC,
                format_args!("the service {unit} does what the config does too; {advice}"),
            );
        }
    }
}
