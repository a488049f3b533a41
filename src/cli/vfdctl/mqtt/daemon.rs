//! Following the daemon, which may start late, stop and return, as may its bus.

use std::collections::HashMap;
use std::convert::Infallible;
use std::time::{Duration, Instant};

use futures_util::stream::{StreamExt, select};
use rustix::time::{ClockId, clock_gettime};
use tokio::sync::{Notify, mpsc};
use tokio::time::sleep;
use vfdd_text::{RateLimiter, quoted};
use zbus::{Message, MessageStream, OwnedVariant, Variant};

use super::command::Command;
use super::state::{Settings, State};
use crate::api::{DISPLAYS, NAME, ROOT};
use crate::cli::vfdctl::common::client::{Interfaces, Target};
use crate::cli::vfdctl::common::search::Sighting;
use crate::cli::vfdctl::common::{Client, Error, GlobalOptions, Purpose, Result, print_error};

/// How often a daemon is looked for while its bus is not known.
const RETRY: Duration = Duration::from_secs(1);

/// Changes that follow each other faster than this are read together.
const PERIOD: Duration = Duration::from_millis(200);

/// A key event that has been held up for longer is dropped.
const KEY_LIFE: Duration = Duration::from_secs(2);

/// The properties that a [`State`] is made from.
const WATCHED: [&str; 8] = ["Chip", "Online", "Text", "Power", "Brightness", "Icons", "LitIcons", "Keys"];

#[derive(Clone)]
pub struct Display {
    pub state: State,
    /// It calls this run of the daemon, so it never starts one that has been stopped.
    pub target: Target,
}

pub struct Key {
    pub display: String,
    pub name: String,
    pub action: String,
    monotonic: Duration,
}

/// The displays, or `None` while the daemon is away.
pub type Survey = Option<Vec<Display>>;

impl Key {
    pub fn is_fresh(&self) -> bool {
        let now = Duration::try_from(clock_gettime(ClockId::Monotonic)).unwrap_or_default();
        now.saturating_sub(self.monotonic) < KEY_LIFE
    }

    fn of(signal: &Message) -> Option<Self> {
        let header = signal.header();
        // The bus has checked the sender only of a signal that is for everybody.
        if header.member()? != "Key" || header.destination().is_some() {
            return None;
        }
        let display = header.path()?.strip_prefix(DISPLAYS)?.strip_prefix('/')?.into();
        let (name, action, usec) = signal.body().deserialize().ok()?;
        Some(Self { display, name, action, monotonic: Duration::from_micros(usec) })
    }
}

impl Display {
    pub async fn apply(&self, command: &Command) -> Result<()> {
        let Target { display, base, .. } = &self.target;
        match command {
            Command::Text(text) => base.update([("text", text.into())].into()).await?,
            Command::Icon { name, lit } => base.set_icon(name, *lit).await?,
            Command::Notify(text) => display.notify(text, HashMap::new()).await?,
            Command::Light { power, brightness } => {
                if let Some(brightness) = brightness {
                    display.set_brightness(*brightness).await?;
                }
                if let Some(power) = power {
                    display.set_power(*power).await?;
                }
            }
        }
        Ok(())
    }

    /// Whether it has what a command is about.
    pub fn can_take(&self, command: &Command) -> bool {
        match command {
            Command::Icon { name, .. } => self.state.settings.icons.keys().any(|icon| icon.eq_ignore_ascii_case(name)),
            Command::Text(_) | Command::Light { .. } | Command::Notify(_) => true,
        }
    }

    /// Whether both were found in one run of the daemon.
    pub fn is_of_same_run(&self, other: &Self) -> bool {
        self.target.display.inner().destination() == other.target.display.inner().destination()
    }
}

/// Sends a survey at once and after each change, and each key event that there is room for.
pub async fn follow(global: GlobalOptions, surveys: mpsc::Sender<Survey>, keys: mpsc::Sender<Key>) -> Infallible {
    let mut has_complained = false;
    loop {
        // With no limit on a call, a daemon that has been held up gets each command once.
        match global.search(Purpose::Ask).look().await {
            Sighting::Running(_, connection) => {
                let client = Client { connection, purpose: Purpose::Look, wanted: global.display.clone() };
                let Err(error) = follow_on_bus(&client, &surveys, &keys).await;
                print_error(format_args!("{error} (this will be retried)"));
                has_complained = true;
            }
            Sighting::Absent(absence) if !has_complained => {
                print_error(format_args!("waiting for vfdd, which is not running: {}", absence.explain()));
                has_complained = true;
            }
            Sighting::Absent(_) => {}
        }
        surveys.send(None).await.ok();
        sleep(RETRY).await;
    }
}

async fn follow_on_bus(
    client: &Client,
    surveys: &mpsc::Sender<Survey>,
    keys: &mpsc::Sender<Key>,
) -> Result<Infallible> {
    let stream = async |rule: String| MessageStream::for_match_rule(rule.as_str(), &client.connection, None).await;
    let mut signals = select(
        stream(format!("type='signal',sender='{NAME}',path_namespace='{ROOT}'")).await?,
        stream(format!("type='signal',member='NameOwnerChanged',arg0='{NAME}'")).await?,
    );
    let changed = Notify::new();
    // This never waits for anything else, since a full queue would also hold up the replies to our calls.
    let listening = async {
        while let Some(Ok(signal)) = signals.next().await {
            if let Some(key) = Key::of(&signal) {
                keys.try_send(key).ok();
            } else if may_change_state(&signal) {
                changed.notify_one();
            }
        }
    };
    let reading = async {
        let log = RateLimiter::default();
        loop {
            match survey(client).await {
                // That may be a slip, which is no reason to take anything out of Home Assistant.
                Ok(displays) if displays.is_empty() && client.wanted.is_some() => {
                    if log.allows(Instant::now()) {
                        print_error(format_args!(
                            "there is no display {}",
                            quoted(client.wanted.as_deref().unwrap_or_default())
                        ));
                    }
                    surveys.send(None).await.ok()
                }
                Ok(displays) => surveys.send(Some(displays)).await.ok(),
                Err(Error::DaemonGone) => surveys.send(None).await.ok(),
                Err(error) => return error,
            };
            sleep(PERIOD).await;
            changed.notified().await;
        }
    };
    tokio::select! {
        () = listening => Err(Error::BusGone),
        error = reading => Err(error),
    }
}

/// Most signals are only steps of a scroll.
fn may_change_state(signal: &Message) -> bool {
    let body = signal.body();
    match body.deserialize::<(&str, HashMap<&str, Variant>, Vec<&str>)>() {
        Ok((_, changed, _)) => WATCHED.iter().any(|property| changed.contains_key(property)),
        Err(_) => true,
    }
}

async fn survey(client: &Client) -> Result<Vec<Display>> {
    let mut displays = Vec::new();
    for (target, interfaces) in client.survey().await? {
        if client.wanted.as_ref().is_none_or(|wanted| wanted.eq_ignore_ascii_case(&target.name)) {
            displays.push(Display { state: state(&target, &interfaces)?, target });
        }
    }
    Ok(displays)
}

fn state(target: &Target, interfaces: &Interfaces) -> Result<State> {
    let icons: Vec<String> = property(interfaces, "Display", "Icons")?;
    let lit: Vec<String> = property(interfaces, "Screen", "LitIcons")?;
    Ok(State {
        name: target.name.clone(),
        chip: property(interfaces, "Display", "Chip")?,
        has_keys: target.keypad.is_some(),
        is_online: property(interfaces, "Display", "Online")?,
        settings: Settings {
            text: property(interfaces, "Screen", "Text")?,
            power: property(interfaces, "Display", "Power")?,
            brightness: property(interfaces, "Display", "Brightness")?,
            icons: icons.iter().map(|icon| (icon.clone(), lit.contains(icon))).collect(),
        },
    })
}

fn property<T: TryFrom<OwnedVariant>>(interfaces: &Interfaces, interface: &str, name: &str) -> Result<T> {
    let value = interfaces.get(format!("{NAME}.{interface}").as_str()).and_then(|properties| properties.get(name));
    let value = value.and_then(|value| value.try_clone().ok()?.try_into().ok());
    Ok(value.ok_or_else(|| format!("the daemon lacks the property {name}"))?)
}
