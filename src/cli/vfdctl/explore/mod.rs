//! The commands that find out about an unknown display or chip.

mod decode;
mod map;
mod rom;
mod test;

use clap::Subcommand;

use crate::cli::vfdctl::common::{GlobalOptions, Purpose, Result};

#[derive(Subcommand)]
pub enum Command {
    /// Light everything for a while
    Test(test::Test),
    /// Page through the character ROM, to tell which one the chip has
    Rom(rom::Pages),
    /// Work out the panel file for an unknown display, by lighting it and asking
    Map(map::Map),
    /// Play a logic analyser's capture to a model of the chip. It needs no daemon
    Decode(decode::Decode),
}

impl Command {
    pub async fn run(self, global: &GlobalOptions) -> Result<()> {
        match self {
            Self::Test(command) => command.run(&global.client(Purpose::Change).await?).await,
            Self::Rom(command) => command.run(&global.client(Purpose::Change).await?).await,
            Self::Map(command) => command.run(&global.client(Purpose::Change).await?).await,
            Self::Decode(command) => command.run(),
        }
    }
}
