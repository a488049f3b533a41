//! `playing`.

mod format;
mod layout;
mod mpd;
mod mpris;
mod player;
mod players;

use std::path::PathBuf;

use clap::Args;
use format::Format;
use player::Control;
use players::Players;
use tokio::sync::mpsc;
use tokio::time::{Instant, sleep_until};
use vfdd_core::screen::Priority;

use super::window::Window;
use crate::cli::vfdctl::common::sheet::{Options, priorities};
use crate::cli::vfdctl::common::{Client, Error, Result, presses};

const VOLUME_MS: u32 = 1500;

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
    #[arg(long, short, ignore_case = true, value_parser = priorities(Priority::Hidden), default_value = "foreground")]
    priority: String,
}

impl Playing {
    pub async fn run(self, client: &Client) -> Result<()> {
        let server = mpd::Server::find(self.mpd, self.mpd_password_file.as_deref())?;
        let identity =
            Options::from([("name", "playing".into()), ("priority", self.priority.into()), ("align", "left".into())]);
        let mut window = Window::open(client, identity).await?;
        let keypad = window.target().ok_or(Error::DaemonGone)?.lasting().await?;
        let mut controls = presses(&keypad, Control::of_key).await?;
        let (sender, mut reports) = mpsc::channel(16);
        tokio::spawn(mpd::follow(server, sender.clone()));
        tokio::spawn(mpris::follow(sender));
        let format = Format::stack(self.format);
        let mut players = Players::default();
        loop {
            let now = Instant::now();
            let shown = players.shown(now);
            window
                .show(|geometry| shown.iter().map(|shown| layout::track(shown, format.as_ref(), geometry)).collect())
                .await?;
            let changes_at = shown.map(|shown| now + shown.lasts);
            tokio::select! {
                Some(report) = reports.recv() => {
                    if let Some(volume) = players.take(report, Instant::now()) {
                        let options = Options::from([("tag", "volume".into()), ("timeout_ms", VOLUME_MS.into())]);
                        window.notify(|geometry| layout::volume(volume, geometry), options).await;
                    }
                }
                Some(control) = controls.recv() => players.control(control),
                () = sleep_until(changes_at.unwrap_or(now)), if changes_at.is_some() => {}
                outcome = window.disturbance() => outcome?,
            }
        }
    }
}
