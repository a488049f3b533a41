//! Finding the daemon's bus, or else the reason why there is no daemon.

use std::path::Path;
use std::time::{Duration, Instant};

use tokio::task::JoinHandle;
use vfdd_config::{Config, DEFAULT_PATH};
use zbus::Connection;
use zbus::fdo::DBusProxy;

use super::unit::{Activity, Unit};
use crate::api::{BusAddress, NAME};

/// How long a call may take, and a daemon that is on its way.
const TIMEOUT: Duration = Duration::from_secs(25);

const POLL: Duration = Duration::from_millis(100);

/// What a command wants of the daemon.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// Only to read, which is no reason to start it.
    Look,
    /// To change something. The bus may start an enabled service for that.
    Change,
    /// The same, with calls that wait for the user, however long that takes.
    Ask,
}

pub struct Search {
    /// What `--bus` gave.
    pub bus: Option<BusAddress>,
    pub purpose: Purpose,
    /// Whether to wait for a daemon of which there is no sign yet.
    pub wait: bool,
}

/// What one look at the buses has found.
pub enum Sighting {
    Running(BusAddress, Connection),
    Absent(Absence),
}

#[derive(Default)]
pub struct Absence {
    unit: Option<Unit>,
    /// A bus that can start the daemon.
    starter: Option<Connection>,
    /// Where it was looked for.
    misses: Vec<String>,
}

impl Absence {
    /// Why there is no daemon, and what to do.
    pub fn explain(&self) -> String {
        match &self.unit {
            Some(unit) => unit.explain(),
            None => format!(
                "{}; start it with `sudo systemctl start vfdd`, or try `vfdd --demo`",
                self.misses.join(", and ")
            ),
        }
    }

    /// Looks on one bus, and notes what is there if the daemon is not.
    async fn probe(&mut self, bus: &BusAddress, purpose: Purpose) -> zbus::Result<Option<Connection>> {
        let builder = if purpose == Purpose::Ask { bus.builder() } else { bus.builder().method_timeout(TIMEOUT) };
        let connection = builder.build().await?;
        let broker = DBusProxy::new(&connection).await?;
        if broker.name_has_owner(NAME.try_into()?).await? {
            return Ok(Some(connection));
        }
        if *bus == BusAddress::System {
            self.unit = Unit::ask(&connection).await;
        }
        if broker.list_activatable_names().await?.iter().any(|name| name.as_str() == NAME) {
            self.starter.get_or_insert(connection);
        }
        Ok(None)
    }
}

/// Asks a bus to start the daemon. It answers only once that has its name, so the answer is not waited for.
fn start(connection: Connection) -> JoinHandle<zbus::Result<()>> {
    tokio::spawn(async move {
        DBusProxy::new(&connection).await?.start_service_by_name(NAME.try_into()?, 0).await?;
        Ok(())
    })
}

impl Search {
    /// Looks once, and starts nothing.
    pub async fn look(&self) -> Sighting {
        let mut absence = Absence::default();
        for bus in self.bus.clone().map_or(vec![BusAddress::System, BusAddress::Session], |bus| vec![bus]) {
            match absence.probe(&bus, self.purpose).await {
                Ok(Some(connection)) => return Sighting::Running(bus, connection),
                Ok(None) => absence.misses.push(format!("it is not on {bus}")),
                Err(error) => absence.misses.push(format!("{bus} cannot be reached ({error})")),
            }
        }
        Sighting::Absent(absence)
    }

    /// Looks for as long as there is hope.
    pub async fn find(&self) -> Result<Connection, String> {
        let (began, mut starting) = (Instant::now(), None::<JoinHandle<_>>);
        loop {
            // Asked before the look, so that a start that has just succeeded is not taken for one that failed.
            let start_is_over = starting.as_ref().is_some_and(JoinHandle::is_finished);
            let absence = match self.look().await {
                Sighting::Running(_, connection) => return Ok(connection),
                Sighting::Absent(absence) => absence,
            };
            let hope = match absence.unit.as_ref().map(|unit| unit.activity) {
                Some(Activity::Starting | Activity::Running) => true,
                Some(Activity::Failed) => false,
                Some(Activity::Stopped) | None => {
                    if self.purpose != Purpose::Look && starting.is_none() {
                        starting = absence.starter.clone().map(start);
                    }
                    starting.is_some() && !start_is_over
                }
            };
            if !(hope || self.wait) || began.elapsed() > TIMEOUT {
                return Err(format!("vfdd is not running: {}", reason(&absence)));
            }
            tokio::time::sleep(POLL).await;
        }
    }
}

/// Where systemd cannot be asked, the config may still tell.
fn reason(absence: &Absence) -> String {
    let path = Path::new(DEFAULT_PATH);
    let bad_config = (absence.unit.is_none() && path.exists()).then(|| Config::load(path).err()).flatten();
    bad_config.map_or_else(|| absence.explain(), |error| error.to_string())
}
