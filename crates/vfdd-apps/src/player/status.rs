//! What any player tells, and what it can be asked to do.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use tokio::sync::mpsc;

/// Controls that may wait for a slow player: all the clicks of a fast knob.
const BACKLOG: usize = 256;

/// The longest time that is believed.
const LONGEST: Duration = Duration::from_secs(10_000 * 3600);

/// A player that plays and says nothing is asked this often, and this long after its track should have ended.
const CHECK_PERIOD: Duration = Duration::from_secs(30);
const CHECK_AFTER_END: Duration = Duration::from_secs(3);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum State {
    Playing,
    Paused,
    #[default]
    Stopped,
}

/// The tags, each of which may be empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Track {
    pub title: String,
    pub artist: String,
    pub album: String,
    pub composer: String,
    pub station: String,
    /// Its number on the album.
    pub number: Option<u32>,
}

/// A player at one moment.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Status {
    pub state: State,
    pub track: Track,
    pub elapsed: Option<Duration>,
    /// `None` for a stream.
    pub length: Option<Duration>,
    /// How fast the time passes, if the player says.
    pub rate: Option<f64>,
    /// In percent.
    pub volume: Option<u8>,
    /// In kbit/s.
    pub bitrate: Option<u32>,
    /// In Hz.
    pub samplerate: Option<u32>,
}

impl Status {
    /// How fast the time passes while it plays.
    pub fn speed(&self) -> f64 {
        self.rate.filter(|rate| (0.1..=10.0).contains(rate)).unwrap_or(1.0)
    }

    /// When to ask again if the player says nothing. One that hangs would otherwise seem to play for good.
    pub fn check_after(&self) -> Option<Duration> {
        let remaining = self.length.zip(self.elapsed).map(|(length, elapsed)| length.saturating_sub(elapsed));
        let after_end = remaining.map_or(CHECK_PERIOD, |remaining| remaining.div_f64(self.speed()) + CHECK_AFTER_END);
        (self.state == State::Playing).then_some(after_end.min(CHECK_PERIOD))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    PlayPause,
    Next,
    Previous,
    Stop,
    /// In percent.
    SetVolume(u8),
}

pub enum Report {
    /// A player's status, and the way to control it.
    Status(u64, Box<Status>, mpsc::Sender<Control>),
    Gone(u64),
}

/// One player's way to the screens and back, for as long as that player is there.
pub struct PlayerChannel {
    id: u64,
    reports: mpsc::Sender<Report>,
    sender: mpsc::Sender<Control>,
    controls: mpsc::Receiver<Control>,
    /// One that has been taken out of those, and comes next.
    next: Option<Control>,
}

impl PlayerChannel {
    pub fn new(reports: mpsc::Sender<Report>) -> Self {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        let (sender, controls) = mpsc::channel(BACKLOG);
        Self { id: COUNT.fetch_add(1, Ordering::Relaxed), reports, sender, controls, next: None }
    }

    pub async fn report(&self, status: Status) {
        self.reports.send(Report::Status(self.id, status.into(), self.sender.clone())).await.ok();
    }

    /// Waits for a control. Of several volumes in a row, only the last comes. It is safe to cancel.
    pub async fn next_control(&mut self) -> Option<Control> {
        let mut control = match self.next.take() {
            Some(control) => control,
            None => self.controls.recv().await?,
        };
        while matches!(control, Control::SetVolume(_)) && self.next.is_none() {
            match self.controls.try_recv() {
                Ok(later @ Control::SetVolume(_)) => control = later,
                Ok(other) => self.next = Some(other),
                Err(_) => break,
            }
        }
        Some(control)
    }

    /// Takes the player off the screens, until it reports again.
    pub async fn withdraw(&self) {
        self.reports.send(Report::Gone(self.id)).await.ok();
    }
}

/// A time below 0, which mpv gives just before a track starts, is 0.
pub fn time(seconds: f64) -> Option<Duration> {
    Duration::try_from_secs_f64(if seconds < 0.0 { 0.0 } else { seconds }).ok().filter(|time| *time <= LONGEST)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_silent_player_is_asked_soon_after_its_track_s_end() {
        let check = |state, elapsed: f64, length: f64, rate| {
            let status = Status { state, elapsed: time(elapsed), length: time(length), rate, ..Status::default() };
            status.check_after().map(|after| after.as_secs())
        };
        assert_eq!(check(State::Playing, 290.0, 300.0, None), Some(13));
        assert_eq!(check(State::Playing, 290.0, 300.0, Some(2.0)), Some(8));
        assert_eq!(check(State::Playing, 301.0, 300.0, None), Some(3));
        assert_eq!(check(State::Playing, -0.5, 300.0, None), Some(30));
        assert_eq!(check(State::Playing, 5.0, f64::NAN, None), Some(30));
        assert_eq!(check(State::Paused, 290.0, 300.0, None), None);
    }
}
