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
trait Service {
    #[zbus(property)]
    fn status_text(&self) -> zbus::Result<String>;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Activity {
    Running,
    /// Or about to, or between two tries.
    Starting,
    Stopped,
    /// And not to be tried again, as after a bad config.
    Failed,
}

pub struct Unit {
    pub activity: Activity,
    /// Whether it starts at boot.
    pub enabled: bool,
    /// The daemon's last word, which is its error if it ended with one.
    status: String,
}

impl Unit {
    /// `None` if this is not the bus of a systemd that has the unit.
    pub async fn ask(connection: &Connection) -> Option<Self> {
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
        let activity = match unit.active_state().await?.as_str() {
            "active" | "reloading" => Activity::Running,
            "activating" => Activity::Starting,
            _ if job != 0 => Activity::Starting,
            "failed" => Activity::Failed,
            _ => Activity::Stopped,
        };
        let enabled = unit.unit_file_state().await?.starts_with("enabled");
        let service = ServiceProxy::builder(connection).cache_properties(CacheProperties::No).build().await?;
        Ok(Some(Self { activity, enabled, status: service.status_text().await? }))
    }

    /// Why there is no daemon, and what to do.
    pub fn explain(&self) -> String {
        let error = self.status.strip_prefix(crate::daemon::FAILED);
        match (self.activity, error) {
            (Activity::Stopped, _) if self.enabled => "the service is stopped; run `sudo systemctl start vfdd`".into(),
            (Activity::Stopped, _) => "the service is disabled; run `sudo systemctl enable --now vfdd`".into(),
            (Activity::Failed, Some(error)) => format!("{error} (then run `sudo systemctl restart vfdd`)"),
            (_, Some(error)) => error.into(),
            (_, None) => "the service does not come up; `journalctl -u vfdd` says why".into(),
        }
    }
}
