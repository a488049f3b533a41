//! `run`, `check` and `template`: the commands about the config's apps.

use std::path::PathBuf;

use clap::Args;
use vfdd_apps::{AppsConfig, ReadyMade, ready_made_as_config};
use vfdd_client::ConnectOptions;
use vfdd_config::DEFAULT_PATH;
use vfdd_terminal::print_error;
use vfdd_text::printable;

use crate::error::{Error, Result, print_line};
use crate::session::Session;

#[derive(Args)]
#[command(
    after_long_help = "SIGHUP and `vfdctl reload` make it read the config again. The exit status is 78 for a bad config."
)]
pub struct Run {
    /// The config file
    #[arg(long, short, value_name = "FILE", default_value = DEFAULT_PATH)]
    config: PathBuf,
}

impl Run {
    pub async fn run(self, options: &ConnectOptions) -> Result<()> {
        Ok(vfdd_apps::run(&self.config, options).await?)
    }
}

#[derive(Args)]
#[command(after_long_help = "The exit status is 78 for a bad config.")]
pub struct Check {
    /// The config file
    #[arg(long, short, value_name = "FILE", default_value = DEFAULT_PATH)]
    config: PathBuf,
}

impl Check {
    pub fn run(self) -> Result<()> {
        let (config, apps) = AppsConfig::load(&self.config).map_err(Error::BadConfig)?;
        config.warnings(&self.config).iter().for_each(print_error);
        apps.warnings.iter().for_each(print_error);
        let mut lines = config.displays.iter().map(|display| display.summary()).chain(apps.names());
        lines.try_for_each(|line| print_line(printable(&line)))
    }
}

#[derive(Args)]
pub struct Template {
    /// Which one
    #[arg(ignore_case = true)]
    screen: ReadyMade,
    /// The clock with big digits
    #[arg(long)]
    big: bool,
}

impl Template {
    pub async fn run(self, session: &Session) -> Result<()> {
        print_line(ready_made_as_config(self.screen, &session.display().await?.info, self.big))
    }
}
