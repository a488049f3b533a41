//! How a track and the volume look on each display.

use std::time::Duration;

use crate::config::Words;
use crate::player::{State, Status};
use crate::screens::context::Context;
use crate::screens::drawing::render;
use crate::screens::page::{Geometry, Page, Row, labelled};
use crate::template::RowTemplate;

/// One row has no room for both, so in each round of seconds the progress follows the track.
const ROUND: u64 = 20;
const TRACK_SECONDS: u64 = 16;

const TITLE_AND_ARTIST: &str = "{{ [player.title, player.artist] | select | join(' - ') }}";
const ICON: &str = "{{ '⏸' if player.state == 'paused' else '▶' }}";
const ELAPSED: &str = "{{ player.elapsed | default('') }}";
const SPACE_AND_ELAPSED: &str = "{{ ' ' ~ player.elapsed if player.elapsed }}";
const SPACE_AND_LENGTH: &str = "{{ ' ' ~ player.length if player.length }}";
/// A stream has none.
const PROGRESS: &str = "player.progress | default(none)";

pub fn pages(context: &mut Context) -> Vec<Page> {
    let Some(player) = context.player() else { return Vec::new() };
    let rows = rows(&player.status, context.instant - player.since, context.geometry);
    render(&rows, &["player".into(), "words".into()].into(), context)
}

/// `age` is for how long the track has been in its state.
fn rows(status: &Status, age: Duration, geometry: &Geometry) -> Vec<RowTemplate> {
    if status.state == State::Paused && !geometry.has_dots && geometry.icon("pause").is_none() {
        return vec![RowTemplate::plain("{{ words.pause }}")];
    }
    let is_turn_of_time =
        age.as_secs() % ROUND >= TRACK_SECONDS && status.elapsed.is_some() && status.state == State::Playing;
    let progress = match (geometry.rows, geometry.columns) {
        _ if !is_turn_of_time => None,
        (1, ..14) => Some(RowTemplate::new(icon("", geometry), "", ELAPSED)),
        (1, _) if status.length.is_some() => Some(RowTemplate::new(icon(" ", geometry), "", SPACE_AND_ELAPSED)),
        _ => None,
    };
    progress.map_or_else(|| track_rows(geometry), |row| vec![row.with_bar(PROGRESS)])
}

/// The usual layout.
pub fn track_rows(geometry: &Geometry) -> Vec<RowTemplate> {
    let icon_and_time = format!("{}{ELAPSED} ", icon(" ", geometry));
    let track = RowTemplate::plain(TITLE_AND_ARTIST);
    match (geometry.rows, geometry.columns) {
        (4.., _) => vec![
            RowTemplate::plain("{{ player.title | default('') }}"),
            RowTemplate::plain("{{ player.artist | default('') }}"),
            RowTemplate::new(icon_and_time, "", SPACE_AND_LENGTH),
            RowTemplate::default().with_bar(PROGRESS),
        ],
        (2.., 20..) => vec![track, RowTemplate::new(icon_and_time, "", SPACE_AND_LENGTH).with_bar(PROGRESS)],
        (2.., _) => vec![track, RowTemplate::new(icon_and_time, "", "").with_bar(PROGRESS)],
        (_, 14..) => vec![RowTemplate::new(icon(" ", geometry), TITLE_AND_ARTIST, SPACE_AND_ELAPSED)],
        _ => vec![RowTemplate::new(icon("", geometry), TITLE_AND_ARTIST, "")],
    }
}

/// The sign for playing or paused and what follows it. Segments have no such sign.
fn icon(gap: &str, geometry: &Geometry) -> String {
    if geometry.has_dots { format!("{ICON}{gap}") } else { String::new() }
}

/// The panel's own icons that tell the state.
pub fn icons(context: &Context) -> Vec<String> {
    let geometry = context.geometry;
    match context.player().map(|player| player.status.state) {
        Some(State::Playing) => geometry.icon("play").into_iter().chain(&geometry.spinners).cloned().collect(),
        _ => geometry.icon("pause").into_iter().cloned().collect(),
    }
}

pub fn volume(percent: u8, geometry: &Geometry, words: &Words) -> Page {
    let short: String = words.get("volume").chars().take(3).collect();
    let (figure, bar) = (percent.to_string(), Some(f64::from(percent)));
    let with_bar = [labelled(words.get("volume"), &figure, geometry), Row { bar, ..Row::default() }];
    Page::of(match (geometry.rows, geometry.columns) {
        (4.., _) => [&[Row::default()][..], &with_bar].concat(),
        (2.., _) => with_bar.into(),
        (_, 14..) => vec![Row { bar, ..Row::ends(short + " ", format!("{figure:>4}")) }],
        (_, 7..) => vec![Row::ends(short, figure)],
        _ => vec![Row::ends("", figure)],
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn on_one_row_the_title_returns_after_each_turn_of_the_progress() {
        let (elapsed, length) = (Some(Duration::from_secs(30)), Some(Duration::from_secs(300)));
        let status = Status { state: State::Playing, elapsed, length, ..Status::default() };
        for columns in [8, 16] {
            let geometry = Geometry { columns, rows: 1, has_dots: true, ..Geometry::default() };
            let hides_title =
                |second: &u64| rows(&status, Duration::from_secs(*second), &geometry)[0].text.0 != TITLE_AND_ARTIST;
            assert_eq!(Vec::from_iter((0..50).filter(hides_title)), [16, 17, 18, 19, 36, 37, 38, 39]);
        }
    }
}
