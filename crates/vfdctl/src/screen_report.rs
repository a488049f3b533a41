//! A display's screens, and whose they are.

use serde::Serialize;
use vfdd_client::protocol::{ScreenEntry, kind, via};
use vfdd_client::{Client, Display};
use vfdd_terminal::print_error;

use crate::error::Result;

#[derive(Serialize)]
pub struct ScreenReport {
    id: u64,
    pub kind: String,
    owner: String,
    /// The owner's program and process id, if it is a D-Bus client that is still there.
    process: Option<String>,
    name: String,
    pub priority: String,
    pub visible: bool,
}

impl ScreenReport {
    /// As in `the screen "clock" of vfdctl[512]`.
    pub fn describe(&self) -> String {
        if self.kind == kind::BASE {
            return "the base screen".into();
        }
        let what = if self.name.is_empty() {
            format!("a {}", self.kind)
        } else {
            format!("the {} \"{}\"", self.kind, self.name)
        };
        match (&self.process, self.owner.split_once(' ')) {
            (Some(process), _) => format!("{what} of {process}"),
            (None, Some((via::LCDPROC, client))) => format!("{what} of the LCDproc client {client}"),
            (None, _) => what,
        }
    }
}

pub async fn list(client: &Client, display: &Display) -> Result<Vec<ScreenReport>> {
    let mut screens = Vec::new();
    for ScreenEntry { id, kind, owner, name, priority, is_in_front } in display.control.screens().await? {
        screens.push(ScreenReport {
            id,
            kind,
            process: client.process_of(&owner).await,
            owner,
            name,
            priority,
            visible: is_in_front,
        });
    }
    Ok(screens)
}

/// Says so if another screen is in front of the one just written, unless the two take turns.
pub async fn warn_if_covered(client: &Client, display: &Display, id: u64) {
    let screens = list(client, display).await.unwrap_or_default();
    let written = screens.iter().find(|screen| screen.id == id && screen.priority != "hidden");
    if let Some((written, front)) = written.zip(screens.iter().find(|screen| screen.visible))
        && (&written.kind, &written.priority) != (&front.kind, &front.priority)
    {
        print_error(format_args!("on {} this is behind {}, and shows once that goes", display.name, front.describe()));
        if let Some(advice) = advice_to_get_past(front) {
            print_error(format_args!("to show it now, {advice}"));
        }
    }
}

fn advice_to_get_past(front: &ScreenReport) -> Option<String> {
    let higher = match (front.kind.as_str(), front.priority.as_str()) {
        (kind::NOTIFICATION, _) => return Some("run `vfdctl notify --dismiss`".into()),
        (kind::BASE, _) => return Some("run `vfdctl clear`".into()),
        (kind::SCREEN, "info") => "foreground",
        (kind::SCREEN, "foreground") => "alert",
        _ => return None,
    };
    Some(format!(
        "use `vfdctl text --priority {higher}`, which shows while it runs; or give the other screen the priority background"
    ))
}
