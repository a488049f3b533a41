//! `clock`.

use std::time::Duration;

use clap::Args;

use super::sheet::{Options, PRIORITIES, Sheet};
use super::{Client, Result};
use crate::display::wall_clock;
use crate::screen::CareSettings;

#[derive(Args)]
pub struct Clock {
    /// The strftime format, in which %n starts the next row [default: %H:%M:%S, or %H:%M where that does not fit]
    #[arg(long, short)]
    format: Option<String>,
    /// The priority of its screen
    #[arg(long, short, ignore_case = true, value_parser = PRIORITIES, default_value = "info")]
    priority: String,
}

impl Clock {
    pub async fn run(self, client: &Client) -> Result<()> {
        let target = client.target().await?;
        // Segment glass may have no colon, but nearly always a point, which takes no cell.
        let glass = crate::api::from_glass(target.display.glass().await?);
        let tiles = glass.rows.first().map_or(&[][..], Vec::as_slice);
        let has = |mark| tiles.iter().any(|tile| tile.strokes.meets(mark));
        let points = has(crate::glass::Strokes::POINT) && !has(crate::glass::Strokes::COLON);
        let fitting = match (tiles.len(), points) {
            (6.., true) => "%H.%M.%S",
            (_, true) => "%H.%M",
            (8.., false) => "%H:%M:%S",
            (_, false) => "%H:%M",
        };
        let format = self.format.as_deref().unwrap_or(fitting);
        let identity = Sheet::identity("clock", Some(self.priority))
            .map(|identity| identity.into_iter().chain([("passive", true.into())]).collect());
        let mut sheet = Sheet::new(&target, identity, Options::from([("align", "center".into())])).await?;
        let mut shown = None;
        loop {
            let now = wall_clock();
            let text =
                CareSettings::format_clock(format, now).map_err(|problem| format!("the format is bad: {problem}"))?;
            if shown.replace(text.clone()) != Some(text.clone()) {
                sheet.show(Options::from([("text", text.into())])).await?;
            }
            let rest = Duration::from_secs(1) - Duration::from_nanos(now.subsec_nanosecond() as u64);
            sheet.keep_until(tokio::time::sleep(rest)).await?;
        }
    }
}
