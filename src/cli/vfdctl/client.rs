//! Finding the daemon and its displays.

use std::time::Duration;

use futures_util::StreamExt;
use tokio::sync::watch;
use zbus::fdo::{DBusProxy, ObjectManagerProxy};
use zbus::proxy::{Builder, CacheProperties, Defaults};
use zbus::{Connection, MessageStream, OwnedObjectPath, Proxy};

use super::{Result, complain};
use crate::api::{BusAddress, DISPLAYS, DisplayProxy, KeypadProxy, NAME, ROOT, ScreenProxy, SimulatorProxy};
use crate::text::quoted;

const PATIENCE: Duration = Duration::from_secs(25);

pub const NO_DISPLAY: &str = "vfdd has no display; describe one in /etc/vfdd/vfdd.toml, then run `sudo vfdctl reload`";

pub struct Client {
    pub connection: Connection,
    /// The name that `--display` gave.
    wanted: Option<String>,
}

/// The interfaces of one display.
pub struct Target {
    pub name: String,
    pub display: DisplayProxy<'static>,
    pub base: ScreenProxy<'static>,
    pub keypad: Option<KeypadProxy<'static>>,
    pub simulator: Option<SimulatorProxy<'static>>,
}

/// A connection, whether the daemon is on it, and whether the broker can start it.
async fn probe(bus: &BusAddress) -> zbus::Result<(Connection, bool, bool)> {
    let connection = bus.builder().method_timeout(PATIENCE).build().await?;
    let broker = DBusProxy::new(&connection).await?;
    let running = broker.name_has_owner(NAME.try_into()?).await?;
    let activatable = !running && broker.list_activatable_names().await?.iter().any(|name| name.as_str() == NAME);
    Ok((connection, running, activatable))
}

/// A proxy that asks the daemon for each property, so that it never shows a stale one.
pub async fn proxy<P>(connection: &Connection, path: OwnedObjectPath) -> Result<P>
where
    P: From<Proxy<'static>> + Defaults,
{
    Ok(Builder::new(connection).path(path).cache_properties(CacheProperties::No).build().await?)
}

/// Signals whenever the daemon comes, goes, or sends a signal that also fits the match rule `narrowing`.
pub async fn news(connection: &Connection, narrowing: &str) -> Result<watch::Receiver<()>> {
    let rules = [
        format!("type='signal',path_namespace='{ROOT}'{narrowing}"),
        format!("type='signal',member='NameOwnerChanged',arg0='{NAME}'"),
    ];
    let (sender, receiver) = watch::channel(());
    for rule in rules {
        // Each is drained at once, since a full queue would also hold up the replies to our calls.
        let (mut signals, sender) =
            (MessageStream::for_match_rule(rule.as_str(), connection, None).await?, sender.clone());
        tokio::spawn(async move { while signals.next().await.is_some() && sender.send(()).is_ok() {} });
    }
    Ok(receiver)
}

impl Client {
    /// Prefers a daemon that runs to one that would have to be started.
    pub async fn connect(bus: Option<BusAddress>, wanted: Option<String>) -> Result<Self> {
        let (mut startable, mut misses) = (None, Vec::new());
        for bus in bus.map_or(vec![BusAddress::System, BusAddress::Session], |bus| vec![bus]) {
            match probe(&bus).await {
                Ok((connection, true, _)) => return Ok(Self { connection, wanted }),
                Ok((connection, _, true)) => startable = startable.or(Some(connection)),
                Ok(_) => misses.push(format!("it is not on {bus}")),
                Err(error) => misses.push(format!("{bus} cannot be reached ({error})")),
            }
        }
        let advice = "start it with `systemctl start vfdd`, or try `vfdd --demo`";
        let connection =
            startable.ok_or_else(|| format!("vfdd is not running: {}; {advice}", misses.join(", and ")))?;
        Ok(Self { connection, wanted })
    }

    /// Every display, if there is any.
    pub async fn all_targets(&self) -> Result<Vec<Target>> {
        let manager = ObjectManagerProxy::builder(&self.connection).destination(NAME).path(ROOT).build().await?;
        let mut targets = Vec::new();
        for (path, interfaces) in manager.get_managed_objects().await? {
            let has = |name: &str| interfaces.keys().any(|interface| interface.as_str() == format!("{NAME}.{name}"));
            if has("Display") {
                targets.push(Target {
                    name: path.trim_start_matches(DISPLAYS).trim_start_matches('/').into(),
                    display: proxy(&self.connection, path.clone()).await?,
                    base: proxy(&self.connection, path.clone()).await?,
                    keypad: Some(proxy(&self.connection, path.clone()).await?).filter(|_| has("Keypad")),
                    simulator: Some(proxy(&self.connection, path.clone()).await?).filter(|_| has("Simulator")),
                });
            }
        }
        targets.sort_by(|a, b| a.name.cmp(&b.name));
        Ok(targets)
    }

    /// The display that was asked for, or else all of them.
    pub async fn targets(&self) -> Result<Vec<Target>> {
        let mut targets = self.all_targets().await?;
        if targets.is_empty() {
            return Err(NO_DISPLAY.to_string().into());
        }
        let Some(wanted) = &self.wanted else { return Ok(targets) };
        match targets.iter().position(|target| target.name.eq_ignore_ascii_case(wanted)) {
            Some(at) => Ok(vec![targets.remove(at)]),
            None => Err(format!("there is no display {}; use one of: {}", quoted(wanted), names(&targets)).into()),
        }
    }

    /// The display that was asked for, or else the only one.
    pub async fn target(&self) -> Result<Target> {
        only(self.targets().await?)
    }
}

fn names(targets: &[Target]) -> String {
    targets.iter().map(|target| target.name.as_str()).collect::<Vec<_>>().join(", ")
}

pub fn only(targets: Vec<Target>) -> Result<Target> {
    match <[Target; 1]>::try_from(targets) {
        Ok([target]) => Ok(target),
        Err(targets) => Err(format!("there are several displays; choose with --display: {}", names(&targets)).into()),
    }
}

impl Target {
    /// Waits until what was written is on the chip. If it cannot be, the daemon keeps it, so that is only a warning.
    pub async fn settle(&self) -> Result<()> {
        if let Err(error) = self.display.sync().await {
            complain(format_args!(
                "{} is offline, and will show this once it is back: {}",
                self.name,
                super::Error::from(error)
            ));
        }
        Ok(())
    }

    /// Refuses to go on with something that is to be looked at, if the glass cannot light.
    pub async fn require_lit(&self) -> Result<()> {
        self.display.sync().await?;
        if !self.display.power().await? || self.display.brightness().await? == 0 {
            return Err(
                format!("{} is dark; run `vfdctl power on` and `vfdctl brightness 100` first", self.name).into()
            );
        }
        Ok(())
    }
}
