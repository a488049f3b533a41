//! `test`.

use std::time::Duration;

use clap::Args;

use crate::error::Result;
use crate::session::{Session, take_over};
use crate::values::seconds;

#[derive(Args)]
pub struct Test {
    /// For how long
    #[arg(value_parser = seconds, default_value = "3")]
    seconds: Duration,
}

impl Test {
    pub async fn run(self, session: &Session) -> Result<()> {
        let display = session.display().await?;
        take_over(&display, "test").await?.set_lamp_test(true).await?;
        tokio::time::sleep(self.seconds).await;
        Ok(())
    }
}
