//! `status`.

use std::collections::BTreeMap;
use std::time::Duration;

use clap::Args;
use serde::Serialize;
use vfdd_apps::{AppStatus, Condition, RunningApps};
use vfdd_client::protocol::kind;
use vfdd_client::{Client, Display};
use vfdd_text::{printable, printable_json};

use crate::error::{Result, print_line};
use crate::screen_report::{self, ScreenReport};
use crate::session::Session;

const APPS_TIMEOUT: Duration = Duration::from_secs(5);

#[derive(Args)]
pub struct Status {
    /// Print a JSON array with an object for each display
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
pub struct Report {
    pub name: String,
    chip: String,
    columns: u32,
    rows: u32,
    pub online: bool,
    pub fault: Option<String>,
    /// Each with why it does not work, if it does not.
    pub front_ends: BTreeMap<String, Option<String>>,
    pub key_fault: Option<String>,
    pub brightness: u32,
    pub power: bool,
    pub asleep: bool,
    pub lines: Vec<String>,
    pub pressed: Option<Vec<String>>,
    pub simulated: bool,
    violations: Vec<String>,
    screens: Vec<ScreenReport>,
    reason: String,
    /// Those of `vfdctl run`, which are the same for every display.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    apps: Vec<AppStatus>,
}

fn if_any(fault: String) -> Option<String> {
    (!fault.is_empty()).then_some(fault)
}

pub async fn report(client: &Client, display: Display) -> Result<Report> {
    let control = &display.control;
    Ok(Report {
        name: control.name().await?,
        chip: control.chip().await?,
        columns: control.columns().await?,
        rows: control.rows().await?,
        online: control.online().await?,
        fault: if_any(control.fault().await?),
        front_ends: control.front_ends().await?.into_iter().map(|(name, fault)| (name, if_any(fault))).collect(),
        key_fault: if let Some(keypad) = &display.keypad { if_any(keypad.key_fault().await?) } else { None },
        brightness: control.brightness().await?,
        power: control.power().await?,
        asleep: control.asleep().await?,
        lines: control.lines().await?,
        pressed: if let Some(keypad) = &display.keypad { Some(keypad.pressed().await?) } else { None },
        simulated: display.simulator.is_some(),
        violations: if let Some(simulator) = &display.simulator { simulator.violations().await? } else { Vec::new() },
        screens: screen_report::list(client, &display).await?,
        reason: control.reason().await?,
        apps: Vec::new(),
    })
}

impl Report {
    fn headline(&self) -> String {
        let flags = [
            (self.simulated, "simulated"),
            (self.online, "online"),
            (!self.online, "offline"),
            (!self.power, "power off"),
            (self.asleep, "asleep"),
        ];
        let flags: Vec<&str> = flags.into_iter().filter(|(set, _)| *set).map(|(_, flag)| flag).collect();
        let (name, chip, flags) = (&self.name, self.chip.to_uppercase(), flags.join(", "));
        format!("{name}: {chip}, {}x{}, {flags}, brightness {}", self.columns, self.rows, self.brightness)
    }

    /// A sentence for each part that does not work.
    pub fn faults(&self) -> Vec<String> {
        let name = &self.name;
        let mut faults = Vec::from_iter(self.fault.iter().map(|fault| format!("{name} is offline: {fault}")));
        for (front_end, fault) in &self.front_ends {
            faults.extend(fault.iter().map(|fault| format!("{name}'s {front_end} has failed: {fault}")));
        }
        faults.extend(self.key_fault.iter().map(|fault| format!("{name}'s keypad has failed: {fault}")));
        faults
    }

    fn details(&self) -> Vec<String> {
        let mut lines: Vec<String> = self.lines.iter().map(|line| format!("|{line}|")).collect();
        for screen in self.screens.iter().filter(|screen| screen.visible) {
            lines.push(match screen.kind.as_str() {
                kind::BASE => "Showing the base screen.".into(),
                _ => format!("Showing {}, because {}.", screen.describe(), self.reason),
            });
        }
        for screen in self.screens.iter().filter(|screen| !screen.visible) {
            lines.push(match screen.priority.as_str() {
                "" => format!("Behind it is {}.", screen.describe()),
                "hidden" => format!("Hidden is {}.", screen.describe()),
                priority => format!("Behind it is {}, with the priority {priority}.", screen.describe()),
            });
        }
        if let Some(keys) = self.pressed.as_ref().filter(|keys| !keys.is_empty()) {
            lines.push(format!("These keys are down: {}.", keys.join(", ")));
        }
        lines.extend(self.violations.iter().map(|violation| format!("The model saw a violation {violation}")));
        lines.extend(self.faults());
        lines
    }
}

impl Status {
    pub async fn run(self, session: &Session) -> Result<()> {
        let apps = match app_statuses(&session.client).await {
            Ok(apps) => apps.unwrap_or_default(),
            Err(vfdd_client::Error::AccessDenied) => Vec::new(),
            Err(error) => {
                vec![AppStatus { name: "apps".into(), condition: Condition::Failed, detail: error.to_string() }]
            }
        };
        let mut reports = Vec::new();
        for display in session.displays().await? {
            reports.push(Report { apps: apps.clone(), ..report(&session.client, display).await? });
        }
        if self.json {
            return print_line(printable_json(
                &serde_json::to_string_pretty(&reports).map_err(|error| error.to_string())?,
            ));
        }
        for report in reports {
            print_line(printable(&report.headline()))?;
            report.details().iter().try_for_each(|line| print_line(format_args!("  {}", printable(line))))?;
        }
        if !apps.is_empty() {
            print_line("Apps:")?;
        }
        apps.iter().try_for_each(|app| print_line(format_args!("  {}", printable(&describe(app)))))
    }
}

/// How the apps are, if any run and the caller may ask.
pub async fn app_statuses(client: &Client) -> vfdd_client::Result<Option<Vec<AppStatus>>> {
    let Some(running) = RunningApps::find(client).await? else { return Ok(None) };
    // The display's own status should not wait long for apps that hang.
    let silent = |_| {
        Err(vfdd_client::Error::Other("`vfdctl run` does not answer; run `sudo systemctl restart vfdd-apps`".into()))
    };
    tokio::time::timeout(APPS_TIMEOUT, running.statuses()).await.unwrap_or_else(silent).map(Some)
}

fn describe(app: &AppStatus) -> String {
    match app.condition {
        Condition::Failed => format!("{} has failed: {}", app.name, app.detail),
        Condition::Starting | Condition::Ok | Condition::Waiting => format!("{}: {}", app.name, app.detail),
    }
}
