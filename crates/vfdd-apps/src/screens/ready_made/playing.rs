//! How a track and the volume look on each display.

use std::time::Duration;

use crate::config::Words;
use crate::player::{State, Status};
use crate::screens::context::{Context, clock_time};
use crate::screens::drawing::render;
use crate::screens::page::{Geometry, Page, Row, labelled};
use crate::template::RowTemplate;

/// One row has no room for both, so the progress follows the track. A long title gets the time that it needs.
const TRACK_TURN: Duration = Duration::from_secs(16);
const PROGRESS_TURN: Duration = Duration::from_secs(4);

const TITLE_AND_ARTIST: &str = "{{ [player.title, player.artist] | select | join(' - ') }}";
const ICON: &str = "{{ '⏸' if player.state == 'paused' else '▶' }}";
const ELAPSED: &str = "{{ player.elapsed | default('') }}";
const SPACE_AND_ELAPSED: &str = "{{ ' ' ~ player.elapsed if player.elapsed }}";
const SPACE_AND_LENGTH: &str = "{{ ' ' ~ player.length if player.length }}";
/// A stream has none.
const PROGRESS: &str = "player.progress | default(none)";

pub fn pages(context: &mut Context) -> Vec<Page> {
    let Some(player) = context.player() else { return Vec::new() };
    let (status, geometry) = (player.status, context.geometry);
    let mut page = |rows: &[RowTemplate]| {
        render(rows, &["player".into(), "words".into()].into(), context).pop().unwrap_or_default()
    };
    if status.state == State::Paused && !geometry.has_dots && geometry.icon("pause").is_none() {
        return vec![page(&[RowTemplate::plain("{{ words.pause }}")])];
    }
    let mut rows = track_rows(geometry);
    if !has_room_for_length(&status, geometry) {
        rows.iter_mut().filter(|row| row.right.0 == SPACE_AND_LENGTH).for_each(|row| row.right.0.clear());
    }
    match progress_row(&status, geometry) {
        Some(progress) => vec![
            Page { turn: Some(TRACK_TURN), finishes_scrolling: true, ..page(&rows) },
            Page { turn: Some(PROGRESS_TURN), ..page(&[progress.with_bar(PROGRESS)]) },
        ],
        None => vec![page(&rows)],
    }
}

/// Beside the icon, and an elapsed time that has grown as long.
fn has_room_for_length(status: &Status, geometry: &Geometry) -> bool {
    let icon_and_spaces = if geometry.has_dots { 4 } else { 2 };
    let width = geometry.width(&clock_time(status.length.unwrap_or_default(), geometry));
    2 * width + icon_and_spaces <= geometry.columns
}

/// What takes turns with the track, on a display that needs that.
fn progress_row(status: &Status, geometry: &Geometry) -> Option<RowTemplate> {
    match (geometry.rows, geometry.columns) {
        _ if status.elapsed.is_none() || status.state != State::Playing => None,
        (1, ..14) => Some(RowTemplate::new(icon("", geometry), "", ELAPSED)),
        (1, _) if status.length.is_some() => Some(RowTemplate::new(icon(" ", geometry), "", SPACE_AND_ELAPSED)),
        _ => None,
    }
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
        _ => vec![labelled("", &figure, geometry)],
    })
}

#[cfg(test)]
mod tests {
    use tokio::sync::mpsc;
    use tokio::time::Instant;

    use super::*;
    use crate::config::ScreenKind;
    use crate::player::Report;
    use crate::template::Language;
    use crate::values::Readings;

    /// The ends of the last row that has a time, with a `|` between them.
    fn times(elapsed: u64, length: u64, columns: usize, rows: usize, has_dots: bool) -> String {
        let [elapsed, length] = [elapsed, length].map(|seconds| Some(Duration::from_secs(seconds)));
        let status = Status { state: State::Playing, elapsed, length, ..Status::default() };
        let mut readings = Readings::default();
        let now = Instant::now();
        readings.players.take(Report::Status(0, status.into(), mpsc::channel(1).0), now);
        let (geometry, words) = (Geometry { columns, rows, has_dots, ..Geometry::default() }, Words::default());
        let mut context = Context::new(&readings, &geometry, &words, Language::default(), &ScreenKind::Playing);
        context.instant = now;
        let rows = pages(&mut context).into_iter().flat_map(|page| page.rows);
        rows.map(|row| format!("{}|{}", row.left, row.right)).rfind(|ends| ends.contains(char::is_numeric)).unwrap()
    }

    #[test]
    fn a_long_time_drops_the_icon_the_length_or_the_seconds() {
        let (one_hour, eleven_hours, length) = (4995, 40_995, 43_200);
        assert_eq!(times(one_hour, length, 8, 1, true), "▶|1:23:15");
        assert_eq!(times(eleven_hours, length, 8, 1, true), "|11:23:15");
        assert_eq!(times(one_hour, length, 6, 1, true), "▶|1:23");
        assert_eq!(times(eleven_hours, length, 4, 1, false), "|11.23");
        assert_eq!(times(eleven_hours, length, 8, 2, true), "11:23:15|");
        assert_eq!(times(eleven_hours, length, 16, 4, true), "▶ 11:23:15 |");
        assert_eq!(times(eleven_hours, length, 20, 4, true), "▶ 11:23:15 | 12:00:00");
    }
}
