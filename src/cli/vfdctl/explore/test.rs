//! `test`.

use std::time::Duration;

use clap::Args;

use crate::cli::vfdctl::common::sheet::{create, exclusive};
use crate::cli::vfdctl::common::values::seconds;
use crate::cli::vfdctl::common::{Client, Result};

#[derive(Args)]
pub struct Test {
    /// For how long
    #[arg(value_parser = seconds, default_value = "3")]
    seconds: Duration,
}

impl Test {
    pub async fn run(self, client: &Client) -> Result<()> {
        let target = client.target().await?;
        create(&target, exclusive("test")).await?.set_lamp_test(true).await?;
        target.require_lit().await?;
        tokio::time::sleep(self.seconds).await;
        Ok(())
    }
}
