//! `notify`.

use std::ffi::OsString;

use clap::Args;

use super::sheet::{Layout, PRIORITIES};
use super::{Client, Result, input};

#[derive(Args)]
pub struct Notify {
    /// The text
    #[arg(required = true, allow_negative_numbers = true)]
    text: Vec<OsString>,
    /// How long it shows [default: 3 s, or until it has scrolled through]
    #[arg(long, short, value_name = "MS")]
    timeout_ms: Option<u32>,
    /// Replace the notification that has this tag
    #[arg(long)]
    tag: Option<String>,
    /// Only an alert covers an alert
    #[arg(long, short, ignore_case = true, value_parser = PRIORITIES[1..].to_vec())]
    priority: Option<String>,
    #[command(flatten)]
    layout: Layout,
}

impl Notify {
    pub async fn run(self, client: &Client) -> Result<()> {
        let (target, mut options) = (client.target().await?, self.layout.options());
        options.extend(self.timeout_ms.map(|ms| ("timeout_ms", ms.into())));
        options.extend(self.tag.map(|tag| ("tag", tag.into())));
        options.extend(self.priority.map(|priority| ("priority", priority.into())));
        target.display.notify(&input::words(&self.text), options).await?;
        target.settle().await
    }
}
