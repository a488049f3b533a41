//! One screen of the config on one display: when it is drawn again, and how it is doing.

use std::collections::BTreeSet;
use std::time::Duration;

use tokio::time::Instant;
use vfdd_client::{FollowedDisplay, Result};

use super::context::{Context, source_of};
use super::drawing;
use super::page::{Geometry, Page};
use super::page_screens::PageScreens;
use crate::config::{ScreenConfig, ScreenKind};
use crate::health::{Condition, Reporter};
use crate::player::Track;
use crate::values::{Readings, Source};

/// How long a screen waits for the first reading of a value, so that it does not start with dashes.
const FIRST_READING: Duration = Duration::from_millis(300);

/// When a screen that the daemon has refused is tried again.
const RETRY: Duration = Duration::from_secs(5);

/// What is to be sent to the daemon.
pub struct Drawing {
    pub pages: Vec<Page>,
    is_new_track: bool,
    takes_turn: bool,
}

pub struct RunningScreen {
    pub config: ScreenConfig,
    pub reporter: Reporter,
    when_sources: BTreeSet<Source>,
    row_sources: BTreeSet<Source>,
    screens: PageScreens,
    /// The revision of the readings as it was last drawn. `None` if it has to be drawn whatever they say.
    drawn_at: Option<u64>,
    /// When something that it shows changes by itself.
    pub redraw_at: Option<Instant>,
    /// Since when it has been wanted, if it is.
    wanted_since: Option<Instant>,
    track: Option<(Track, Instant)>,
}

impl RunningScreen {
    pub fn new(config: ScreenConfig, reporter: Reporter) -> Self {
        let own_source = match config.kind {
            ScreenKind::Playing => Some(Source::Player),
            ScreenKind::Spectrum(_) => Some(Source::Spectrum),
            ScreenKind::System { .. } => Some(Source::Machine),
            ScreenKind::Own | ScreenKind::Clock(_) => None,
        };
        Self {
            when_sources: config.when_variables.iter().filter_map(|name| source_of(name)).chain(own_source).collect(),
            row_sources: config.row_variables.iter().filter_map(|name| source_of(name)).collect(),
            config,
            reporter,
            screens: PageScreens::default(),
            drawn_at: None,
            redraw_at: None,
            wanted_since: None,
            track: None,
        }
    }

    /// What it needs at the moment: its rows' values only while it is wanted.
    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        self.when_sources.iter().chain(self.row_sources.iter().filter(|_| self.wanted_since.is_some()))
    }

    pub fn is_up(&self) -> bool {
        !self.screens.is_empty()
    }

    pub fn invalidate(&mut self) {
        self.drawn_at = None;
    }

    /// One that is covered is left as it is until it is uncovered.
    pub fn is_due(&self, readings: &Readings, now: Instant, is_covered: bool) -> bool {
        let Some(drawn_at) = self.drawn_at else { return true };
        let has_changed = || self.sources().any(|source| readings.has_changed_since(source, drawn_at));
        !is_covered && (self.redraw_at.is_some_and(|at| at <= now) || has_changed())
    }

    /// `None` while it waits for a first reading.
    pub fn draw(&mut self, context: &mut Context) -> Option<Drawing> {
        let pages = self.pages(context);
        match (context.problem.take(), self.wanted_since) {
            (Some(problem), _) => self.reporter.fail(format_args!("{}: {problem}", self.config.place.0)),
            (None, Some(_)) => self.reporter.set(Condition::Ok, "it is among the display's screens"),
            (None, None) => self.reporter.set(Condition::Ok, "it has nothing to show"),
        }
        self.drawn_at = Some(context.readings.revision());
        self.redraw_at = context.changes_at();
        let pages = pages?;
        let before = std::mem::replace(&mut self.track, drawing::track(&self.config, context));
        Some(Drawing {
            pages,
            is_new_track: before.as_ref().map(|(track, _)| track) != self.track.as_ref().map(|(track, _)| track),
            takes_turn: self.config.kind == ScreenKind::Playing && before != self.track,
        })
    }

    fn pages(&mut self, context: &mut Context) -> Option<Vec<Page>> {
        let wanted_before = self.wanted_since.take();
        let is_wanted = drawing::is_wanted(&self.config, context);
        if is_wanted != Ok(true) {
            context.problem = is_wanted.err();
            return Some(Vec::new());
        }
        let waits_until = *self.wanted_since.insert(wanted_before.unwrap_or(context.instant)) + FIRST_READING;
        let is_unread =
            |source: &Source| matches!(source, Source::Own(name) if !context.readings.own.contains_key(name));
        if context.instant < waits_until && self.row_sources.iter().any(is_unread) {
            context.note_change_at(Some(waits_until));
            return None;
        }
        Some(drawing::pages(&self.config, context))
    }

    pub async fn show(&mut self, drawing: Drawing, display: &FollowedDisplay, geometry: &Geometry) -> Result<()> {
        self.screens.show(drawing.pages, &self.config, display, geometry, drawing.is_new_track).await?;
        if drawing.takes_turn { self.screens.take_turn().await } else { Ok(()) }
    }

    pub fn note_refusal(&mut self, error: &vfdd_client::Error) {
        self.reporter.fail(error);
        self.redraw_at = Some(Instant::now() + RETRY);
    }
}
