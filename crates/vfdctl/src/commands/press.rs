//! `press`.

use std::time::Duration;

use clap::Args;

use crate::error::Result;
use crate::session::Session;

#[derive(Args)]
pub struct Press {
    /// Each by its name, or by its place such as KS1K1
    #[arg(value_name = "KEY", required = true)]
    keys: Vec<String>,
}

impl Press {
    pub async fn run(self, session: &Session) -> Result<()> {
        let display = session.client.display(&session.choice.clone().with_keys()).await?;
        // All are looked up first, so that a mistake presses nothing.
        let mut names = Vec::new();
        for key in &self.keys {
            names.push(display.key_named(key).await?);
        }
        for name in names {
            display.tap_key(&name, Duration::ZERO).await?;
        }
        Ok(())
    }
}
