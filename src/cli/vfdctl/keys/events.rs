//! `keys`.

use std::time::Duration;

use clap::Args;
use futures_util::StreamExt;
use serde_json::json;
use vfdd_core::keys::Action;
use vfdd_text::{printable, printable_json};

use crate::api::KeypadProxy;
use crate::cli::vfdctl::common::client::{Target, only};
use crate::cli::vfdctl::common::values::seconds;
use crate::cli::vfdctl::common::{Client, Error, Result, print_line};

#[derive(Args)]
pub struct Keys {
    /// Print each event as a JSON object
    #[arg(long)]
    json: bool,
    /// Wait for one press, print it and exit
    #[arg(long, short = '1')]
    once: bool,
    /// Give up after this long, such as 5 or 500ms; with --once, that is a failure
    #[arg(long, short, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
}

impl Keys {
    pub async fn run(self, client: &Client) -> Result<()> {
        match tokio::time::timeout(self.timeout.unwrap_or(Duration::MAX), self.follow(client)).await {
            Ok(outcome) => outcome,
            Err(_) if self.once => Err("no key was pressed in time".to_string().into()),
            Err(_) => Ok(()),
        }
    }

    async fn follow(&self, client: &Client) -> Result<()> {
        let target = with_keys(client).await?;
        let keypad: KeypadProxy = target.lasting().await?;
        let mut signals = keypad.receive_key().await?;
        while let Some(signal) = signals.next().await {
            let event = signal.args()?;
            if self.once && event.action != Action::Press.name() {
                continue;
            }
            if self.json {
                let line = json!({
                    "display": target.name,
                    "name": event.name,
                    "action": event.action,
                    "monotonic_usec": event.monotonic_usec,
                });
                print_line(printable_json(&line.to_string()))?;
            } else {
                print_line(printable(&format!("{} {}", event.action, event.name)))?;
            }
            if self.once {
                return Ok(());
            }
        }
        Err(Error::BusGone)
    }
}

/// The display that was asked for, or else the only one that has keys.
pub async fn with_keys(client: &Client) -> Result<Target> {
    let none = || {
        "there is no keypad; set `keypad = true` for a segment chip, or give a display buttons with `input`".to_string()
    };
    let mut targets = client.targets().await?;
    targets.retain(|target| target.keypad.is_some());
    only(Some(targets).filter(|targets| !targets.is_empty()).ok_or_else(none)?)
}
