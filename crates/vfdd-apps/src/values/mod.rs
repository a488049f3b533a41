//! Where the screens' values come from. Each source has a task that puts its latest reading into [`Readings`].

mod cava;
mod command;
mod configured_value;
mod disk;
pub mod file;
pub mod machine;
pub mod network;
mod parse;
pub mod spectrum;
mod topics;
mod under_voltage;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::Duration;

pub use cava::{cava_command, check_cava_pipe};
pub use configured_value::poll;
pub use disk::watch_disk;
use tokio::sync::watch;
use tokio::time::Instant;
pub use topics::follow_topics;
pub use under_voltage::watch_supply;

use crate::health::Health;
use crate::player::Players;

/// What the sources and the screens of one process share. It is cheap to clone.
#[derive(Clone, Default)]
pub struct Shared {
    pub readings: watch::Sender<Readings>,
    /// The owner's values that some screen needs at the moment.
    pub demand: watch::Sender<BTreeSet<String>>,
    pub health: Health,
}

/// Something that tells of its changes. The time and most of the machine's facts are read when a screen is drawn instead.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    Player,
    Spectrum,
    /// Its supply and its disks.
    Machine,
    Own(String),
}

/// One of the owner's values.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    /// `None` if it has failed.
    pub value: Option<minijinja::Value>,
    pub stale_at: Option<Instant>,
}

impl Reading {
    pub fn live(&self, now: Instant) -> Option<&minijinja::Value> {
        self.value.as_ref().filter(|_| self.stale_at.is_none_or(|at| now < at))
    }
}

/// A new level to show over the screens.
pub struct VolumeChange {
    pub percent: u8,
    /// The display whose key has set it, if one has.
    pub display: Option<String>,
}

/// The latest of every source.
#[derive(Default)]
pub struct Readings {
    /// One that has yet to be read is not among them.
    pub own: BTreeMap<String, Reading>,
    pub players: Players,
    /// The bars, unless there is silence.
    pub spectrum: Option<Vec<u32>>,
    /// How full each is, in percent.
    disks: BTreeMap<PathBuf, Option<u8>>,
    pub has_had_under_voltage: bool,
    /// These two wait to be shown as notifications.
    pub volume_change: Option<VolumeChange>,
    pub is_under_voltage_new: bool,
    /// Counts the changes, and for each source the count at its last.
    revision: u64,
    changed_in: BTreeMap<Source, u64>,
}

impl Readings {
    /// How full the disk at this path is, in percent.
    pub fn disk(&self, path: &Path) -> Option<u8> {
        if path == Path::new("/") { machine::disk_percent(path).ok() } else { *self.disks.get(path)? }
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn has_changed_since(&self, source: &Source, revision: u64) -> bool {
        self.changed_in.get(source).is_some_and(|changed_in| *changed_in > revision)
    }
}

impl Shared {
    /// Changes the readings. If `change` returns true, the screens that use `source` are drawn again.
    pub fn update(&self, source: Source, change: impl FnOnce(&mut Readings) -> bool) {
        self.readings.send_if_modified(|readings| {
            let has_changed = change(readings);
            if has_changed {
                readings.revision += 1;
                readings.changed_in.insert(source, readings.revision);
            }
            has_changed
        });
    }

    /// Makes one of the owner's values as if it had never been read.
    pub fn forget(&self, name: &str) {
        self.update(Source::Own(name.into()), |readings| readings.own.remove(name).is_some());
    }
}

/// The next multiple of `period` since the start, so that all that is read at one period shares a wake-up.
pub fn next_tick(period: Duration) -> Instant {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    let (start, now) = (*START, Instant::now());
    now + period - Duration::from_nanos(((now - start).as_nanos() % period.as_nanos()) as u64)
}
