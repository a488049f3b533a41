//! Which of the players is shown, and how far it has got. It reads no clock.

use std::collections::BTreeMap;
use std::time::Duration;

use tokio::sync::mpsc;
use tokio::time::Instant;

use super::player::{Control, Report, State, Status};

/// How long a paused track stays, before the display goes back to what it showed.
const PAUSE_TIME: Duration = Duration::from_secs(30);

const SECOND: Duration = Duration::from_secs(1);

struct Player {
    status: Status,
    /// When the status was told, when the state last changed, and when the track did.
    told_at: Instant,
    state_since: Instant,
    track_since: Instant,
    controls: mpsc::Sender<Control>,
}

/// A player as it is to be drawn now.
pub struct Shown {
    pub status: Status,
    /// For how long this track has been shown in this state.
    pub age: Duration,
    /// How long it stays like this if the player says nothing.
    pub lasts: Duration,
}

#[derive(Default)]
pub struct Players(BTreeMap<u64, Player>);

impl Players {
    /// Returns the new volume, if the player that matters has changed it.
    pub fn take(&mut self, report: Report, now: Instant) -> Option<u8> {
        let (id, status, controls) = match report {
            Report::Status(id, status, controls) => (id, status, controls),
            Report::Gone(id) => {
                self.0.remove(&id);
                return None;
            }
        };
        let old = self.0.remove(&id);
        let same_state = old.as_ref().filter(|old| old.status.state == status.state);
        let same_track = same_state.filter(|old| old.status.track == status.track);
        // A mixer that comes and goes with the playing is not the user turning it.
        let volume = status
            .volume
            .filter(|_| same_state.is_some_and(|old| old.status.volume.is_some_and(|was| Some(was) != status.volume)));
        let state_since = same_state.map_or(now, |old| old.state_since);
        let track_since = same_track.map_or(now, |old| old.track_since);
        self.0.insert(id, Player { status, told_at: now, state_since, track_since, controls });
        let another_plays =
            self.foremost().is_some_and(|(first, player)| first != id && player.status.state == State::Playing);
        volume.filter(|_| !another_plays)
    }

    /// The last that started to play, or else the last that was paused, or else the last that stopped with a track.
    fn foremost(&self) -> Option<(u64, &Player)> {
        let rank = |Player { status, state_since, .. }: &Player| {
            (
                status.state == State::Playing,
                status.state == State::Paused,
                !status.track.title.is_empty(),
                *state_since,
            )
        };
        self.0.iter().map(|(id, player)| (*id, player)).max_by_key(|(_, player)| rank(player))
    }

    pub fn control(&self, control: Control) {
        if let Some((_, player)) = self.foremost() {
            player.controls.try_send(control).ok();
        }
    }

    pub fn shown(&self, now: Instant) -> Option<Shown> {
        let (_, player) = self.foremost()?;
        let mut status = player.status.clone();
        let lasts = match status.state {
            State::Stopped => return None,
            State::Paused => PAUSE_TIME.checked_sub(now - player.state_since).filter(|left| !left.is_zero())?,
            State::Playing => {
                let rate = status.rate.filter(|rate| (0.1..=10.0).contains(rate)).unwrap_or(1.0);
                status.elapsed = status.elapsed.map(|elapsed| elapsed + (now - player.told_at).mul_f64(rate));
                let into_second = Duration::from_nanos(status.elapsed.unwrap_or_default().subsec_nanos().into());
                (SECOND - into_second).div_f64(rate)
            }
        };
        status.elapsed = status.elapsed.map(|elapsed| elapsed.min(status.length.unwrap_or(elapsed)));
        Some(Shown { status, age: now - player.track_since, lasts })
    }
}

#[cfg(test)]
mod tests {
    use super::super::player::Track;
    use super::*;

    fn report(id: u64, state: State, volume: u8) -> Report {
        let track = Track { title: id.to_string(), ..Track::default() };
        let (elapsed, length) = (Some(Duration::from_millis(250)), Some(SECOND * 60));
        Report::Status(
            id,
            Status { state, track, elapsed, length, rate: None, volume: Some(volume) },
            mpsc::channel(1).0,
        )
    }

    #[test]
    fn the_last_to_start_shows_and_a_pause_gives_way_after_a_while() {
        let (mut players, start) = (Players::default(), Instant::now());
        let at = |seconds: u32| start + SECOND * seconds;
        let title = |players: &Players, now| players.shown(now).map(|shown| shown.status.track.title);
        assert_eq!(players.take(report(1, State::Playing, 50), at(0)), None);
        players.take(report(2, State::Playing, 50), at(1));
        assert_eq!(players.take(report(1, State::Playing, 60), at(2)), None, "it is not the one that shows");
        assert_eq!(players.take(report(2, State::Playing, 70), at(2)), Some(70));
        assert_eq!(title(&players, at(2)).unwrap(), "2");
        players.take(report(2, State::Paused, 70), at(3));
        let shown = players.shown(at(5)).unwrap();
        assert_eq!((shown.status.elapsed.unwrap().as_millis(), shown.lasts.as_millis()), (3250, 750));
        assert_eq!(players.shown(at(500)).unwrap().status.elapsed, Some(SECOND * 60));
        players.take(Report::Gone(1), at(6));
        assert_eq!([32, 33].map(|seconds| title(&players, at(seconds))), [Some("2".into()), None]);
    }
}
