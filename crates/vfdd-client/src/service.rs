//! What systemd says of `vfdd.service`.

use zbus::fdo::DBusProxy;
use zbus::proxy::CacheProperties;
use zbus::{Connection, OwnedObjectPath, proxy};

const SYSTEMD: &str = "org.freedesktop.systemd1";

#[proxy(
    interface = "org.freedesktop.systemd1.Unit",
    default_service = "org.freedesktop.systemd1",
    default_path = "/org/freedesktop/systemd1/unit/vfdd_2eservice"
)]
trait AnyUnit {
    #[zbus(property)]
    fn load_state(&self) -> zbus::Result<String>;
    #[zbus(property)]
    fn active_state(&self) -> zbus::Result<String>;
    #[zbus(property)]
    fn unit_file_state(&self) -> zbus::Result<String>;
    #[zbus(property)]
    fn job(&self) -> zbus::Result<(u32, OwnedObjectPath)>;
}

#[proxy(
    interface = "org.freedesktop.systemd1.Service",
    default_service = "org.freedesktop.systemd1",
    default_path = "/org/freedesktop/systemd1/unit/vfdd_2eservice"
)]
trait ServiceUnit {
    #[zbus(property)]
    fn status_text(&self) -> zbus::Result<String>;
}

/// What systemd is doing with the daemon.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ServiceState {
    /// It runs.
    Running,
    /// It is starting or about to, or between two tries.
    Starting,
    /// It has been stopped, or has never been started.
    Stopped,
    /// It has failed and is not to be tried again, as after a bad config.
    Failed,
}

/// The daemon's systemd unit.
#[derive(Clone, Debug)]
pub struct Service {
    /// What systemd is doing with it.
    pub state: ServiceState,
    /// Whether it starts at boot.
    pub is_enabled: bool,
    /// The daemon's last word, which is its error if it ended with one.
    status: String,
}

impl Service {
    /// `None` if this is not the bus of a systemd that has the unit.
    pub(crate) async fn ask(connection: &Connection) -> Option<Self> {
        Self::try_ask(connection).await.ok().flatten()
    }

    async fn try_ask(connection: &Connection) -> zbus::Result<Option<Self>> {
        if !DBusProxy::new(connection).await?.name_has_owner(SYSTEMD.try_into()?).await? {
            return Ok(None);
        }
        let unit = AnyUnitProxy::builder(connection).cache_properties(CacheProperties::No).build().await?;
        if unit.load_state().await? == "not-found" {
            return Ok(None);
        }
        let (job, _) = unit.job().await?;
        let state = match unit.active_state().await?.as_str() {
            "active" | "reloading" => ServiceState::Running,
            "activating" => ServiceState::Starting,
            _ if job != 0 => ServiceState::Starting,
            "failed" => ServiceState::Failed,
            _ => ServiceState::Stopped,
        };
        let is_enabled = unit.unit_file_state().await?.starts_with("enabled");
        let service = ServiceUnitProxy::builder(connection).cache_properties(CacheProperties::No).build().await?;
        Ok(Some(Self { state, is_enabled, status: service.status_text().await? }))
    }

    /// Why there is no daemon, and what to do.
    pub(crate) fn explain_absence(&self) -> String {
        let error = self.status.strip_prefix(crate::protocol::FAILED_STATUS);
        match (self.state, error) {
            (ServiceState::Stopped, _) if self.is_enabled => {
                "the service is stopped; run `sudo systemctl start vfdd`".into()
            }
            (ServiceState::Stopped, _) => "the service is disabled; run `sudo systemctl enable --now vfdd`".into(),
            (ServiceState::Failed, Some(error)) => format!("{error} (then run `sudo systemctl restart vfdd`)"),
            (_, Some(error)) => error.into(),
            (_, None) => "the service does not come up; `journalctl -u vfdd` says why".into(),
        }
    }
}
