//! `notify`.

use std::ffi::OsString;
use std::time::Duration;

use clap::Args;
use vfdd_apps::priority_parser;
use vfdd_client::{Notification, Priority};
use vfdd_terminal::input;

use crate::error::Result;
use crate::screen_writer::Layout;
use crate::session::{Session, sync_or_warn};
use crate::values::{milliseconds, seconds};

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
    timeout_ms: Option<Duration>,
    /// Replace the notification that has this tag
    #[arg(long)]
    tag: Option<String>,
    /// Remove all notifications, shown or waiting, or with --tag only that one
    #[arg(long, conflicts_with_all = ["text", "timeout", "timeout_ms", "priority", "Layout"])]
    dismiss: bool,
    /// Only an alert covers an alert
    #[arg(long, short, ignore_case = true, value_parser = priority_parser(Priority::Background))]
    priority: Option<Priority>,
    #[command(flatten)]
    layout: Layout,
}

impl Notify {
    pub async fn run(self, session: &Session) -> Result<()> {
        let display = session.display().await?;
        if self.dismiss {
            display.control.dismiss_notifications(self.tag.as_deref().unwrap_or_default()).await?;
            return sync_or_warn(&display).await;
        }
        let mut notification = Notification::new(self.layout.update().text(input::words(&self.text)));
        notification.content.priority = self.priority;
        notification.timeout = self.timeout_ms.or(self.timeout);
        notification.tag = self.tag;
        display.notify(&notification).await?;
        sync_or_warn(&display).await
    }
}
