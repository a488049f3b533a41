//! The commands that read the keys.

mod bind;
mod events;
mod menu;
mod number;
mod press;

use clap::Subcommand;

use crate::cli::vfdctl::common::{GlobalOptions, Purpose, Result};

#[derive(Subcommand)]
pub enum Command {
    /// Print a line for each key event
    Keys(events::Keys),
    /// Tap keys of a simulated display
    Press(press::Press),
    /// Run commands on keys
    Bind(bind::Bind),
    /// Let the user choose an item with the keys, and print it
    Menu(menu::Menu),
    /// Ask the user for yes or no
    Confirm(menu::Confirm),
    /// Let the user set a number, and print it
    Number(number::Number),
}

impl Command {
    pub async fn run(self, global: &GlobalOptions) -> Result<()> {
        match self {
            Self::Keys(command) => command.run(&global.client(Purpose::Look).await?).await,
            Self::Press(command) => command.run(&global.client(Purpose::Look).await?).await,
            Self::Bind(command) => command.read()?.run(&global.client(Purpose::Look).await?).await,
            Self::Menu(command) => command.run(&global.client(Purpose::Ask).await?).await,
            Self::Confirm(command) => command.run(&global.client(Purpose::Ask).await?).await,
            Self::Number(command) => command.run(&global.client(Purpose::Ask).await?).await,
        }
    }
}
