//! All the screens of the config that are on one display.

use std::cmp::Reverse;
use std::time::Duration;

use tokio::time::Instant;
use vfdd_client::{Align, FollowedDisplay, Notification, Priority, Result, Update};

use super::context::Context;
use super::page::{Geometry, Page};
use super::ready_made::{playing, system};
use super::running_screen::{Drawing, RunningScreen};
use crate::config::{AppsConfig, ReadyMade};
use crate::health::Condition;
use crate::values::{Shared, VolumeChange};

/// How long a change of the volume shows.
const VOLUME_TIME: Duration = Duration::from_millis(1500);

/// What follows when the daemon refuses a screen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OnRefusal {
    Stop,
    Retry,
}

pub struct DisplayScreens {
    pub name: String,
    pub display: FollowedDisplay,
    /// From the highest priority down.
    pub screens: Vec<RunningScreen>,
    /// `None` while the daemon is away.
    geometry: Option<Geometry>,
}

impl DisplayScreens {
    pub fn new(name: String, display: FollowedDisplay) -> Self {
        Self { name, display, screens: Vec::new(), geometry: None }
    }

    /// Takes up a config. A screen whose table is the same stays as it is.
    pub fn configure(&mut self, config: &AppsConfig, shared: &Shared) {
        let mut old = std::mem::take(&mut self.screens);
        for wanted in config.screens.iter().filter(|screen| screen.is_on(&self.name)) {
            let mut screen = match old.iter().position(|old| old.config == *wanted) {
                Some(index) => old.remove(index),
                None => RunningScreen::new(
                    wanted.clone(),
                    shared.health.reporter(format!("screen {} on {}", wanted.name, self.name)),
                ),
            };
            screen.config.place.clone_from(&wanted.place);
            // The words or the language may be others.
            screen.invalidate();
            self.screens.push(screen);
        }
        self.screens.sort_by_key(|screen| Reverse(screen.config.priority));
    }

    /// Finds out what the display is now.
    pub fn look_at_display(&mut self) -> Result<()> {
        self.geometry = self.display.current()?.map(|display| Geometry::of(&display.info));
        for screen in &mut self.screens {
            screen.invalidate();
        }
        Ok(())
    }

    /// When a screen that is not covered has to be drawn again.
    pub fn redraw_at(&self) -> Option<Instant> {
        self.geometry.as_ref()?;
        let top =
            self.screens.iter().find(|screen| screen.is_up()).map_or(Priority::Hidden, |screen| screen.config.priority);
        self.screens.iter().filter(|screen| screen.config.priority >= top).filter_map(|screen| screen.redraw_at).min()
    }

    /// Draws and sends each screen that is due.
    pub async fn refresh(&mut self, config: &AppsConfig, shared: &Shared, on_refusal: OnRefusal) -> Result<()> {
        let Some(geometry) = self.geometry.clone() else {
            self.screens.iter().for_each(|screen| screen.reporter.set(Condition::Waiting, "vfdd is not running"));
            return Ok(());
        };
        let mut drawings = self.draw(config, shared, &geometry);
        // Those that go are last, so that what they uncover is up to date by then.
        drawings.sort_by_key(|(_, drawing)| drawing.pages.is_empty());
        for (index, drawing) in drawings {
            match self.screens[index].show(drawing, &self.display, &geometry).await {
                Err(error) if on_refusal == OnRefusal::Retry => self.screens[index].note_refusal(&error),
                outcome => outcome?,
            }
        }
        Ok(())
    }

    fn draw(&mut self, config: &AppsConfig, shared: &Shared, geometry: &Geometry) -> Vec<(usize, Drawing)> {
        let (readings, now) = (shared.readings.borrow(), Instant::now());
        let (mut drawings, mut top) = (Vec::new(), Priority::Hidden);
        for (index, screen) in self.screens.iter_mut().enumerate() {
            let mut is_up = screen.is_up();
            if screen.is_due(&readings, now, screen.config.priority < top) {
                let kind = screen.config.kind.clone();
                if let Some(drawing) =
                    screen.draw(&mut Context::new(&readings, geometry, &config.words, config.language, &kind))
                {
                    is_up = !drawing.pages.is_empty();
                    drawings.push((index, drawing));
                }
            }
            if is_up {
                top = top.max(screen.config.priority);
            }
        }
        drawings
    }

    fn has(&self, ready_made: ReadyMade) -> bool {
        self.screens.iter().any(|screen| screen.config.kind.ready_made() == Some(ready_made))
    }

    /// Shows the level, if this display shows the track or has the knob.
    pub async fn notify_of_volume(&self, change: &VolumeChange, config: &AppsConfig) {
        if self.has(ReadyMade::Playing) || change.display.as_ref() == Some(&self.name) {
            let notification = Notification::default().tag("volume").timeout(VOLUME_TIME);
            self.notify(|geometry| playing::volume(change.percent, geometry, &config.words), notification).await;
        }
    }

    pub async fn notify_of_under_voltage(&self, config: &AppsConfig) {
        if self.has(ReadyMade::System) {
            let notification = Notification::new(Update::new().align(Align::Center)).tag("under-voltage");
            self.notify(|geometry| system::warning(geometry, &config.words), notification).await;
        }
    }

    /// To miss one is no harm.
    async fn notify(&self, draw: impl Fn(&Geometry) -> Page, mut notification: Notification) {
        if let (Ok(Some(display)), Some(geometry)) = (self.display.current(), &self.geometry) {
            notification.content.merge(draw(geometry).changes(&Page::default(), geometry, true));
            display.notify(&notification).await.ok();
        }
    }
}
