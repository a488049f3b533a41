//! A page's own screen. It lasts as long as the answer to the request that made it, so it goes with a page that closes or
//! crashes.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use axum::body::Bytes;
use futures_util::{Stream, StreamExt, stream};
use serde_json::json;
use tokio::time::timeout;
use vfdd_client::proxies::ScreenProxy;
use vfdd_client::{ChangeFilter, Changes, Display, Error, Result};
use zbus::Variant;

use super::daemon::{Daemon, in_time};
use super::events::{KEEP_ALIVE, KEEP_ALIVE_PERIOD, event};

/// The screens of all pages. It is cheap to clone.
#[derive(Clone, Default)]
pub struct OwnScreens(Arc<Mutex<ScreensById>>);

/// Each with the name of its display.
type ScreensById = HashMap<String, (String, ScreenProxy<'static>)>;

/// To drop this closes the screen.
struct HeldScreen {
    id: String,
    screen: ScreenProxy<'static>,
    all: OwnScreens,
}

impl Drop for HeldScreen {
    fn drop(&mut self) {
        self.all.by_id().remove(&self.id);
        let screen = self.screen.clone();
        tokio::spawn(async move { screen.close().await });
    }
}

impl OwnScreens {
    fn by_id(&self) -> MutexGuard<'_, ScreensById> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn get(&self, display: &str, id: &str) -> Option<ScreenProxy<'static>> {
        let (own_display, screen) = self.by_id().get(id).cloned()?;
        own_display.eq_ignore_ascii_case(display).then_some(screen)
    }

    /// Makes a screen, and returns the events that tell its id and end if it is lost.
    pub async fn create(
        &self,
        daemon: &Daemon,
        display: &str,
        options: HashMap<&'static str, Variant<'static>>,
    ) -> Result<impl Stream<Item = Bytes> + use<>> {
        let (display, _) = in_time(daemon.display(display)).await?;
        let changes = daemon.client().await?.changes(ChangeFilter::Displays).await?;
        // As a task, so that a screen is closed again if its page leaves while it is being made.
        let task = tokio::spawn(self.clone().hold(display, options));
        let held = in_time(async { task.await.unwrap_or(Err(Error::DaemonGone)) }).await?;
        let first = event("screen", json!({ "id": held.id }));
        let rest = stream::unfold((held, changes), |(held, mut changes)| async {
            is_still_there(&held.screen, &mut changes).await.then_some((KEEP_ALIVE, (held, changes)))
        });
        Ok(stream::iter([first]).chain(rest))
    }

    async fn hold(self, display: Display, options: HashMap<&'static str, Variant<'static>>) -> Result<HeldScreen> {
        let screen = display.create_screen_from_options(options).await?;
        // At random, so that a page does not write on another's screen after a restart of the web app.
        let id = format!("{:016x}", fastrand::u64(..));
        self.by_id().insert(id.clone(), (display.name, screen.clone()));
        Ok(HeldScreen { id, screen, all: self })
    }
}

/// Waits for a restart or a reload of the daemon, or until a comment is due.
async fn is_still_there(screen: &ScreenProxy<'_>, changes: &mut Changes) -> bool {
    match timeout(KEEP_ALIVE_PERIOD, changes.next()).await {
        Ok(Some(())) => screen.lit_icons().await.is_ok(),
        Ok(None) => false,
        Err(_) => true,
    }
}
