//! How each app and value is doing, for `status` and `doctor`.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde::{Deserialize, Serialize};
use tokio::time::Instant;
use vfdd_terminal::print_error;
use vfdd_text::RateLimiter;

/// How an app or a value is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, zbus::Type)]
#[serde(rename_all = "lowercase")]
#[zbus(signature = "s")]
pub enum Condition {
    /// It has not had its first result.
    Starting,
    /// It works.
    Ok,
    /// It lacks something that may well come, such as a first message, or it works only in part.
    Waiting,
    /// Something is wrong.
    Failed,
}

/// One app or value.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, zbus::Type)]
pub struct AppStatus {
    /// Such as `mqtt` or `value outside`.
    pub name: String,
    /// How it is doing.
    pub condition: Condition,
    /// The same in words.
    pub detail: String,
}

struct Entry {
    status: AppStatus,
    /// When it counts as failed, unless it reports again.
    stale_at: Option<Instant>,
    log: RateLimiter,
}

/// The entries of all that run.
#[derive(Clone, Default)]
pub struct Health(Arc<Mutex<BTreeMap<u64, Entry>>>);

impl Health {
    fn entries(&self) -> MutexGuard<'_, BTreeMap<u64, Entry>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds an entry, which stays until its reporter is dropped.
    pub fn reporter(&self, name: impl Into<String>) -> Reporter {
        let mut entries = self.entries();
        let id = entries.keys().next_back().map_or(0, |last| last + 1);
        let status = AppStatus { name: name.into(), condition: Condition::Starting, detail: "starting".into() };
        entries.insert(id, Entry { status, stale_at: None, log: RateLimiter::default() });
        Reporter { health: self.clone(), id }
    }

    /// In the order of their names.
    pub fn statuses(&self) -> Vec<AppStatus> {
        let status = |entry: &Entry| {
            let mut status = entry.status.clone();
            if entry.stale_at.is_some_and(|at| at <= Instant::now()) {
                status.condition = Condition::Failed;
                status.detail = format!("it is stale, and was last {}", status.detail);
            }
            status
        };
        let mut statuses: Vec<AppStatus> = self.entries().values().map(status).collect();
        statuses.sort_by(|first, second| first.name.cmp(&second.name));
        statuses
    }
}

/// One app's or value's entry.
pub struct Reporter {
    health: Health,
    id: u64,
}

impl Reporter {
    pub fn set(&self, condition: Condition, detail: impl Display) {
        self.set_until(condition, detail, None);
    }

    /// The same, for what goes stale.
    pub fn set_until(&self, condition: Condition, detail: impl Display, stale_at: Option<Instant>) {
        if let Some(entry) = self.health.entries().get_mut(&self.id) {
            entry.status.condition = condition;
            entry.status.detail = detail.to_string();
            entry.stale_at = stale_at;
        }
    }

    /// Notes a failure, and logs it if all was well before.
    pub fn fail(&self, problem: impl Display) {
        if let Some(entry) = self.health.entries().get(&self.id)
            && entry.status.condition != Condition::Failed
            && entry.log.allows(std::time::Instant::now())
        {
            print_error(format_args!("{}: {problem}", entry.status.name));
        }
        self.set(Condition::Failed, problem);
    }
}

impl Drop for Reporter {
    fn drop(&mut self) {
        self.health.entries().remove(&self.id);
    }
}
