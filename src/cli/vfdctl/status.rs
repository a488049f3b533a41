//! `status`.

use clap::Args;
use serde::Serialize;
use zbus::fdo::DBusProxy;

use super::client::Target;
use super::{Client, Result, say};
use crate::text::printable;

#[derive(Args)]
pub struct Status {
    /// Print a JSON array with an object for each display
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Report {
    name: String,
    chip: String,
    columns: u32,
    rows: u32,
    online: bool,
    fault: Option<String>,
    brightness: u32,
    power: bool,
    asleep: bool,
    lines: Vec<String>,
    pressed: Option<Vec<String>>,
    simulated: bool,
    violations: Vec<String>,
    screens: Vec<ScreenReport>,
    reason: String,
}

#[derive(Serialize)]
struct ScreenReport {
    id: u64,
    kind: String,
    owner: String,
    /// The owner's program and process id, if it is a D-Bus client that is still there.
    process: Option<String>,
    name: String,
    priority: String,
    visible: bool,
}

async fn process(client: &Client, owner: &str) -> Option<String> {
    let name = owner.strip_prefix("dbus ")?.try_into().ok()?;
    let pid = DBusProxy::new(&client.connection).await.ok()?.get_connection_unix_process_id(name).await.ok()?;
    let program = std::fs::read_to_string(format!("/proc/{pid}/comm")).unwrap_or_default();
    Some(format!("{}[{pid}]", program.trim_end()))
}

async fn report(client: &Client, target: Target) -> Result<Report> {
    let (display, mut screens) = (&target.display, Vec::new());
    for (id, kind, owner, name, priority, visible) in display.screens().await? {
        screens.push(ScreenReport { id, kind, process: process(client, &owner).await, owner, name, priority, visible });
    }
    Ok(Report {
        name: display.name().await?,
        chip: display.chip().await?,
        columns: display.columns().await?,
        rows: display.rows().await?,
        online: display.online().await?,
        fault: Some(display.fault().await?).filter(|fault| !fault.is_empty()),
        brightness: display.brightness().await?,
        power: display.power().await?,
        asleep: display.asleep().await?,
        lines: display.lines().await?,
        pressed: if let Some(keypad) = &target.keypad { Some(keypad.pressed().await?) } else { None },
        simulated: target.simulator.is_some(),
        violations: if let Some(simulator) = &target.simulator { simulator.violations().await? } else { Vec::new() },
        screens,
        reason: display.reason().await?,
    })
}

impl Report {
    fn describe(&self) -> Vec<String> {
        let flags = [
            (self.simulated, "simulated"),
            (self.online, "online"),
            (!self.online, "offline"),
            (!self.power, "power off"),
            (self.asleep, "asleep"),
        ];
        let flags: Vec<&str> = flags.into_iter().filter(|(set, _)| *set).map(|(_, flag)| flag).collect();
        let (name, chip, flags) = (&self.name, self.chip.to_uppercase(), flags.join(", "));
        let mut lines =
            vec![format!("{name}: {chip}, {}x{}, {flags}, brightness {}", self.columns, self.rows, self.brightness)];
        lines.extend(self.fault.iter().map(|fault| format!("  fault: {fault}")));
        lines.extend(self.violations.iter().map(|violation| format!("  violation {violation}")));
        lines.extend(self.lines.iter().map(|line| format!("  |{line}|")));
        lines.extend(
            self.pressed.iter().filter(|keys| !keys.is_empty()).map(|keys| format!("  keys down: {}", keys.join(" "))),
        );
        for screen in &self.screens {
            let name = if screen.name.is_empty() { String::new() } else { format!("\"{}\"", screen.name) };
            let parts = [&screen.priority, &name, &screen.owner, screen.process.as_deref().unwrap_or_default()];
            let details: String =
                parts.into_iter().filter(|part| !part.is_empty()).map(|part| format!(", {part}")).collect();
            lines.push(format!("  {} {} {}{details}", if screen.visible { '*' } else { ' ' }, screen.id, screen.kind));
        }
        lines.push(format!("  * shows because {}", self.reason));
        lines
    }
}

impl Status {
    pub async fn run(self, client: &Client) -> Result<()> {
        let mut reports = Vec::new();
        for target in client.targets().await? {
            reports.push(report(client, target).await?);
        }
        if self.json {
            return say(serde_json::to_string_pretty(&reports).map_err(|error| error.to_string())?);
        }
        reports.iter().flat_map(Report::describe).try_for_each(|line| say(printable(&line)))
    }
}
