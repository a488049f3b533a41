//! A command's connection to the daemon, and what several commands do with a display.

use std::path::Path;

use vfd_drivers::Chip;
use vfdd_client::proxies::ScreenProxy;
use vfdd_client::{Absence, Align, Client, Display, DisplayChoice, FollowedDisplay, Priority, ScreenOptions, Update};
use vfdd_config::{Config, DEFAULT_PATH};
use vfdd_terminal::print_error;
use vfdd_text::quoted;

use crate::error::Result;
use crate::global_options::{GlobalOptions, Purpose};

pub struct Session {
    pub client: Client,
    /// What the global options ask for.
    pub choice: DisplayChoice,
}

impl Session {
    /// Finds the daemon.
    pub async fn open(global: &GlobalOptions, purpose: Purpose) -> Result<Self> {
        let client = global.connect_options(purpose).search().await.map_err(explain_absence)?;
        Ok(Self { client, choice: global.display().map_or(DisplayChoice::any(), DisplayChoice::named) })
    }

    /// The display that was asked for, or else all of them.
    pub async fn displays(&self) -> Result<Vec<Display>> {
        Ok(self.choice.filter(self.client.displays().await?)?)
    }

    /// The display that was asked for, or else the only one.
    pub async fn display(&self) -> Result<Display> {
        Ok(self.client.display(&self.choice).await?)
    }

    /// The same, through restarts and reloads.
    pub async fn follow(&self) -> Result<FollowedDisplay> {
        Ok(self.client.follow(self.choice.clone()).await?)
    }

    /// The same among the displays that have keys.
    pub async fn follow_keypad(&self) -> Result<FollowedDisplay> {
        Ok(self.client.follow(self.choice.clone().with_keys()).await?)
    }
}

/// Where systemd cannot be asked, the config may still tell.
fn explain_absence(absence: Absence) -> vfdd_client::Error {
    let path = Path::new(DEFAULT_PATH);
    let bad_config = (absence.service().is_none() && path.exists()).then(|| Config::load(path).err()).flatten();
    bad_config.map_or_else(|| absence.into(), |error| vfdd_client::Error::NotRunning(error.to_string()))
}

pub fn chip_of(display: &Display) -> Result<Chip> {
    let name = &display.info.chip;
    let unknown = || format!("this vfdctl is older than the daemon, and does not know its chip {}", quoted(name));
    Ok(Chip::named(name).ok_or_else(unknown)?)
}

/// Waits until what was written is on the chip. If it cannot be, the daemon keeps it, so that is only a warning.
pub async fn sync_or_warn(display: &Display) -> Result<()> {
    match display.control.sync().await {
        Err(vfdd_client::Error::Offline(why)) => {
            print_error(format_args!("{} is offline, and will show this once it is back: {why}", display.name));
            Ok(())
        }
        outcome => Ok(outcome?),
    }
}

/// Makes a screen that covers all others, for looking at the display itself. It refuses if that cannot light.
pub async fn take_over(display: &Display, name: &str) -> Result<ScreenProxy<'static>> {
    let style = Update::new().priority(Priority::Input).align(Align::Left);
    let screen = display.create_screen(&ScreenOptions::named(name), &style).await?;
    display.control.sync().await?;
    if !display.control.power().await? || display.control.brightness().await? == 0 {
        return Err(format!("{} is dark; run `vfdctl power on` and `vfdctl brightness 100` first", display.name).into());
    }
    Ok(screen)
}
