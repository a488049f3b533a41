//! One of the owner's values: when it is read, and what becomes of each reading.

use tokio::time::{Instant, sleep_until, timeout};
use vfdd_text::quoted;

use super::{Reading, Shared, Source, command, file, next_tick, parse};
use crate::config::{ValueConfig, ValueSource};
use crate::health::{Condition, Reporter};

/// What a source has given.
pub struct Sample {
    pub bytes: Vec<u8>,
    /// How old it was already.
    pub age: std::time::Duration,
}

impl Sample {
    pub fn fresh(bytes: Vec<u8>) -> Self {
        Self { bytes, age: Default::default() }
    }
}

pub struct OwnValue {
    name: String,
    pub config: ValueConfig,
    shared: Shared,
    pub reporter: Reporter,
}

impl OwnValue {
    pub fn new(name: String, config: ValueConfig, shared: Shared) -> Self {
        shared.forget(&name);
        Self { reporter: shared.health.reporter(format!("value {name}")), name, config, shared }
    }

    /// Takes a new sample, or the reason why there is none. Then the value is missing.
    pub fn take(&self, sample: Result<Sample, String>) {
        let parsed =
            sample.and_then(|sample| Ok((parse::value(&sample.bytes, self.config.json.as_deref())?, sample.age)));
        let mut reading = Reading::default();
        match parsed {
            Ok((Some(value), age)) => {
                reading.stale_at = self.config.stale_after.map(|limit| Instant::now() + limit.saturating_sub(age));
                self.reporter.set_until(Condition::Ok, quoted(&value.to_string()), reading.stale_at);
                reading.value = Some(value);
            }
            Ok((None, _)) => self.reporter.set(Condition::Waiting, "it is empty"),
            Err(problem) => self.reporter.fail(problem),
        }
        self.store(reading);
    }

    pub fn store(&self, reading: Reading) {
        self.shared.update(Source::Own(self.name.clone()), |readings| {
            let now = Instant::now();
            // As text, since 1 and 1.0 are equal but do not look it.
            let as_shown = |reading: &Reading| reading.live(now).map(ToString::to_string);
            let has_changed = readings.own.get(&self.name).is_none_or(|old| {
                as_shown(old) != as_shown(&reading) || reading.stale_at.is_some_and(|at| Some(at) < old.stale_at)
            });
            readings.own.insert(self.name.clone(), reading);
            has_changed
        });
    }

    async fn wait_until_needed(&self) {
        let mut demand = self.shared.demand.subscribe();
        if !demand.borrow().contains(&self.name) {
            self.shared.forget(&self.name);
            self.reporter.set(Condition::Ok, "no screen needs it at the moment");
            demand.wait_for(|names| names.contains(&self.name)).await.ok();
            self.reporter.set(Condition::Starting, "starting");
        }
    }
}

/// Reads a file or runs a command from time to time. One reading ends before the next begins.
pub async fn poll(name: String, config: ValueConfig, shared: Shared) {
    let value = OwnValue::new(name, config, shared);
    let limit = value.config.timeout;
    loop {
        value.wait_until_needed().await;
        match &value.config.source {
            ValueSource::Command(line, folder) => {
                let too_slow = |_| Err(format!("the command has taken more than {limit:?}, and was ended"));
                value.take(
                    timeout(limit, command::output(line, folder)).await.unwrap_or_else(too_slow).map(Sample::fresh),
                );
            }
            ValueSource::File(path) => {
                let mut reading = std::pin::pin!(file::read(path.clone()));
                if let Ok(sample) = timeout(limit, &mut reading).await {
                    value.take(sample);
                } else {
                    value.take(Err(format!("{} has taken more than {limit:?} to read", path.display())));
                    // A read cannot be ended.
                    reading.await.ok();
                }
            }
            ValueSource::Topic(_) => return,
        }
        sleep_until(next_tick(value.config.every)).await;
    }
}
