//! What the daemon makes of each display, its front ends and its keys.

use std::fs;
use std::path::Path;

use vfdd_config::{Config, DisplayConfig};
use vfdd_text::shell_word;

use super::daemon::Daemon;
use super::findings::{Findings, Verdict};
use crate::commands::status::Report;

/// Where the manual has people write.
const USUAL_DEVICE: &str = "/dev/vfd0";

pub fn check(config: &Config, daemon: Option<&Daemon>, quotes_text: bool, findings: &mut Findings) {
    let served: Vec<(&DisplayConfig, &Report)> =
        config.displays.iter().filter_map(|display| Some((display, daemon?.display(&display.name)?))).collect();
    let unserved = "this needs vfdd to be running with this config";
    for (_, report) in &served {
        let (verdict, text) = what_shows(report, quotes_text);
        findings.add(verdict, "display", text);
    }
    findings.otherwise(Verdict::Skip, "display", unserved);

    for (display, report) in &served {
        front_ends(display, report, findings);
    }
    stray_files(config, &served, findings);
    findings.otherwise(Verdict::Skip, "front ends", unserved);

    for (display, report) in served.iter().filter(|(display, _)| display.scans_keys()) {
        let (verdict, text) = keys(display, report);
        findings.add(verdict, "keys", text);
    }
    findings.otherwise(
        Verdict::Skip,
        "keys",
        if served.is_empty() { unserved } else { "no display has `keypad = true`" },
    );
}

/// Whether the chip is reached, and if so, why it may still be dark.
fn what_shows(report: &Report, quotes_text: bool) -> (Verdict, String) {
    let name = &report.name;
    if let Some(fault) = &report.fault {
        (Verdict::Fail, format!("{name} is offline: {fault}"))
    } else if !report.power {
        (Verdict::Warn, format!("{name} is switched off; run `vfdctl power on`"))
    } else if report.brightness == 0 {
        (Verdict::Warn, format!("{name} has the brightness 0; run `vfdctl brightness 100`"))
    } else if report.asleep {
        (Verdict::Warn, format!("{name} is asleep, as its `care` table asks; new text wakes it"))
    } else if report.lines.concat().trim().is_empty() {
        (Verdict::Warn, format!("{name} is online but has no text; run `vfdctl text Hello`"))
    } else if !quotes_text {
        (Verdict::Ok, format!("{name} is online, and has been sent text"))
    } else {
        let rows: Vec<&str> = report.lines.iter().map(|line| line.trim_end()).collect();
        (Verdict::Ok, format!("{name} is online, and has been sent \"{}\"", rows.join(" ").trim()))
    }
}

fn front_ends(display: &DisplayConfig, report: &Report, findings: &mut Findings) {
    let name = &display.name;
    findings.add(Verdict::Ok, "front ends", format_args!("{name} answers on D-Bus"));
    for (front_end, fault) in &report.front_ends {
        let device = display.device.as_deref().filter(|_| front_end == "device");
        let (verdict, text) = match (fault, device) {
            (Some(fault), _) => (Verdict::Fail, format!("has failed: {fault}")),
            (None, Some(path)) if is_file(path) || !path.try_exists().unwrap_or(true) => {
                let path = shell_word(path);
                (Verdict::Fail, format!("is no longer at {path}; run `sudo rm -f {path} && sudo vfdctl reload`"))
            }
            (None, Some(path)) => (Verdict::Ok, format!("is at {}", path.display())),
            (None, None) => (Verdict::Ok, "works".into()),
        };
        findings.add(verdict, "front ends", format_args!("{name}'s {front_end} {text}"));
    }
}

fn is_file(path: &Path) -> bool {
    fs::symlink_metadata(path).is_ok_and(|found| found.is_file())
}

/// Files that a write has left where there was no device, and of which no daemon has told.
fn stray_files(config: &Config, served: &[(&DisplayConfig, &Report)], findings: &mut Findings) {
    let usual = Path::new(USUAL_DEVICE);
    for path in config.displays.iter().filter_map(|display| display.device.as_deref()).chain([usual]) {
        let is_told = served.iter().any(|(display, _)| display.device.as_deref() == Some(path));
        if is_told || !is_file(path) {
            continue;
        }
        let is_configured = config.displays.iter().any(|display| display.device.as_deref() == Some(path));
        let path = shell_word(path);
        let then =
            if is_configured { String::new() } else { format!(", and write `device = \"{path}\"` in the config") };
        findings.add(
            Verdict::Fail,
            "front ends",
            format_args!("{path} is a file and no device; run `sudo rm {path}`{then}"),
        );
    }
}

fn keys(display: &DisplayConfig, report: &Report) -> (Verdict, String) {
    let name = &display.name;
    match (&report.key_fault, report.pressed.as_deref().unwrap_or_default()) {
        _ if !report.online => (Verdict::Skip, format!("{name} is offline")),
        (Some(fault), _) => (Verdict::Fail, format!("on {name}, {fault}")),
        (None, []) => (Verdict::Ok, format!("{name} answers that no key is down")),
        (None, down) => {
            let advice = "if nobody holds them, look for a short in the matrix";
            (Verdict::Warn, format!("{name} answers that these are down: {}; {advice}", down.join(", ")))
        }
    }
}
