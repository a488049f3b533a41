//! Which of the players is shown, and how far it has got. It reads no clock.

use std::collections::BTreeMap;
use std::time::Duration;

use tokio::sync::mpsc;
use tokio::time::Instant;

use super::status::{Control, Report, State, Status};

/// How long a paused track stays, before the display goes back to what it showed.
const PAUSE_TIME: Duration = Duration::from_secs(30);

const SECOND: Duration = Duration::from_secs(1);

/// How long a volume that has been asked for counts, if the player does not confirm it.
const VOLUME_TIMEOUT: Duration = Duration::from_secs(2);

struct Player {
    status: Status,
    /// When the status was reported, when the state last changed, and when the track did.
    reported_at: Instant,
    state_since: Instant,
    track_since: Instant,
    /// The volume that it has been asked for, and when. The next click starts from that, however slow the player is.
    wanted_volume: Option<(u8, Instant)>,
    controls: mpsc::Sender<Control>,
}

impl Player {
    fn wanted_volume(&self, now: Instant) -> Option<(u8, Instant)> {
        self.wanted_volume.filter(|(_, asked_at)| now < *asked_at + VOLUME_TIMEOUT)
    }
}

/// The player that matters, as it is at this moment.
pub struct CurrentPlayer {
    pub status: Status,
    /// Since when it has had this track in this state.
    pub since: Instant,
    /// Whether it plays, or has just been paused.
    pub is_active: bool,
    /// How long it stays like this if the player says nothing.
    pub lasts: Option<Duration>,
}

#[derive(Default)]
pub struct Players(BTreeMap<u64, Player>);

impl Players {
    /// Returns the new volume, if the player that matters has changed it.
    pub fn take(&mut self, report: Report, now: Instant) -> Option<u8> {
        let (id, status, controls) = match report {
            Report::Status(id, status, controls) => (id, *status, controls),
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
        let wanted_volume = old.as_ref().and_then(|old| old.wanted_volume(now));
        // A level that a key has asked for has been shown already, and so have those on the way to it.
        let volume = volume.filter(|_| wanted_volume.is_none());
        let wanted_volume = wanted_volume.filter(|(percent, _)| Some(*percent) != status.volume);
        self.0.insert(id, Player { status, reported_at: now, state_since, track_since, wanted_volume, controls });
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

    /// Asks for a volume so many percent higher. Returns that volume, unless there is no player that has one.
    pub fn change_volume(&mut self, step: i8, now: Instant) -> Option<u8> {
        let (id, _) = self.foremost()?;
        let player = self.0.get_mut(&id)?;
        let before = player.wanted_volume(now).map(|(percent, _)| percent).or(player.status.volume)?;
        let percent = before.saturating_add_signed(step).min(100);
        player.wanted_volume = Some((percent, now));
        player.controls.try_send(Control::SetVolume(percent)).ok();
        Some(percent)
    }

    pub fn current(&self, now: Instant) -> Option<CurrentPlayer> {
        let (_, player) = self.foremost()?;
        let mut status = player.status.clone();
        let lasts = match status.state {
            State::Stopped => None,
            State::Paused => PAUSE_TIME.checked_sub(now - player.state_since).filter(|left| !left.is_zero()),
            State::Playing => {
                let rate = status.speed();
                status.elapsed = status.elapsed.map(|elapsed| elapsed + (now - player.reported_at).mul_f64(rate));
                let into_second = Duration::from_nanos(status.elapsed.unwrap_or_default().subsec_nanos().into());
                Some((SECOND - into_second).div_f64(rate))
            }
        };
        status.elapsed = status.elapsed.map(|elapsed| elapsed.min(status.length.unwrap_or(elapsed)));
        Some(CurrentPlayer { status, since: player.track_since, is_active: lasts.is_some(), lasts })
    }
}

#[cfg(test)]
mod tests {
    use super::super::status::Track;
    use super::*;

    fn report(id: u64, state: State, volume: u8) -> Report {
        let track = Track { title: id.to_string(), ..Track::default() };
        let (elapsed, length) = (Some(Duration::from_millis(250)), Some(SECOND * 60));
        Report::Status(
            id,
            Status { state, track, elapsed, length, volume: Some(volume), ..Status::default() }.into(),
            mpsc::channel(1).0,
        )
    }

    #[test]
    fn the_last_to_start_shows_and_a_pause_gives_way_after_a_while() {
        let (mut players, start) = (Players::default(), Instant::now());
        let at = |seconds: u32| start + SECOND * seconds;
        let title = |players: &Players, now| {
            players.current(now).filter(|shown| shown.is_active).map(|shown| shown.status.track.title)
        };
        assert_eq!(players.take(report(1, State::Playing, 50), at(0)), None);
        players.take(report(2, State::Playing, 50), at(1));
        assert_eq!(players.take(report(1, State::Playing, 60), at(2)), None, "it is not the one that shows");
        assert_eq!(players.take(report(2, State::Playing, 70), at(2)), Some(70));
        assert_eq!(title(&players, at(2)).unwrap(), "2");
        players.take(report(2, State::Paused, 70), at(3));
        let shown = players.current(at(5)).unwrap();
        assert_eq!((shown.status.elapsed.unwrap().as_millis(), shown.lasts.unwrap().as_millis()), (3250, 750));
        assert_eq!(players.current(at(500)).unwrap().status.elapsed, Some(SECOND * 60));
        players.take(Report::Gone(1), at(6));
        assert_eq!([32, 33].map(|seconds| title(&players, at(seconds))), [Some("2".into()), None]);
    }

    #[test]
    fn each_click_counts_however_far_the_player_is_behind() {
        let (mut players, start) = (Players::default(), Instant::now());
        assert_eq!(players.change_volume(2, start), None);
        players.take(report(1, State::Playing, 50), start);
        assert_eq!([2, 2].map(|step| players.change_volume(step, start)), [Some(52), Some(54)]);
        assert_eq!(players.take(report(1, State::Playing, 52), start), None);
        assert_eq!(players.change_volume(2, start), Some(56));
        assert_eq!(players.take(report(1, State::Playing, 56), start), None);
        assert_eq!(players.take(report(1, State::Playing, 99), start), Some(99), "someone else has set it");
        assert_eq!([2, -2].map(|step| players.change_volume(step, start)), [Some(100), Some(98)]);
        assert_eq!(players.change_volume(-2, start + VOLUME_TIMEOUT), Some(97), "the player has not obeyed");
    }
}
