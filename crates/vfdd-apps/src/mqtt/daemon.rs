//! The daemon's side of the bridge. The daemon may start late, stop and return, as may its bus.

use std::convert::Infallible;
use std::time::{Duration, Instant};

use futures_util::StreamExt;
use tokio::sync::mpsc;
use tokio::time::{sleep, timeout};
use vfdd_client::{ChangeFilter, Changes, Client, ConnectOptions, Error, KeyEvent, Notification, Result, Row, Update};
use vfdd_terminal::print_error;
use vfdd_text::{RateLimiter, quoted};

use super::command::Command;
use super::state::{Settings, State};

/// How often a daemon is looked for while its bus is not known.
const RETRY: Duration = Duration::from_secs(1);

/// Changes that follow each other faster than this are read together.
const PERIOD: Duration = Duration::from_millis(200);

/// A daemon that says nothing is asked this often whether it is still there, and has this long to answer.
const PING_PERIOD: Duration = Duration::from_secs(15);
const ANSWER_TIME: Duration = Duration::from_secs(5);

/// What `ON` gives a display whose brightness has always been 0. No display is harmed by it.
const USUAL_BRIGHTNESS: u32 = 50;

#[derive(Clone)]
pub struct BridgedDisplay {
    pub state: State,
    /// Its brightness when that was last above 0.
    lit_brightness: u32,
    pub display: vfdd_client::Display,
}

/// The displays, or `None` while the daemon is away or frozen.
pub type Survey = Option<Vec<BridgedDisplay>>;

impl BridgedDisplay {
    fn of(display: vfdd_client::Display, before: &[Self]) -> Self {
        let info = &display.info;
        let icons = info.icons.iter().map(|icon| (icon.clone(), info.lit_icons.contains(icon))).collect();
        let state = State {
            name: display.name.clone(),
            chip: info.chip.clone(),
            rows: info.rows as usize,
            is_asleep: info.is_asleep,
            has_keys: display.keypad.is_some(),
            is_online: info.is_online,
            settings: Settings { text: info.text.clone(), power: info.power, brightness: info.brightness, icons },
        };
        let earlier = before.iter().find(|earlier| earlier.state.name == state.name);
        let lit_brightness = match info.brightness {
            0 => earlier.map_or(USUAL_BRIGHTNESS, |earlier| earlier.lit_brightness),
            brightness => brightness,
        };
        Self { state, lit_brightness, display }
    }

    pub async fn apply(&self, command: &Command) -> Result<()> {
        let display = &self.display;
        match command {
            Command::Text(text) => display.update(&Update::new().text(text)).await,
            Command::Icon { name, lit } => display.base.set_icon(name, *lit).await,
            Command::Row { number, text } => display.update(&Update::new().row(*number, Row::plain(text))).await,
            Command::Notify { text, timeout, tag, priority } => {
                let mut notification = Notification::new(Update::new().text(text));
                (notification.timeout, notification.tag) = (*timeout, tag.clone());
                notification.content.priority = *priority;
                display.notify(&notification).await
            }
            Command::Dismiss(tag) => display.control.dismiss_notifications(tag).await.map(drop),
            Command::Light { power, brightness } => {
                if let Some(brightness) = brightness {
                    display.control.set_brightness(*brightness).await?;
                } else if *power == Some(true) && display.control.brightness().await? == 0 {
                    display.control.set_brightness(self.lit_brightness).await?;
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
            Command::Row { number, .. } => (*number as usize) < self.state.rows,
            Command::Text(_) | Command::Light { .. } | Command::Notify { .. } | Command::Dismiss(_) => true,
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
        let mut last_seen = Vec::new();
        loop {
            let (survey, _) = noting_freeze(self.survey(client, &last_seen, &log), surveys).await;
            let survey = survey?;
            last_seen = survey.clone().unwrap_or(last_seen);
            surveys.send(survey).await.ok();
            sleep(PERIOD).await;
            wait_for_change(client, &mut changes, surveys).await?;
        }
    }

    async fn survey(&self, client: &Client, before: &[BridgedDisplay], log: &RateLimiter) -> Result<Survey> {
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
        Ok(Some(displays.into_iter().map(|display| BridgedDisplay::of(display, before)).collect()))
    }
}

/// Waits for the daemon's answer. If that takes long, it says meanwhile that the daemon is away, and returns true.
async fn noting_freeze<T>(answer: impl Future<Output = T>, surveys: &mpsc::Sender<Survey>) -> (T, bool) {
    let mut answer = std::pin::pin!(answer);
    if let Ok(answer) = timeout(ANSWER_TIME, &mut answer).await {
        return (answer, false);
    }
    print_error(Error::NoAnswer);
    surveys.send(None).await.ok();
    (answer.await, true)
}

/// The end of a freeze is a change too.
async fn wait_for_change(client: &Client, changes: &mut Changes, surveys: &mpsc::Sender<Survey>) -> Result<()> {
    loop {
        if let Ok(change) = timeout(PING_PERIOD, changes.next()).await {
            return change.ok_or(Error::BusGone);
        }
        if let (_, true) = noting_freeze(client.ping(), surveys).await {
            return Ok(());
        }
    }
}

async fn pass_on_keys(client: &Client, keys: &mpsc::Sender<KeyEvent>) -> Result<Infallible> {
    let mut events = client.keys().await?;
    loop {
        keys.try_send(events.next().await.ok_or(Error::BusGone)??).ok();
    }
}
