//! What a screen of the config shows at one moment. Nothing here talks to the daemon.

use tokio::time::Instant;

use super::context::Context;
use super::page::{Page, Row, without_cut_numbers};
use super::ready_made::{clock, playing, spectrum, system};
use crate::config::{ScreenConfig, ScreenKind};
use crate::player::{State, Track};
use crate::template::{MISSING, RowTemplate, Variables};

/// Whether a screen is to be there at all.
pub fn is_wanted(config: &ScreenConfig, context: &mut Context) -> Result<bool, String> {
    let has_something_to_show = match config.kind {
        ScreenKind::Playing => {
            let player = context.player();
            context.note_change_at(player.as_ref().and_then(|player| Some(context.instant + player.lasts?)));
            player.is_some_and(|player| player.is_active)
        }
        ScreenKind::Spectrum(_) => context.readings.spectrum.is_some(),
        ScreenKind::Own | ScreenKind::Clock(_) | ScreenKind::System { .. } => true,
    };
    match &config.when {
        Some(when) if has_something_to_show => {
            Ok(when.evaluate(&context.values(&config.when_variables))?.is_some_and(|value| value.is_true()))
        }
        _ => Ok(has_something_to_show),
    }
}

/// The pages of a screen that is wanted.
pub fn pages(config: &ScreenConfig, context: &mut Context) -> Vec<Page> {
    let mut pages = match &config.kind {
        _ if !config.rows.is_empty() => render(&config.rows, &config.row_variables, context),
        ScreenKind::Playing => playing::pages(context),
        ScreenKind::Clock(clock) => clock::pages(clock, context),
        ScreenKind::Spectrum(config) => spectrum::pages(config, context),
        ScreenKind::System { disk, sysfs } => system::pages(disk, sysfs, context),
        ScreenKind::Own => Vec::new(),
    };
    match config.kind {
        ScreenKind::Playing => {
            if !config.rows.is_empty() {
                pages.truncate(1);
            }
            for page in &mut pages {
                page.icons = playing::icons(context);
                page.keeps_awake = context.player().is_some_and(|player| player.status.state == State::Playing);
            }
        }
        ScreenKind::System { .. } if context.readings.has_had_under_voltage => {
            pages.push(system::warning(context.geometry, context.words));
        }
        _ => {}
    }
    pages.iter_mut().for_each(|page| page.turn = config.turn.or(page.turn));
    pages
}

/// Rows that the display has no room for go onto more pages. One that fails shows as missing, and spares the others.
pub fn render(rows: &[RowTemplate], variables: &Variables, context: &mut Context) -> Vec<Page> {
    let values = context.values(variables);
    let mut failed = |problem| {
        context.problem = Some(problem);
        Row::plain(MISSING)
    };
    let rows: Vec<Row> = rows.iter().map(|row| row.render(&values).unwrap_or_else(&mut failed)).collect();
    let rows: Vec<Row> = rows.into_iter().map(|row| without_cut_numbers(row, context.geometry)).collect();
    rows.chunks(context.geometry.rows.max(1)).map(|rows| Page::of(rows.into())).collect()
}

/// The track, and since when it has been in its state, if the screen shows the player.
pub fn track(config: &ScreenConfig, context: &Context) -> Option<(Track, Instant)> {
    let shows_player =
        config.kind == ScreenKind::Playing || config.row_variables.iter().any(|name| name.starts_with("player"));
    context.player().filter(|_| shows_player).map(|player| (player.status.track, player.since))
}
