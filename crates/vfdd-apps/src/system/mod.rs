//! `system`.

mod facts;
mod layout;

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use facts::Facts;
use tokio::time::{Instant, sleep};
use vfdd_client::{Align, FollowedDisplay, Notification, Priority, ScreenOptions, Scroll, Update};

use crate::error::Result;
use crate::page_screens::PageScreens;
use crate::priority_parser;

/// The kernel keeps its under-voltage alarm up for 2 s.
const PERIOD: Duration = Duration::from_millis(1500);

/// A dip is over in a moment, but the supply that had it is still there.
const WARNING_TIME: Duration = Duration::from_secs(600);

/// The options of the app that shows the machine's facts.
#[derive(Args)]
pub struct System {
    /// A path on the file system whose use is shown
    #[arg(long, value_name = "PATH", default_value = "/")]
    disk: PathBuf,
    /// The priority of its screens
    #[arg(long, short, ignore_case = true, value_parser = priority_parser(Priority::Hidden), default_value = "info")]
    priority: Priority,
    /// Where sysfs is mounted
    #[arg(long, hide = true, value_name = "FOLDER", default_value = "/sys")]
    sysfs: PathBuf,
}

impl System {
    /// Runs until the display cannot be followed any more.
    pub async fn run(self, display: FollowedDisplay) -> Result<()> {
        self.disk.metadata().map_err(|error| format!("{}: {error}", self.disk.display()))?;
        let style = Update::new().priority(self.priority).align(Align::Center).scroll(Scroll::Swing);
        let mut screens = PageScreens::new(display, ScreenOptions::named("system").passive(), style);
        let mut last_dip = None::<Instant>;
        loop {
            let mut facts = Facts::gather(&self.sysfs, &self.disk);
            let has_warned = last_dip.is_some_and(|at| at.elapsed() < WARNING_TIME);
            if facts.is_under_voltage {
                last_dip = Some(Instant::now());
            }
            if facts.is_under_voltage && !has_warned {
                let notification = Notification::new(Update::new().align(Align::Center)).tag("under-voltage");
                screens.notify(layout::warning, notification).await;
            }
            facts.is_under_voltage |= has_warned;
            screens.show(|geometry| layout::pages(&facts, geometry)).await?;
            tokio::select! {
                () = sleep(PERIOD) => {}
                outcome = screens.display_changed() => outcome?,
            }
        }
    }
}
