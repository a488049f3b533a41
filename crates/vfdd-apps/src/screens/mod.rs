//! The screens of the config, on each display. One task draws them all, each only when something that it uses changes.

mod context;
mod display_screens;
mod drawing;
mod page;
mod page_screens;
mod ready_made;
mod running_screen;

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::future::pending;
use std::sync::Arc;

pub use context::{built_in_values, trial_context};
use display_screens::{DisplayScreens, OnRefusal};
use futures_util::future::{OptionFuture, select_all};
use futures_util::{FutureExt, StreamExt, stream};
pub use ready_made::format::Format;
pub use ready_made::ready_made_as_config;
use tokio::sync::watch;
use tokio::time::sleep_until;
use vfdd_client::{ChangeFilter, Changes, Client, DisplayChoice, Error, FollowedDisplay, Result};

use crate::config::AppsConfig;
use crate::health::{Condition, Reporter};
use crate::values::{Shared, Source};

pub struct Screens {
    /// Set if the screens are for all displays, as those come and go. Otherwise the loss of the one display ends them.
    client: Option<Client>,
    daemon_changes: Changes,
    displays: Vec<DisplayScreens>,
    /// For the screens that name a display which the daemon lacks.
    absent_displays: Vec<Reporter>,
    shared: Shared,
}

impl Screens {
    pub async fn on_all_displays(client: Client, shared: Shared) -> Result<Self> {
        // The first item makes it look for the displays.
        let daemon_changes = stream::iter([()]).chain(client.changes(ChangeFilter::Displays).await?).boxed();
        Ok(Self { client: Some(client), daemon_changes, displays: Vec::new(), absent_displays: Vec::new(), shared })
    }

    pub fn on_one_display(display: FollowedDisplay, shared: Shared) -> Result<Self> {
        let mut display = DisplayScreens::new(String::new(), display);
        display.look_at_display()?;
        let daemon_changes = stream::pending().boxed();
        Ok(Self { client: None, daemon_changes, displays: vec![display], absent_displays: Vec::new(), shared })
    }

    /// Shows the screens of each config that comes.
    pub async fn run(mut self, mut configs: watch::Receiver<Arc<AppsConfig>>) -> Result<Infallible> {
        let mut readings = self.shared.readings.subscribe();
        let mut config = configs.borrow_and_update().clone();
        self.configure(&config);
        loop {
            readings.mark_unchanged();
            self.refresh(&config).await?;
            let redraw_at = self.displays.iter().filter_map(DisplayScreens::redraw_at).min();
            tokio::select! {
                _ = readings.changed() => {}
                Some(()) = OptionFuture::from(redraw_at.map(sleep_until)) => {}
                Ok(()) = configs.changed() => {
                    config = configs.borrow_and_update().clone();
                    self.configure(&config);
                }
                change = self.daemon_changes.next() => {
                    change.ok_or(Error::BusGone)?;
                    self.find_new_displays(&config).await?;
                }
                index = next_changed(&mut self.displays) => self.follow_display(index, &config).await?,
            }
        }
    }

    fn configure(&mut self, config: &AppsConfig) {
        for display in &mut self.displays {
            display.configure(config, &self.shared);
        }
        self.absent_displays.clear();
        for screen in
            config.screens.iter().filter(|screen| !self.displays.iter().any(|display| screen.is_on(&display.name)))
        {
            let reporter = self.shared.health.reporter(format!("screen {}", screen.name));
            reporter.set(Condition::Waiting, "vfdd is not running, or has no display for it");
            self.absent_displays.push(reporter);
        }
    }

    async fn find_new_displays(&mut self, config: &AppsConfig) -> Result<()> {
        let Some(client) = &self.client else { return Ok(()) };
        let all = match client.displays().await {
            Err(Error::DaemonGone) => Vec::new(),
            all => all?,
        };
        for found in all {
            if self.displays.iter().all(|known| known.name != found.name)
                && let Ok(followed) = client.follow(DisplayChoice::named(&found.name)).await
            {
                let mut display = DisplayScreens::new(found.name, followed);
                if display.look_at_display().is_ok() {
                    self.displays.push(display);
                }
            }
        }
        self.configure(config);
        Ok(())
    }

    async fn follow_display(&mut self, index: usize, config: &AppsConfig) -> Result<()> {
        match self.displays[index].look_at_display() {
            Err(_) if self.client.is_some() => {
                self.displays.remove(index);
                self.find_new_displays(config).await
            }
            outcome => outcome,
        }
    }

    async fn refresh(&mut self, config: &AppsConfig) -> Result<()> {
        let has_display = self.displays.iter().any(|display| matches!(display.display.current(), Ok(Some(_))));
        let (mut volume_change, mut is_under_voltage_new) = (None, false);
        self.shared.readings.send_if_modified(|readings| {
            volume_change = readings.volume_change.take();
            // It waits for a display, since a weak supply shows first at boot.
            is_under_voltage_new = has_display && std::mem::take(&mut readings.is_under_voltage_new);
            false
        });
        let on_refusal = if self.client.is_some() { OnRefusal::Retry } else { OnRefusal::Stop };
        for display in &mut self.displays {
            if let Some(change) = &volume_change {
                display.notify_of_volume(change, config).await;
            }
            if is_under_voltage_new {
                display.notify_of_under_voltage(config).await;
            }
            display.refresh(config, &self.shared, on_refusal).await?;
        }
        self.publish_demand();
        Ok(())
    }

    fn publish_demand(&self) {
        let sources = self.displays.iter().flat_map(|display| &display.screens).flat_map(|screen| screen.sources());
        let needed: BTreeSet<&String> =
            sources.filter_map(|source| if let Source::Own(name) = source { Some(name) } else { None }).collect();
        if !self.shared.demand.borrow().iter().eq(needed.iter().copied()) {
            self.shared.demand.send_replace(needed.into_iter().cloned().collect());
        }
    }
}

/// Waits until a display may have gone, come back or become another, and returns its index.
async fn next_changed(displays: &mut [DisplayScreens]) -> usize {
    if displays.is_empty() {
        return pending().await;
    }
    let (_, index, _) = select_all(displays.iter_mut().map(|display| display.display.changed().boxed())).await;
    index
}
