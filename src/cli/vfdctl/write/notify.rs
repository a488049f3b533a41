//! `notify`.

use std::ffi::OsString;
use std::time::Duration;

use clap::Args;
use vfdd_core::screen::Priority;

use crate::cli::vfdctl::common::sheet::{Layout, priorities};
use crate::cli::vfdctl::common::values::{milliseconds, seconds, whole_milliseconds};
use crate::cli::vfdctl::common::{Client, Result, input};

#[derive(Args)]
pub struct Notify {
    /// The text
    #[arg(required_unless_present = "dismiss", allow_negative_numbers = true)]
    text: Vec<OsString>,
    /// How long it shows, such as 2s [default: 3s, or until it has scrolled through]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, conflicts_with = "timeout_ms")]
    timeout: Option<Duration>,
    /// The same, where a bare number is milliseconds
    #[arg(long, short, value_name = "MS", value_parser = milliseconds)]
    timeout_ms: Option<u32>,
    /// Replace the notification that has this tag
    #[arg(long)]
    tag: Option<String>,
    /// Remove all notifications, shown or waiting, or with --tag only that one
    #[arg(long, conflicts_with_all = ["text", "timeout", "timeout_ms", "priority", "Layout"])]
    dismiss: bool,
    /// Only an alert covers an alert
    #[arg(long, short, ignore_case = true, value_parser = priorities(Priority::Background))]
    priority: Option<String>,
    #[command(flatten)]
    layout: Layout,
}

impl Notify {
    pub async fn run(self, client: &Client) -> Result<()> {
        let target = client.target().await?;
        if self.dismiss {
            target.display.dismiss_notifications(self.tag.as_deref().unwrap_or_default()).await?;
            return target.settle().await;
        }
        let mut options = self.layout.options();
        let timeout_ms = self.timeout_ms.or(self.timeout.map(whole_milliseconds));
        options.extend(timeout_ms.map(|ms| ("timeout_ms", ms.into())));
        options.extend(self.tag.map(|tag| ("tag", tag.into())));
        options.extend(self.priority.map(|priority| ("priority", priority.into())));
        target.display.notify(&input::words(&self.text), options).await?;
        target.settle().await
    }
}
