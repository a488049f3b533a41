//! `clock`.

use std::ffi::OsString;

use clap::Args;
use jiff::tz::TimeZone;
use vfdd_client::{Align, FollowedDisplay, Priority, ScreenOptions, Update};
use vfdd_terminal::{input, print_error, wall_clock};

use crate::error::Result;
use crate::priority_parser;

/// The options of the app that shows the time.
#[derive(Args)]
pub struct Clock {
    /// The strftime format, in which %n starts the next row [default: %H:%M:%S, or %H:%M where that does not fit]
    #[arg(long, short)]
    format: Option<OsString>,
    /// Blink the colon
    #[arg(long, short)]
    blink: bool,
    /// The priority of its screen
    #[arg(long, short, ignore_case = true, value_parser = priority_parser(Priority::Hidden), default_value = "info")]
    priority: Priority,
}

impl Clock {
    /// Runs until the display cannot be followed any more.
    pub async fn run(self, display: FollowedDisplay) -> Result<()> {
        let format = input::words(self.format.as_slice());
        let screen = display.screen(ScreenOptions::named("clock").passive().clock(format, self.blink, own_zone()));
        screen.update(Update::new().priority(self.priority).align(Align::Center)).await?;
        if let Some(display) = display.current()?
            && let Err(vfdd_client::Error::Offline(why)) = display.control.sync().await
        {
            print_error(format_args!("{} is offline, and will show this once it is back: {why}", display.name));
        }
        Err(screen.lost().await.into())
    }
}

/// The zone that `TZ` gives this process, as the daemon takes it, unless that is the system's.
fn own_zone() -> Option<String> {
    let variable = std::env::var("TZ").ok().filter(|zone| !zone.ends_with("/etc/localtime"))?;
    let now = wall_clock();
    Some(match now.time_zone().iana_name() {
        Some(name) => name.into(),
        None if TimeZone::posix(&variable).is_ok() => variable,
        // A file of its own. POSIX counts an offset westwards.
        None => format!("LOCAL{}", -now.offset()),
    })
}
