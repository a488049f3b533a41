//! `keys`.

use std::time::Duration;

use clap::Args;
use futures_util::StreamExt;
use serde_json::json;

use super::client::{only, proxy};
use super::values::seconds;
use super::{Client, Result, say};
use crate::api::{KeypadProxy, NAME};
use crate::text::printable;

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
        let (display, keypad) = listen(client).await?;
        let mut signals = keypad.receive_key().await?;
        while let Some(signal) = signals.next().await {
            let event = signal.args()?;
            if self.once && event.action != "press" {
                continue;
            }
            if self.json {
                say(
                    json!({ "display": display, "name": event.name, "action": event.action, "monotonic_usec": event.monotonic_usec }),
                )?;
            } else {
                say(printable(&format!("{} {}", event.action, event.name)))?;
            }
            if self.once {
                return Ok(());
            }
        }
        Err("the bus has gone".to_string().into())
    }
}

/// The name and the keys of the display that was asked for, or else of the only one that has any.
pub async fn listen(client: &Client) -> Result<(String, KeypadProxy<'static>)> {
    let none = || {
        "there is no keypad; set `keypad = true` for a segment chip, or give a display buttons with `input`".to_string()
    };
    let mut targets = client.targets().await?;
    targets.retain(|target| target.keypad.is_some());
    let target = only(Some(targets).filter(|targets| !targets.is_empty()).ok_or_else(none)?)?;
    // By the well-known name, so that it hears the daemon after a restart too.
    let path = target.display.inner().path().to_owned().into();
    let keypad = proxy(&client.connection, &NAME.try_into()?, path).await?;
    Ok((target.name, keypad))
}
