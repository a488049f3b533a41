//! `system`.

mod facts;
mod layout;

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use facts::Facts;
use tokio::time::{Instant, sleep};
use vfdd_core::screen::Priority;

use super::window::Window;
use crate::cli::vfdctl::common::sheet::{Options, priorities};
use crate::cli::vfdctl::common::{Client, Result};

/// The kernel keeps its under-voltage alarm up for 2 s.
const PERIOD: Duration = Duration::from_millis(1500);

/// A dip is over in a moment, but the supply that had it is still there.
const WARNING_TIME: Duration = Duration::from_secs(600);

#[derive(Args)]
pub struct System {
    /// A path on the file system whose use is shown
    #[arg(long, value_name = "PATH", default_value = "/")]
    disk: PathBuf,
    /// The priority of its screens
    #[arg(long, short, ignore_case = true, value_parser = priorities(Priority::Hidden), default_value = "info")]
    priority: String,
    /// Where sysfs is mounted
    #[arg(long, hide = true, value_name = "FOLDER", default_value = "/sys")]
    sysfs: PathBuf,
}

impl System {
    pub async fn run(self, client: &Client) -> Result<()> {
        self.disk.metadata().map_err(|error| format!("{}: {error}", self.disk.display()))?;
        let identity = Options::from([
            ("name", "system".into()),
            ("priority", self.priority.into()),
            ("passive", true.into()),
            ("align", "center".into()),
            ("scroll", "swing".into()),
        ]);
        let mut window = Window::open(client, identity).await?;
        let mut last_dip = None::<Instant>;
        loop {
            let mut facts = Facts::gather(&self.sysfs, &self.disk);
            let has_warned = last_dip.is_some_and(|at| at.elapsed() < WARNING_TIME);
            if facts.is_under_voltage {
                last_dip = Some(Instant::now());
            }
            if facts.is_under_voltage && !has_warned {
                let options = Options::from([("tag", "under-voltage".into()), ("align", "center".into())]);
                window.notify(layout::warning, options).await;
            }
            facts.is_under_voltage |= has_warned;
            window.show(|geometry| layout::pages(&facts, geometry)).await?;
            tokio::select! {
                () = sleep(PERIOD) => {}
                outcome = window.disturbance() => outcome?,
            }
        }
    }
}
