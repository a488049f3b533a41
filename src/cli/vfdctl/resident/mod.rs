//! The commands that stay for months and keep screens of their own.

mod clock;
mod page;
mod playing;
mod spectrum;
mod system;
mod window;

use clap::Subcommand;

use crate::cli::vfdctl::common::{GlobalOptions, Purpose, Result};

#[derive(Subcommand)]
pub enum Command {
    /// Show the time until interrupted
    Clock(clock::Clock),
    /// Show what MPD or any MPRIS player is playing
    Playing(playing::Playing),
    /// Show bars from cava's raw ASCII on standard input
    Spectrum(spectrum::Spectrum),
    /// Show the host name, addresses, temperature, load and disk in turns
    System(system::System),
}

impl Command {
    pub async fn run(self, global: &GlobalOptions) -> Result<()> {
        // All but the clock wait for a daemon that has been stopped, and do not start it again.
        let purpose = if matches!(self, Self::Clock(_)) { Purpose::Change } else { Purpose::Look };
        let client = &global.client(purpose).await?;
        match self {
            Self::Clock(command) => command.run(client).await,
            Self::Playing(command) => command.run(client).await,
            Self::Spectrum(command) => command.run(client).await,
            Self::System(command) => command.run(client).await,
        }
    }
}
