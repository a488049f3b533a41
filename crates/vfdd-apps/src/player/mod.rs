//! The music players: following MPD and MPRIS, and working them with keys.

mod keys;
mod mpd;
mod mpris;
mod players;
mod status;
mod tags;

pub use players::{CurrentPlayer, Players};
#[cfg(test)]
pub use status::Report;
pub use status::{State, Status, Track};
pub use tags::one_line;
use tokio::sync::mpsc;
use tokio::time::Instant;
use vfdd_client::{Client, Keys};

use crate::config::PlayerConfig;
use crate::values::{Shared, Source, VolumeChange};

/// Fails if MPD's password cannot be read.
pub fn check_files(config: &PlayerConfig) -> Result<(), String> {
    mpd::Server::find(config).map(drop)
}

/// Keeps the readings of the players up to date, and passes on `keys` to them.
pub async fn follow(config: PlayerConfig, client: Client, keys: Keys, shared: Shared) {
    let (sender, mut reports) = mpsc::channel(16);
    let take_reports = async {
        while let Some(report) = reports.recv().await {
            shared.update(Source::Player, |readings| {
                if let Some(percent) = readings.players.take(report, Instant::now()) {
                    readings.volume_change = Some(VolumeChange { percent, display: None });
                }
                true
            });
        }
    };
    tokio::join!(
        mpd::follow(&config, sender.clone(), shared.health.reporter("player")),
        mpris::follow(&client, &config, sender, &shared.health),
        keys::obey(keys, &config, &client, &shared),
        take_reports,
    );
}
