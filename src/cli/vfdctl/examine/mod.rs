//! The commands that look at the daemon, and `reload`.

mod doctor;
mod status;
mod watch;

use clap::Subcommand;

use crate::cli::vfdctl::common::{Choice, Purpose, Result};

#[derive(Subcommand)]
pub enum Command {
    /// Describe the displays and their screens
    Status(status::Status),
    /// Check everything from the config to the keys, and say what to do about each fault
    Doctor(doctor::Doctor),
    /// Draw the glass live in the terminal
    Watch(watch::Watch),
    /// Write the glass as an SVG picture
    Snapshot(watch::Snapshot),
    /// Make the daemon read its config again
    Reload,
}

impl Command {
    pub async fn run(self, choice: &Choice) -> Result<()> {
        match self {
            Self::Status(command) => command.run(&choice.client(Purpose::Look).await?).await,
            Self::Doctor(command) => command.run(&choice.search(Purpose::Look), choice.display.clone()).await,
            Self::Watch(command) => command.run(&choice.client(Purpose::Look).await?).await,
            Self::Snapshot(command) => command.run(&choice.client(Purpose::Look).await?).await,
            Self::Reload => status::reload(&choice.client(Purpose::Change).await?).await,
        }
    }
}
