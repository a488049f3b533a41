//! The commands that look at the daemon, and `reload`.

mod doctor;
mod status;
mod watch;

use clap::Subcommand;

use crate::cli::vfdctl::common::{GlobalOptions, Purpose, Result};

#[derive(Subcommand)]
pub enum Command {
    /// Describe the displays and their screens
    Status(status::Status),
    /// Check everything from the config to the keys, and say what to do about each fault
    Doctor(doctor::Doctor),
    /// Draw the display live in the terminal
    Watch(watch::Watch),
    /// Write the display as an SVG picture
    Snapshot(watch::Snapshot),
    /// Make the daemon read its config again
    Reload,
}

impl Command {
    pub async fn run(self, global: &GlobalOptions) -> Result<()> {
        match self {
            Self::Status(command) => command.run(&global.client(Purpose::Look).await?).await,
            Self::Doctor(command) => command.run(&global.search(Purpose::Look), global.display.clone()).await,
            Self::Watch(command) => command.run(&global.client(Purpose::Look).await?).await,
            Self::Snapshot(command) => command.run(&global.client(Purpose::Look).await?).await,
            Self::Reload => status::reload(&global.client(Purpose::Change).await?).await,
        }
    }
}
