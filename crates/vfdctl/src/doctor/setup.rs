//! The config, the service and the user's group.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use nix::unistd::Group;
use vfdd_client::BusAddress;
use vfdd_config::{Config, DEFAULT_PATH, DisplayConfig, Source, nothing_configured};

use super::account::Account;
use super::daemon::Daemon;
use super::findings::{Findings, Verdict};

/// Returns the config, which is empty if it is bad.
pub fn config(path: &Path, daemon: Option<&Daemon>, findings: &mut Findings) -> Config {
    let config = match Config::load(path) {
        Ok(config) => config,
        Err(error) => {
            findings.add(Verdict::Fail, "config", error);
            return Config::default();
        }
    };
    let mut problems: Vec<String> = config.files_out_of_reach().iter().map(ToString::to_string).collect();
    if config.displays.is_empty() {
        problems.push(nothing_configured(path));
    }
    if path == Path::new(DEFAULT_PATH) && fs::metadata(path).is_ok_and(|file| file.mode() & 0o044 == 0) {
        problems.push(format!("the service may not read {DEFAULT_PATH}; run `sudo chmod 644 {DEFAULT_PATH}`"));
    }
    let now = Source::of(path);
    if daemon.and_then(|daemon| daemon.source.as_ref()).is_some_and(|read| read.path == now.path && *read != now) {
        problems.push(format!("{} has changed since vfdd read it; run `sudo vfdctl reload`", path.display()));
    }
    for problem in problems {
        findings.add(Verdict::Fail, "config", problem);
    }
    let describe = |display: &DisplayConfig| {
        format!("{} ({}, {}x{})", display.name, display.chip, display.panel.columns(), display.panel.rows.len())
    };
    let displays: Vec<String> = config.displays.iter().map(describe).collect();
    findings.otherwise(Verdict::Ok, "config", format_args!("{} describes {}", path.display(), displays.join(", ")));
    for hazard in &config.hazards {
        findings.add(Verdict::Warn, "wiring", hazard);
    }
    config
}

pub fn service(daemon: &Result<Daemon, String>, findings: &mut Findings) {
    match daemon {
        Err(problem) => findings.add(Verdict::Fail, "service", problem),
        Ok(daemon) if daemon.unit.as_ref().is_some_and(|unit| !unit.is_enabled) => {
            findings.add(
                Verdict::Warn,
                "service",
                "vfdd runs, but will not after a boot; run `sudo systemctl enable vfdd`",
            );
        }
        Ok(daemon) => {
            findings.add(Verdict::Ok, "service", format_args!("vfdd {} runs on {}", daemon.version, daemon.bus))
        }
    }
}

pub fn group(daemon: Option<&Daemon>, findings: &mut Findings) {
    let (verdict, text) = match (Group::from_name("vfd").ok().flatten(), Account::own()) {
        _ if daemon.is_some_and(|daemon| daemon.bus != BusAddress::System) => {
            (Verdict::Skip, "only the system bus asks for the group vfd".into())
        }
        (None, _) => (Verdict::Skip, "there is no group vfd, which comes with the package".into()),
        (_, None) => (Verdict::Skip, "this user has no name".into()),
        (Some(group), Some(own)) => membership(&own, group.gid.as_raw()),
    };
    findings.add(verdict, "group", text);
}

fn membership(own: &Account, group: u32) -> (Verdict, String) {
    let join = |name: &str| format!("{name} is not in the group vfd; run `sudo adduser {name} vfd`, and log in again");
    let name = &own.name;
    if own.is_root() {
        return match std::env::var("SUDO_USER").ok().and_then(|name| Account::named(&name)) {
            Some(user) if !user.is_root() && !user.is_in(group) => (Verdict::Warn, join(&user.name)),
            _ => (Verdict::Ok, "root may write".into()),
        };
    }
    if own.is_in(group) {
        (Verdict::Ok, format!("{name} is in the group vfd"))
    } else if Account::named(name).is_some_and(|at_login| at_login.is_in(group)) {
        (Verdict::Fail, format!("{name} has joined the group vfd since this login; log in again"))
    } else {
        (Verdict::Fail, join(name))
    }
}
