//! The daemon's side of the bridge. The daemon may start late, stop and return, as may its bus.

use std::convert::Infallible;
use std::time::{Duration, Instant};

use futures_util::StreamExt;
use tokio::sync::mpsc;
use tokio::time::sleep;
use vfdd_client::{ChangeFilter, Client, ConnectOptions, Error, KeyEvent, Notification, Result, Update};
use vfdd_terminal::print_error;
use vfdd_text::{RateLimiter, quoted};

use super::command::Command;
use super::state::{Settings, State};

/// How often a daemon is looked for while its bus is not known.
const RETRY: Duration = Duration::from_secs(1);

/// Changes that follow each other faster than this are read together.
const PERIOD: Duration = Duration::from_millis(200);

#[derive(Clone)]
pub struct BridgedDisplay {
    pub state: State,
    pub display: vfdd_client::Display,
}

/// The displays, or `None` while the daemon is away.
pub type Survey = Option<Vec<BridgedDisplay>>;

impl BridgedDisplay {
    fn of(display: vfdd_client::Display) -> Self {
        let info = &display.info;
        let icons = info.icons.iter().map(|icon| (icon.clone(), info.lit_icons.contains(icon))).collect();
        let state = State {
            name: display.name.clone(),
            chip: info.chip.clone(),
            has_keys: display.keypad.is_some(),
            is_online: info.is_online,
            settings: Settings { text: info.text.clone(), power: info.power, brightness: info.brightness, icons },
        };
        Self { state, display }
    }

    pub async fn apply(&self, command: &Command) -> Result<()> {
        let display = &self.display;
        match command {
            Command::Text(text) => display.update(&Update::new().text(text)).await,
            Command::Icon { name, lit } => display.base.set_icon(name, *lit).await,
            Command::Notify(text) => display.notify(&Notification::new(Update::new().text(text))).await,
            Command::Light { power, brightness } => {
                if let Some(brightness) = brightness {
                    display.control.set_brightness(*brightness).await?;
                }
                if let Some(power) = power {
                    display.control.set_power(*power).await?;
                }
                Ok(())
            }
        }
    }

    /// Whether it has what a command is about.
    pub fn can_take(&self, command: &Command) -> bool {
        match command {
            Command::Icon { name, .. } => self.state.settings.icons.keys().any(|icon| icon.eq_ignore_ascii_case(name)),
            Command::Text(_) | Command::Light { .. } | Command::Notify(_) => true,
        }
    }
}

/// The way to the daemon. It has no limit on a call, so that a daemon that has been held up gets each command once.
pub enum DaemonAccess {
    Search(ConnectOptions),
    Shared(Client),
}

pub struct DaemonFollower {
    pub daemon: DaemonAccess,
    /// The one display to bridge, if not all.
    pub only: Option<String>,
}

impl DaemonFollower {
    /// Sends a survey at once and after each change, and each key event that there is room for.
    pub async fn run(self, surveys: mpsc::Sender<Survey>, keys: mpsc::Sender<KeyEvent>) -> Infallible {
        let mut has_told = false;
        loop {
            let found = match &self.daemon {
                DaemonAccess::Search(options) => options.look().await,
                DaemonAccess::Shared(client) => Ok(client.clone()),
            };
            match found {
                Ok(client) => {
                    let Err(error) = tokio::select! {
                        ended = self.pass_on_surveys(&client, &surveys) => ended,
                        ended = pass_on_keys(&client, &keys) => ended,
                    };
                    print_error(format_args!("{error} (this will be retried)"));
                }
                Err(absence) if !has_told => {
                    print_error(format_args!("waiting for vfdd, which is not running: {absence}"))
                }
                Err(_) => {}
            }
            has_told = true;
            surveys.send(None).await.ok();
            sleep(RETRY).await;
        }
    }

    async fn pass_on_surveys(&self, client: &Client, surveys: &mpsc::Sender<Survey>) -> Result<Infallible> {
        let mut changes = client.changes(ChangeFilter::State).await?;
        let log = RateLimiter::default();
        loop {
            surveys.send(self.survey(client, &log).await?).await.ok();
            sleep(PERIOD).await;
            changes.next().await.ok_or(Error::BusGone)?;
        }
    }

    async fn survey(&self, client: &Client, log: &RateLimiter) -> Result<Survey> {
        let mut displays = match client.displays().await {
            Err(Error::DaemonGone) => return Ok(None),
            displays => displays?,
        };
        if let Some(name) = &self.only {
            displays.retain(|display| display.name.eq_ignore_ascii_case(name));
            // That may be a slip, which is no reason to take anything out of Home Assistant.
            if displays.is_empty() {
                if log.allows(Instant::now()) {
                    print_error(format_args!("there is no display {}", quoted(name)));
                }
                return Ok(None);
            }
        }
        Ok(Some(displays.into_iter().map(BridgedDisplay::of).collect()))
    }
}

async fn pass_on_keys(client: &Client, keys: &mpsc::Sender<KeyEvent>) -> Result<Infallible> {
    let mut events = client.keys().await?;
    loop {
        keys.try_send(events.next().await.ok_or(Error::BusGone)??).ok();
    }
}
