use zbus::fdo::{DBusProxy, ObjectManagerProxy};
use zbus::names::BusName;
use zbus::proxy::{Builder, CacheProperties, Defaults};
use zbus::{Connection, OwnedObjectPath, Proxy};

use crate::display::Interfaces;
use crate::protocol::{NAME, ROOT, via};
use crate::proxies::DaemonProxy;
use crate::{BusAddress, ConnectOptions, Display, DisplayChoice, Error, FollowedDisplay, Result, Service};

/// A connection to the bus that the daemon is on. It is cheap to clone.
#[derive(Clone)]
pub struct Client {
    pub(crate) connection: Connection,
    pub(crate) bus: BusAddress,
}

/// What a running daemon is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DaemonInfo {
    /// Such as `0.2.0`.
    pub version: String,
    /// The path of its config, which is empty for the demo.
    pub config_file: String,
    /// When that had last been changed as it was read, in microseconds since 1970.
    pub config_time: u64,
    /// The user that it runs as, if the bus tells.
    pub user: Option<u32>,
    /// The same for its groups.
    pub groups: Option<Vec<u32>>,
    /// Its unit, if it is on the system bus of a systemd that has one.
    pub service: Option<Service>,
}

/// One run of the daemon. A call to it never starts another, as one to the well-known name would.
pub(crate) struct DaemonRun<'a> {
    connection: &'a Connection,
    name: BusName<'static>,
}

impl DaemonRun<'_> {
    /// A proxy that asks the daemon for each property, so that it never shows a stale one.
    pub(crate) async fn proxy<P: From<Proxy<'static>> + Defaults>(&self, path: OwnedObjectPath) -> Result<P> {
        let builder = Builder::new(self.connection).destination(self.name.clone()).path(path);
        Ok(builder.cache_properties(CacheProperties::No).build().await?)
    }

    /// The run that a proxy calls.
    pub(crate) fn of<'a>(proxy: &'a Proxy<'static>) -> DaemonRun<'a> {
        DaemonRun { connection: proxy.connection(), name: proxy.destination().to_owned() }
    }
}

impl Client {
    /// Finds the daemon on the system bus, or else on the session bus. [`ConnectOptions`] has other ways.
    pub async fn connect() -> Result<Self> {
        ConnectOptions::default().connect().await
    }

    /// Connects to a bus whether or not the daemon is there yet. Calls have no time limit.
    pub async fn on_bus(bus: BusAddress) -> Result<Self> {
        let unreachable = |error| Error::NotRunning(format!("{bus} cannot be reached ({error})"));
        let connection = async { bus.builder().await?.build().await }.await.map_err(unreachable)?;
        Ok(Self { connection, bus })
    }

    /// The bus on which the daemon was found.
    pub fn bus(&self) -> &BusAddress {
        &self.bus
    }

    /// The connection, to share with other uses of that bus.
    pub fn connection(&self) -> &Connection {
        &self.connection
    }

    /// Every display as it is at this moment, in the order of their names.
    pub async fn displays(&self) -> Result<Vec<Display>> {
        Ok(self.displays_with_properties().await?.into_iter().map(|(display, _)| display).collect())
    }

    pub(crate) async fn displays_with_properties(&self) -> Result<Vec<(Display, Interfaces)>> {
        let daemon = self.daemon().await?;
        let manager: ObjectManagerProxy = daemon.proxy(ROOT.try_into()?).await?;
        let mut displays = Vec::new();
        for (path, interfaces) in manager.get_managed_objects().await? {
            if let Some(display) = Display::of(&daemon, path, &interfaces).await? {
                displays.push((display, interfaces));
            }
        }
        displays.sort_by(|(first, _), (second, _)| first.name.cmp(&second.name));
        Ok(displays)
    }

    /// One display, for as long as this run of the daemon has it.
    pub async fn display(&self, choice: &DisplayChoice) -> Result<Display> {
        choice.pick(self.displays().await?, None)
    }

    /// One display, through restarts and reloads of the daemon. It fails if the daemon is there and has no such display.
    pub async fn follow(&self, choice: DisplayChoice) -> Result<FollowedDisplay> {
        FollowedDisplay::start(self.clone(), choice).await
    }

    /// Returns once the daemon has answered. It never starts one.
    pub async fn ping(&self) -> Result<()> {
        self.daemon().await?.proxy::<DaemonProxy>(ROOT.try_into()?).await?.version().await.map(drop)
    }

    /// Makes the daemon read its config again. A bad one is refused with its error.
    pub async fn reload(&self) -> Result<()> {
        self.daemon().await?.proxy::<DaemonProxy>(ROOT.try_into()?).await?.reload().await
    }

    /// What the daemon is.
    pub async fn daemon_info(&self) -> Result<DaemonInfo> {
        let daemon = self.daemon().await?;
        let root: DaemonProxy = daemon.proxy(ROOT.try_into()?).await?;
        let credentials = DBusProxy::new(&self.connection).await?.get_connection_credentials(daemon.name).await?;
        Ok(DaemonInfo {
            version: root.version().await?,
            config_file: root.config_file().await?,
            config_time: root.config_time().await?,
            user: credentials.unix_user_id(),
            groups: credentials.unix_group_ids().cloned(),
            service: if self.bus == BusAddress::System { Service::ask(&self.connection).await } else { None },
        })
    }

    /// The program and process id of a screen's [owner](crate::protocol::ScreenEntry::owner), as in `vfdctl[512]`, if
    /// that is a D-Bus client which is still there. Where `/proc` hides the program, it is `process[512]`.
    pub async fn process_of(&self, owner: &str) -> Option<String> {
        let (via::DBUS, name) = owner.split_once(' ')? else { return None };
        let broker = DBusProxy::new(&self.connection).await.ok()?;
        let pid = broker.get_connection_unix_process_id(name.try_into().ok()?).await.ok()?;
        let program = std::fs::read_to_string(format!("/proc/{pid}/comm")).unwrap_or_else(|_| "process".into());
        Some(format!("{}[{pid}]", program.trim_end()))
    }

    pub(crate) async fn daemon(&self) -> Result<DaemonRun<'_>> {
        let owner = DBusProxy::new(&self.connection).await?.get_name_owner(NAME.try_into()?).await?;
        Ok(DaemonRun { connection: &self.connection, name: owner.into_inner().into() })
    }
}
