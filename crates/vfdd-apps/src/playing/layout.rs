//! How a track and the volume look on each display.

use super::format::Format;
use super::player::State;
use super::players::Shown;
use crate::page::{Geometry, Page, Row};

/// One row has no room for both, so in each round of seconds the progress follows the track.
const ROUND: u64 = 20;
const TRACK_SECONDS: u64 = 16;

fn usual_format(Shown { status, age, .. }: &Shown, geometry: &Geometry) -> &'static str {
    let is_turn_of_time =
        age.as_secs() % ROUND >= TRACK_SECONDS && status.elapsed.is_some() && status.state == State::Playing;
    let says_pause = status.state == State::Paused && !geometry.has_dots && geometry.icon("pause").is_none();
    match (geometry.rows, geometry.columns) {
        _ if says_pause => "PAUSE",
        (4.., _) => "{title}\n{artist}\n{icon} {elapsed} {fill} {length}\n{bar}",
        (2.., 20..) => "{title} - {artist}\n{icon} {elapsed} {bar} {length}",
        (2.., _) => "{title} - {artist}\n{icon} {elapsed} {bar}",
        (_, 14..) if is_turn_of_time && status.length.is_some() => "{icon} {bar} {elapsed}",
        (_, 14..) => "{icon} {title} - {artist} {elapsed}",
        _ if is_turn_of_time => "{icon}{bar}{elapsed}",
        _ => "{icon}{title} - {artist}",
    }
}

pub fn track(shown: &Shown, format: Option<&Format>, geometry: &Geometry) -> Page {
    let mut status = shown.status.clone();
    if status.track.title.is_empty() && status.track.artist.is_empty() {
        status.track.title = "Playing".into();
    }
    let usual = usual_format(shown, geometry).parse::<Format>().ok();
    let rows = format.or(usual.as_ref()).map(|format| format.rows(&status, geometry)).unwrap_or_default();
    let icons = match status.state {
        State::Playing => geometry.icon("play").into_iter().chain(&geometry.spinners).cloned().collect(),
        State::Paused | State::Stopped => geometry.icon("pause").into_iter().cloned().collect(),
    };
    Page { icons, ..Page::of(rows) }
}

pub fn volume(percent: u8, geometry: &Geometry) -> Page {
    let (figure, bar) = (percent.to_string(), Some(f64::from(percent)));
    let with_bar = [Row::ends("Volume", &figure), Row { bar, ..Row::default() }];
    Page::of(match (geometry.rows, geometry.columns) {
        (4.., _) => [&[Row::default()][..], &with_bar].concat(),
        (2.., _) => with_bar.into(),
        (_, 14..) => vec![Row { bar, ..Row::ends("Vol ", format!("{figure:>4}")) }],
        (_, 7..) => vec![Row::ends("Vol", figure)],
        _ => vec![Row::ends("", figure)],
    })
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::super::player::{Status, Track};
    use super::*;

    #[test]
    fn on_one_row_the_title_returns_after_each_turn_of_the_progress() {
        let status = Status {
            state: State::Playing,
            track: Track { title: "Air".into(), ..Track::default() },
            elapsed: Some(Duration::from_secs(30)),
            length: Some(Duration::from_secs(300)),
            ..Status::default()
        };
        for columns in [8, 16] {
            let geometry = Geometry { columns, rows: 1, has_dots: true, ..Geometry::default() };
            let hides_title = |second: &u64| {
                let shown = Shown { status: status.clone(), age: Duration::from_secs(*second), lasts: Duration::ZERO };
                !track(&shown, None, &geometry).rows[0].text.contains("Air")
            };
            assert_eq!(Vec::from_iter((0..50).filter(hides_title)), [16, 17, 18, 19, 36, 37, 38, 39]);
        }
    }
}
