//! What any player tells, and what it can be asked to do.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use percent_encoding::percent_decode_str;
use tokio::sync::mpsc;

/// A tag is cut to this many characters. Nobody would wait for more to scroll by.
const TAG_LENGTH: usize = 200;

/// Controls that may wait for a slow player: all the clicks of a fast knob.
const BACKLOG: usize = 256;

/// The longest time that is believed.
const LONGEST: Duration = Duration::from_secs(10_000 * 3600);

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

    pub async fn close(self) {
        self.reports.send(Report::Gone(self.id)).await.ok();
    }
}

/// A tag as one line of plain text.
pub fn tag(text: &str) -> String {
    let spaced: String = text.chars().map(|c| if c.is_control() { ' ' } else { c }).take(TAG_LENGTH).collect();
    spaced.trim().into()
}

pub fn time(seconds: f64) -> Option<Duration> {
    Duration::try_from_secs_f64(seconds).ok().filter(|time| *time <= LONGEST)
}

/// What to call something that has no tags: a file by its name, and a stream by its host, since the rest may be a secret.
pub fn name_of(location: &str) -> String {
    let path = match location.split_once("://") {
        Some(("file", path)) => percent_decode_str(path).decode_utf8_lossy(),
        Some((_, rest)) => {
            let authority = rest.split(['/', '?', '#']).next().unwrap_or_default();
            let host = authority.rsplit('@').next().unwrap_or_default();
            return tag(host.rsplit_once(':').map_or(host, |(host, _)| host));
        }
        None => location.into(),
    };
    tag(&std::path::Path::new(path.as_ref()).file_stem().unwrap_or_default().to_string_lossy())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_has_no_tags_is_named_without_its_secrets() {
        for (location, name) in [
            ("Bach/01 Air 100%25.flac", "01 Air 100%25"),
            ("file:///music/Bj%C3%B6rk%0AJ%C3%B3ga.ogg", "Björk Jóga"),
            ("https://me:secret@radio.example:8000/live.mp3?key=secret", "radio.example"),
            ("", ""),
        ] {
            assert_eq!(name_of(location), name);
        }
    }
}
