//! `keys`.

use std::time::Duration;

use clap::Args;
use futures_util::StreamExt;
use serde_json::json;
use vfdd_client::KeyAction;
use vfdd_text::{printable, printable_json};

use crate::error::{Result, print_line};
use crate::session::Session;
use crate::values::seconds;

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
    pub async fn run(self, session: &Session) -> Result<()> {
        match tokio::time::timeout(self.timeout.unwrap_or(Duration::MAX), self.follow(session)).await {
            Ok(outcome) => outcome,
            Err(_) if self.once => Err("no key was pressed in time".to_string().into()),
            Err(_) => Ok(()),
        }
    }

    async fn follow(&self, session: &Session) -> Result<()> {
        let mut events = session.follow_keypad().await?.keys().await?;
        while let Some(event) = events.next().await.transpose()? {
            if self.once && event.action != KeyAction::Press {
                continue;
            }
            if self.json {
                let line = json!({
                    "display": event.display,
                    "name": event.name,
                    "action": event.action.name(),
                    "monotonic_usec": event.monotonic_usec,
                });
                print_line(printable_json(&line.to_string()))?;
            } else {
                print_line(printable(&format!("{} {}", event.action.name(), event.name)))?;
            }
            if self.once {
                return Ok(());
            }
        }
        Err(vfdd_client::Error::BusGone.into())
    }
}
