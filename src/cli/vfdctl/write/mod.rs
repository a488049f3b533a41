//! The commands that write on a display.

mod bar;
mod notify;
mod text;

use clap::Subcommand;

use crate::cli::vfdctl::common::{GlobalOptions, Purpose, Result};

#[derive(Subcommand)]
pub enum Command {
    /// Show text, or each line of standard input as it comes
    Text(text::Text),
    /// Replace one row
    Line(text::Line),
    /// Write on a group of digits apart from the text
    Field(text::Field),
    /// Remove the text and the icons
    Clear,
    /// Show text over everything else for a while
    Notify(notify::Notify),
    /// Show a progress bar, or one for each line of standard input
    Bar(bar::Bar),
}

impl Command {
    pub async fn run(self, global: &GlobalOptions) -> Result<()> {
        let client = &global.client(Purpose::Change).await?;
        match self {
            Self::Text(command) => command.run(client).await,
            Self::Line(command) => command.run(client).await,
            Self::Field(command) => command.run(client).await,
            Self::Clear => text::clear(client).await,
            Self::Notify(command) => command.run(client).await,
            Self::Bar(command) => command.run(client).await,
        }
    }
}
