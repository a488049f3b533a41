//! Reading the config, at the start and at each reload.

use std::path::Path;

use log::warn;
use tokio::sync::watch;
use vfdd_config::{Config, Source, nothing_configured};

use super::{Displays, Error};

/// The file's time is taken first, so that a change while it is being read counts as a later one.
pub fn load(path: &Path) -> Result<(Config, Source), Error> {
    let source = Source::of(path);
    Ok((Config::load(path)?, source))
}

pub async fn reload(path: &Path, displays: &mut Displays, in_force: &watch::Sender<Source>) -> Result<(), Error> {
    let (config, source) = load(path)?;
    if *in_force.borrow() != source {
        in_force.send_replace(source);
    }
    apply(path, config, displays).await
}

pub async fn apply(path: &Path, config: Config, displays: &mut Displays) -> Result<(), Error> {
    if config.displays.is_empty() {
        warn!("{}", nothing_configured(path));
    }
    Ok(displays.apply(config).await?)
}
