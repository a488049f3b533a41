//! `clock`.

use std::ffi::OsString;

use clap::Args;
use jiff::tz::TimeZone;
use vfdd_core::screen::Priority;

use crate::cli::vfdctl::common::sheet::{Options, Sheet, priorities};
use crate::cli::vfdctl::common::{Client, Result, input};
use crate::display::wall_clock;

#[derive(Args)]
pub struct Clock {
    /// The strftime format, in which %n starts the next row [default: %H:%M:%S, or %H:%M where that does not fit]
    #[arg(long, short)]
    format: Option<OsString>,
    /// Blink the colon
    #[arg(long, short)]
    blink: bool,
    /// The priority of its screen
    #[arg(long, short, ignore_case = true, value_parser = priorities(Priority::Hidden), default_value = "info")]
    priority: String,
}

impl Clock {
    pub async fn run(self, client: &Client) -> Result<()> {
        let target = client.target().await?;
        let mut identity = Options::from([
            ("name", "clock".into()),
            ("priority", self.priority.into()),
            ("passive", true.into()),
            ("clock", input::words(self.format.as_slice()).into()),
            ("clock_blink", self.blink.into()),
        ]);
        identity.extend(own_zone().map(|zone| ("clock_zone", zone.into())));
        let mut sheet = Sheet::new(&target, Some(identity), Options::from([("align", "center".into())])).await?;
        sheet.show(Options::new()).await?;
        sheet.hold().await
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
