//! The web app's way to the daemon, which may start late, stop and return, as may its bus.
//!
//! It has a connection of its own, so that pages cannot use up the screens and the calls that the other apps may have.
//! It listens for nothing, so that nothing wakes it.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::Mutex;
use vfdd_client::{Client, ConnectOptions, Display, DisplayChoice, DisplayDetails, Error, Result};

/// How long the daemon may take to answer.
pub const ANSWER_TIME: Duration = Duration::from_secs(5);

/// It is cheap to clone.
#[derive(Clone)]
pub struct Daemon {
    options: Arc<ConnectOptions>,
    /// The one display to serve, if not all.
    only: Option<Arc<str>>,
    found: Arc<Mutex<Found>>,
}

/// What was there at the last look.
#[derive(Default)]
struct Found {
    client: Option<Client>,
    displays: Vec<Display>,
}

/// Gives up on a daemon that is frozen.
pub async fn in_time<T>(call: impl Future<Output = Result<T>>) -> Result<T> {
    tokio::time::timeout(ANSWER_TIME, call).await.unwrap_or(Err(Error::NoAnswer))
}

impl Daemon {
    pub fn new(options: ConnectOptions, only: Option<String>) -> Self {
        Self { options: options.into(), only: only.map(Arc::from), found: Arc::default() }
    }

    pub async fn client(&self) -> Result<Client> {
        let mut found = self.found.lock().await;
        match &found.client {
            Some(client) => Ok(client.clone()),
            None => Ok(found.client.insert(self.options.look().await?).clone()),
        }
    }

    /// The displays as they are now.
    pub async fn displays(&self) -> Result<Vec<(Display, DisplayDetails)>> {
        let mut outcome = self.client().await?.displays_with_details().await;
        if matches!(outcome, Err(Error::BusGone)) {
            *self.found.lock().await = Found::default();
            outcome = self.client().await?.displays_with_details().await;
        }
        let mut displays = outcome?;
        displays.retain(|(display, _)| self.only.as_ref().is_none_or(|only| only.eq_ignore_ascii_case(&display.name)));
        self.found.lock().await.displays = displays.iter().map(|(display, _)| display.clone()).collect();
        Ok(displays)
    }

    /// One display as it is now.
    pub async fn display(&self, name: &str) -> Result<(Display, DisplayDetails)> {
        let mut displays = self.displays().await?;
        match displays.iter().position(|(display, _)| display.name.eq_ignore_ascii_case(name)) {
            Some(index) => Ok(displays.swap_remove(index)),
            None if displays.is_empty() => Err(Error::NoDisplay),
            None => {
                let known = displays.into_iter().map(|(display, _)| display.name).collect();
                Err(Error::UnknownDisplay { name: name.into(), known })
            }
        }
    }

    /// Makes a call on a display. To save a round trip, it is looked for only if it is not where it last was.
    pub async fn call<T, F>(&self, name: &str, call: impl Fn(Display) -> F) -> Result<T>
    where
        F: Future<Output = Result<T>>,
    {
        in_time(async {
            let known = DisplayChoice::named(name).filter(self.found.lock().await.displays.clone());
            if let Some(display) = known.unwrap_or_default().pop() {
                match call(display).await {
                    Err(Error::DaemonGone | Error::DisplayGone | Error::BusGone) => {}
                    outcome => return outcome,
                }
            }
            call(self.display(name).await?.0).await
        })
        .await
    }
}
