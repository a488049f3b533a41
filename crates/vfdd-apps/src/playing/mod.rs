//! `playing`.

mod format;
mod layout;
mod mpd;
mod mpris;
mod player;
mod players;

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use format::Format;
use futures_util::StreamExt;
use player::Control;
use players::Players;
use tokio::sync::mpsc;
use tokio::time::{Instant, sleep_until};
use vfdd_client::{Align, FollowedDisplay, KeyAction, Notification, Priority, ScreenOptions, Update};

use crate::error::Result;
use crate::page_screens::PageScreens;
use crate::priority_parser;

/// How long a change of the volume shows.
const VOLUME_TIME: Duration = Duration::from_millis(1500);

/// The options of the app that shows the track.
#[derive(Args)]
pub struct Playing {
    /// Where MPD is [default: as MPD_HOST and MPD_PORT say, or else localhost:6600]
    #[arg(long, value_name = "HOST:PORT|SOCKET")]
    mpd: Option<String>,
    /// A file with MPD's password. MPD_HOST may also be PASSWORD@HOST
    #[arg(long, value_name = "FILE")]
    mpd_password_file: Option<PathBuf>,
    /// The layout, from {title}, {artist}, {album}, {icon}, {elapsed}, {length}, {remaining}, {volume}, {bar} and
    /// {fill}, once for each row or with \n between them [default: the one that suits the display]
    #[arg(long, short)]
    format: Vec<Format>,
    /// The priority of its screen
    #[arg(long, short, ignore_case = true, value_parser = priority_parser(Priority::Hidden), default_value = "foreground")]
    priority: Priority,
}

impl Playing {
    /// Runs until the display cannot be followed any more.
    pub async fn run(self, display: FollowedDisplay) -> Result<()> {
        let server = mpd::Server::find(self.mpd, self.mpd_password_file.as_deref())?;
        let mut keys = display.keys().await?;
        let style = Update::new().priority(self.priority).align(Align::Left);
        let mut screens = PageScreens::new(display, ScreenOptions::named("playing"), style);
        let (sender, mut reports) = mpsc::channel(16);
        tokio::spawn(mpd::follow(server, sender.clone()));
        tokio::spawn(mpris::follow(sender));
        let format = Format::stack(self.format);
        let mut players = Players::default();
        loop {
            let now = Instant::now();
            let shown = players.shown(now);
            screens
                .show(|geometry| shown.iter().map(|shown| layout::track(shown, format.as_ref(), geometry)).collect())
                .await?;
            let changes_at = shown.map(|shown| now + shown.lasts);
            tokio::select! {
                Some(report) = reports.recv() => {
                    if let Some(volume) = players.take(report, Instant::now()) {
                        let notification = Notification::default().tag("volume").timeout(VOLUME_TIME);
                        screens.notify(|geometry| layout::volume(volume, geometry), notification).await;
                    }
                }
                Some(key) = keys.next() => {
                    let key = key?;
                    if let Some(control) = Control::of_key(&key.name).filter(|_| key.action == KeyAction::Press) {
                        players.control(control);
                    }
                }
                () = sleep_until(changes_at.unwrap_or(now)), if changes_at.is_some() => {}
                outcome = screens.display_changed() => outcome?,
            }
        }
    }
}
