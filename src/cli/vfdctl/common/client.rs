//! The daemon's displays, as a command finds them.

use std::collections::HashMap;

use futures_util::StreamExt;
use tokio::sync::watch;
use vfd_drivers::Chip;
use vfdd_text::quoted;
use zbus::fdo::{DBusProxy, ObjectManagerProxy};
use zbus::names::{BusName, OwnedInterfaceName};
use zbus::proxy::{Builder, CacheProperties, Defaults};
use zbus::{Connection, MessageStream, OwnedObjectPath, OwnedVariant, Proxy};

use super::error::{Error, Result};
use super::output::print_error;
use super::search::Purpose;
use crate::api::{DISPLAYS, DisplayProxy, KeypadProxy, NAME, ROOT, ScreenProxy, SimulatorProxy};

pub const NO_DISPLAY: &str = "vfdd has no display; describe one in /etc/vfdd/vfdd.toml, then run `sudo vfdctl reload`";

/// An object's properties, by interface and name.
pub type Interfaces = HashMap<OwnedInterfaceName, HashMap<String, OwnedVariant>>;

pub struct Client {
    pub connection: Connection,
    pub purpose: Purpose,
    /// The name that `--display` gave.
    pub wanted: Option<String>,
}

/// The interfaces of one display.
#[derive(Clone)]
pub struct Target {
    pub name: String,
    pub display: DisplayProxy<'static>,
    pub base: ScreenProxy<'static>,
    pub keypad: Option<KeypadProxy<'static>>,
    pub simulator: Option<SimulatorProxy<'static>>,
}

/// A proxy that asks the daemon for each property, so that it never shows a stale one.
pub async fn proxy<P>(connection: &Connection, daemon: &BusName<'static>, path: OwnedObjectPath) -> Result<P>
where
    P: From<Proxy<'static>> + Defaults,
{
    Ok(Builder::new(connection)
        .destination(daemon.clone())
        .path(path)
        .cache_properties(CacheProperties::No)
        .build()
        .await?)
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
    /// The name to call the daemon by. A look uses that of its connection, since a call to the
    /// well-known name would start a daemon that has stopped meanwhile.
    pub async fn daemon(&self) -> Result<BusName<'static>> {
        let name = BusName::try_from(NAME)?;
        Ok(match self.purpose {
            Purpose::Look => DBusProxy::new(&self.connection).await?.get_name_owner(name).await?.into_inner().into(),
            Purpose::Change | Purpose::Ask => name,
        })
    }

    /// Every display, with the properties that it has at this moment.
    pub async fn survey(&self) -> Result<Vec<(Target, Interfaces)>> {
        let (connection, daemon) = (&self.connection, &self.daemon().await?);
        let manager = ObjectManagerProxy::builder(connection).destination(daemon).path(ROOT).build().await?;
        let mut displays = Vec::new();
        for (path, interfaces) in manager.get_managed_objects().await? {
            let has = |name: &str| interfaces.contains_key(format!("{NAME}.{name}").as_str());
            if has("Display") {
                let target = Target {
                    name: path.trim_start_matches(DISPLAYS).trim_start_matches('/').into(),
                    display: proxy(connection, daemon, path.clone()).await?,
                    base: proxy(connection, daemon, path.clone()).await?,
                    keypad: has("Keypad").then_some(proxy(connection, daemon, path.clone()).await?),
                    simulator: has("Simulator").then_some(proxy(connection, daemon, path.clone()).await?),
                };
                displays.push((target, interfaces));
            }
        }
        displays.sort_by(|(a, _), (b, _)| a.name.cmp(&b.name));
        Ok(displays)
    }

    /// Every display, if there is any.
    pub async fn all_targets(&self) -> Result<Vec<Target>> {
        Ok(self.survey().await?.into_iter().map(|(target, _)| target).collect())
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
            None => {
                let source = if self.wanted == default_display() { ", which VFDD_DISPLAY names" } else { "" };
                Err(format!("there is no display {}{source}; use one of: {}", quoted(wanted), names(&targets)).into())
            }
        }
    }

    /// The display that was asked for, or else the only one.
    pub async fn target(&self) -> Result<Target> {
        only(self.targets().await?)
    }
}

/// The display that the environment names, if it names one.
pub fn default_display() -> Option<String> {
    std::env::var_os("VFDD_DISPLAY").filter(|name| !name.is_empty()).map(|name| name.to_string_lossy().into())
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
    /// One of its interfaces by the well-known name, so that it reaches and hears the daemon after a restart too.
    pub async fn lasting<P: From<Proxy<'static>> + Defaults>(&self) -> Result<P> {
        let display = self.display.inner();
        proxy(display.connection(), &NAME.try_into()?, display.path().to_owned().into()).await
    }

    /// Its chip.
    pub async fn chip(&self) -> Result<Chip> {
        let name = self.display.chip().await?;
        let unknown = || format!("this vfdctl is older than the daemon, and does not know its chip {}", quoted(&name));
        Ok(Chip::named(&name).ok_or_else(unknown)?)
    }

    /// Waits until what was written is on the chip. If it cannot be, the daemon keeps it, so that is only a warning.
    pub async fn settle(&self) -> Result<()> {
        match self.display.sync().await.map_err(Error::from) {
            Err(Error::Offline(why)) => {
                print_error(format_args!("{} is offline, and will show this once it is back: {why}", self.name));
                Ok(())
            }
            outcome => outcome,
        }
    }

    /// Refuses to go on with something that is to be looked at, if the display cannot light.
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
