//! What systemd says of a service.

use std::collections::HashMap;
use std::time::Duration;

use rustix::time::{ClockId, clock_gettime};
use vfdd_client::Client;
use zbus::{OwnedObjectPath, OwnedVariant};

const SYSTEMD: &str = "org.freedesktop.systemd1";

/// One that has been restarted this often, the last time so recently, has not come to rest.
const RESTARTS: u32 = 2;
const SETTLING_TIME: Duration = Duration::from_secs(30);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum UnitState {
    Stopped,
    Running,
    /// It has failed, and is not tried again.
    Failed,
    /// It is restarted again and again.
    Failing,
}

/// `None` if there is no systemd, or that has not loaded the service.
pub async fn state_of(client: &Client, name: &str) -> Option<UnitState> {
    let (bus, unit) = (client.connection(), format!("{name}.service"));
    let manager = format!("{SYSTEMD}.Manager");
    let found =
        bus.call_method(Some(SYSTEMD), "/org/freedesktop/systemd1", Some(manager.as_str()), "GetUnit", &unit).await;
    let path: OwnedObjectPath = found.ok()?.body().deserialize().ok()?;
    let reply =
        bus.call_method(Some(SYSTEMD), path.as_str(), Some("org.freedesktop.DBus.Properties"), "GetAll", &"").await;
    let mut properties: HashMap<String, OwnedVariant> = reply.ok()?.body().deserialize().ok()?;
    let sub_state: String = properties.remove("SubState")?.try_into().ok()?;
    let restarts: u32 = properties.remove("NRestarts")?.try_into().ok()?;
    let started_at = Duration::from_micros(properties.remove("ExecMainStartTimestampMonotonic")?.try_into().ok()?);
    let age = Duration::try_from(clock_gettime(ClockId::Monotonic)).ok()?.saturating_sub(started_at);
    Some(match sub_state.as_str() {
        "dead" => UnitState::Stopped,
        "failed" => UnitState::Failed,
        "auto-restart" | "auto-restart-queued" => UnitState::Failing,
        _ if restarts >= RESTARTS && age < SETTLING_TIME => UnitState::Failing,
        _ => UnitState::Running,
    })
}
