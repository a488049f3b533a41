//! The pages of one screen of the config, each on a screen of the daemon's.

use jiff::tz::TimeZone;
use vfdd_client::{FollowedDisplay, Result, ScreenHandle, ScreenOptions, Update};
use vfdd_terminal::wall_clock;

use super::page::{Geometry, Page};
use crate::config::ScreenConfig;

#[derive(Default)]
pub struct PageScreens {
    /// What the pages are laid out for.
    geometry: Geometry,
    screens: Vec<(ScreenHandle, Page)>,
}

impl PageScreens {
    pub fn is_empty(&self) -> bool {
        self.screens.is_empty()
    }

    /// Shows pages that take turns, or with none gives the display back. Only what has changed is sent.
    pub async fn show(
        &mut self,
        pages: Vec<Page>,
        config: &ScreenConfig,
        display: &FollowedDisplay,
        geometry: &Geometry,
        is_new_track: bool,
    ) -> Result<()> {
        self.screens.truncate(if *geometry == self.geometry { pages.len() } else { 0 });
        self.geometry.clone_from(geometry);
        for (index, page) in pages.into_iter().enumerate() {
            match self.screens.get_mut(index) {
                Some((_, shown)) if *shown == page => {}
                Some((screen, shown)) if shown.clock == page.clock => {
                    screen.update(page.changes(shown, geometry, is_new_track)).await?;
                    *shown = page;
                }
                // A clock's format is given only as its screen is made.
                Some(outdated) => *outdated = (create(&page, config, display, geometry).await?, page),
                None => self.screens.push((create(&page, config, display, geometry).await?, page)),
            }
        }
        Ok(())
    }

    pub async fn take_turn(&self) -> Result<()> {
        match self.screens.first() {
            Some((screen, _)) => screen.take_turn().await,
            None => Ok(()),
        }
    }
}

async fn create(
    page: &Page,
    config: &ScreenConfig,
    display: &FollowedDisplay,
    geometry: &Geometry,
) -> Result<ScreenHandle> {
    let mut options = ScreenOptions::named(&config.name).sharing_turns();
    if config.is_passive {
        options = options.passive();
    }
    if let Some(clock) = &page.clock {
        options = options.clock(&clock.format, clock.blinks, own_zone());
    }
    let mut first = Update::new().priority(config.priority);
    (first.align, first.scroll) = (config.align, config.scroll);
    first.merge(page.changes(&Page::default(), geometry, true));
    let screen = display.screen(options);
    screen.update(first).await?;
    Ok(screen)
}

/// The zone that `TZ` gives this process, as the daemon takes it, unless that is the system's.
fn own_zone() -> Option<String> {
    let variable = std::env::var("TZ").ok().filter(|zone| !zone.ends_with("/etc/localtime"))?;
    let now = wall_clock();
    Some(match now.time_zone().iana_name() {
        Some(name) => name.into(),
        None if TimeZone::posix(&variable).is_ok() => variable,
        // A file of its own. POSIX counts an offset westwards.
        None => format!("LOCAL{}", -now.offset()),
    })
}
