//! How full a disk is that is not the root. That may be a mount whose server has gone, so another thread asks.

use std::path::PathBuf;
use std::time::Duration;

use tokio::time::{sleep_until, timeout};

use super::{Shared, Source, file, machine, next_tick};
use crate::health::Condition;

const PERIOD: Duration = Duration::from_secs(6);

pub async fn watch_disk(path: PathBuf, shared: Shared) {
    let reporter = shared.health.reporter(format!("disk {}", path.display()));
    let take = |outcome: Result<u8, String>| {
        match &outcome {
            Ok(percent) => reporter.set(Condition::Ok, format_args!("it is {percent} % full")),
            Err(problem) => reporter.fail(problem),
        }
        shared.update(Source::Machine, |readings| {
            let percent = outcome.ok();
            readings.disks.insert(path.clone(), percent) != Some(percent)
        });
    };
    loop {
        let own = path.clone();
        let mut asking = tokio::task::spawn_blocking(move || {
            machine::disk_percent(&own).map_err(|error| file::explain(&own, &error))
        });
        if let Ok(Ok(outcome)) = timeout(PERIOD, &mut asking).await {
            take(outcome);
        } else {
            take(Err("it does not answer".into()));
            asking.await.ok();
        }
        sleep_until(next_tick(PERIOD)).await;
    }
}
