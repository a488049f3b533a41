//! Finding the daemon's bus, or else the reason why there is no daemon.

use std::fmt;
use std::str::FromStr;
use std::time::{Duration, Instant};

use tokio::task::JoinHandle;
use zbus::Connection;
use zbus::fdo::DBusProxy;

use crate::protocol::NAME;
use crate::{Client, Error, Result, Service, ServiceState};

/// How long a daemon may take that is on its way.
const START_TIMEOUT: Duration = Duration::from_secs(25);

const POLL: Duration = Duration::from_millis(100);

/// Which message bus to use.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum BusAddress {
    /// The machine's.
    System,
    /// The user's.
    Session,
    /// The one at this D-Bus address.
    Other(String),
}

impl FromStr for BusAddress {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        match text.to_ascii_lowercase().as_str() {
            "system" => Ok(Self::System),
            "session" | "user" => Ok(Self::Session),
            _ if text.parse::<zbus::Address>().is_ok() => Ok(Self::Other(text.into())),
            _ => Err("use system, session, or an address like unix:path=/run/my.bus"),
        }
    }
}

impl fmt::Display for BusAddress {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::System => f.write_str("the system bus"),
            Self::Session => f.write_str("the session bus"),
            Self::Other(address) => write!(f, "the bus at {address}"),
        }
    }
}

/// How to find the daemon.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ConnectOptions {
    /// Its bus. By default that is the system bus, or else the session bus.
    pub bus: Option<BusAddress>,
    /// Whether the bus may start it, if its service is enabled but stopped.
    pub may_start: bool,
    /// Whether to wait up to 25 s for a daemon of which there is no sign yet. One that is starting is always waited for.
    pub wait: bool,
    /// How long any call may take. By default there is no limit, which questions need, and so does a program that is to
    /// outlast a daemon that is held up.
    pub call_timeout: Option<Duration>,
}

/// That there is no daemon. It prints as the reason, with what to do.
#[derive(Debug, Default)]
pub struct Absence {
    service: Option<Service>,
    /// A bus that can start the daemon.
    starter: Option<Connection>,
    /// Where it was looked for.
    misses: Vec<String>,
}

impl fmt::Display for Absence {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let advice = "start it with `sudo systemctl start vfdd`, or try `vfdd --demo`";
        match &self.service {
            Some(service) => f.write_str(&service.explain_absence()),
            None => write!(f, "{}; {advice}", self.misses.join(", and ")),
        }
    }
}

impl Absence {
    /// What systemd says of it, if there is one that has its unit.
    pub fn service(&self) -> Option<&Service> {
        self.service.as_ref()
    }

    /// Looks on one bus, and notes what is there if the daemon is not.
    async fn probe(&mut self, bus: &BusAddress, timeout: Option<Duration>) -> zbus::Result<Option<Connection>> {
        let mut builder = bus.builder().await?;
        if let Some(timeout) = timeout {
            builder = builder.method_timeout(timeout);
        }
        let connection = builder.build().await?;
        let broker = DBusProxy::new(&connection).await?;
        if broker.name_has_owner(NAME.try_into()?).await? {
            return Ok(Some(connection));
        }
        if *bus == BusAddress::System {
            self.service = Service::ask(&connection).await;
        }
        if broker.list_activatable_names().await?.iter().any(|name| name.as_str() == NAME) {
            self.starter.get_or_insert(connection);
        }
        Ok(None)
    }
}

impl From<Absence> for Error {
    fn from(absence: Absence) -> Self {
        Self::NotRunning(absence.to_string())
    }
}

/// Asks a bus to start the daemon. It answers only once that has its name, so the answer is not waited for.
fn start(connection: Connection) -> JoinHandle<zbus::Result<()>> {
    tokio::spawn(async move {
        DBusProxy::new(&connection).await?.start_service_by_name(NAME.try_into()?, 0).await?;
        Ok(())
    })
}

impl ConnectOptions {
    /// Finds the daemon.
    pub async fn connect(&self) -> Result<Client> {
        Ok(self.search().await?)
    }

    /// Looks once, and starts nothing.
    pub async fn look(&self) -> std::result::Result<Client, Absence> {
        let mut absence = Absence::default();
        for bus in self.bus.clone().map_or(vec![BusAddress::System, BusAddress::Session], |bus| vec![bus]) {
            match absence.probe(&bus, self.call_timeout).await {
                Ok(Some(connection)) => return Ok(Client { connection, bus }),
                Ok(None) => absence.misses.push(format!("it is not on {bus}")),
                Err(error) => absence.misses.push(format!("{bus} cannot be reached ({error})")),
            }
        }
        Err(absence)
    }

    /// Looks for as long as there is hope.
    pub async fn search(&self) -> std::result::Result<Client, Absence> {
        let (began, mut starting) = (Instant::now(), None::<JoinHandle<_>>);
        loop {
            // Asked before the look, so that a start that has just succeeded is not taken for one that failed.
            let start_is_over = starting.as_ref().is_some_and(JoinHandle::is_finished);
            let absence = match self.look().await {
                Ok(client) => return Ok(client),
                Err(absence) => absence,
            };
            let is_coming = match absence.service.as_ref().map(|service| service.state) {
                Some(ServiceState::Starting | ServiceState::Running) => true,
                Some(ServiceState::Failed) => false,
                Some(ServiceState::Stopped) | None => {
                    if self.may_start && starting.is_none() {
                        starting = absence.starter.clone().map(start);
                    }
                    starting.is_some() && !start_is_over
                }
            };
            if !(is_coming || self.wait) || began.elapsed() > START_TIMEOUT {
                return Err(absence);
            }
            tokio::time::sleep(POLL).await;
        }
    }
}
