//! The screen that `text` and `bar` write on: the base screen, or their own for as long as they run.

use std::time::Duration;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use tokio::sync::mpsc;
use vfdd_client::{Align, FollowedDisplay, Priority, ScreenHandle, ScreenOptions, Scroll, Update};

use crate::error::Result;
use crate::screen_report;
use crate::session::{Session, sync_or_warn};
use crate::values::milliseconds;

/// How text is laid out.
#[derive(Args, Default)]
pub struct Layout {
    /// Where short text stands. On the base screen, this and the next three stay until they are changed
    #[arg(long, ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(["left", "center", "centre", "right"]).try_map(|word| word.parse::<Align>()))]
    align: Option<Align>,
    /// What long text does
    #[arg(long, ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(["loop", "swing", "clip"]).try_map(|word| word.parse::<Scroll>()))]
    scroll: Option<Scroll>,
    /// The time for each cell of scrolling
    #[arg(long, value_name = "MS", value_parser = milliseconds)]
    scroll_step_ms: Option<Duration>,
    /// The rest before scrolling starts
    #[arg(long, value_name = "MS", value_parser = milliseconds)]
    scroll_pause_ms: Option<Duration>,
}

impl Layout {
    pub fn update(&self) -> Update {
        let mut update = Update::new();
        update.align = self.align;
        update.scroll = self.scroll;
        update.scroll_step = self.scroll_step_ms;
        update.scroll_pause = self.scroll_pause_ms;
        update
    }
}

pub struct ScreenWriter {
    display: FollowedDisplay,
    screen: ScreenHandle,
    /// That of a screen of its own. Without one, this is the base screen.
    priority: Option<Priority>,
}

impl ScreenWriter {
    /// Nothing shows until the first update. A screen of its own is called `name`.
    pub fn new(display: FollowedDisplay, name: &str, priority: Option<Priority>) -> Self {
        let screen =
            if priority.is_some() { display.screen(ScreenOptions::named(name)) } else { display.base_screen() };
        Self { display, screen, priority }
    }

    pub async fn show(&self, mut update: Update) -> Result<()> {
        update.priority = self.priority;
        Ok(self.screen.update(update).await?)
    }

    /// The same, but a screen of its own is hidden until the next [`Self::show`].
    pub async fn hide(&self, mut update: Update) -> Result<()> {
        update.priority = self.priority.and(Some(Priority::Hidden));
        Ok(self.screen.update(update).await?)
    }

    /// Says so if another screen hides what has been shown.
    pub async fn warn_if_covered(&self, session: &Session) {
        if let (Ok(Some(display)), Some(id)) = (self.display.current(), self.screen.id().await) {
            screen_report::warn_if_covered(&session.client, &display, id).await;
        }
    }

    /// The next line of input, unless the screen is lost first.
    pub async fn next_line(&self, lines: &mut mpsc::Receiver<String>) -> Result<Option<String>> {
        tokio::select! {
            biased;
            error = self.screen.lost() => Err(error.into()),
            line = lines.recv() => Ok(line),
        }
    }

    /// Waits until all is on the chip.
    pub async fn finish(&self) -> Result<()> {
        sync_or_warn(&self.screen.flush().await?).await
    }

    /// The same, and then holds a screen of its own until the process is interrupted.
    pub async fn hold(&self) -> Result<()> {
        let finished = self.finish().await;
        // If the daemon has just gone, such a screen will come back.
        if self.priority.is_some() { Err(self.screen.lost().await.into()) } else { finished }
    }
}
