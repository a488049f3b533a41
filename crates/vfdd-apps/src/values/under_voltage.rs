//! A Pi's alarm for a weak supply, from the kernel's `raspberrypi-hwmon` driver.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use tokio::time::{Instant, sleep, sleep_until};

use super::machine::read;
use super::{Shared, Source, next_tick};

/// The kernel keeps its alarm up for 2 s.
const PERIOD: Duration = Duration::from_millis(1500);

/// A dip is over in a moment, but the supply that had it is still there.
const WARNING_TIME: Duration = Duration::from_secs(600);

/// The driver may load after we have started.
const SEARCH_PERIOD: Duration = Duration::from_secs(60);

fn find_alarm(sysfs: &Path) -> Option<PathBuf> {
    let mut monitors = fs::read_dir(sysfs.join("class/hwmon")).ok()?.flatten().map(|entry| entry.path());
    Some(monitors.find(|monitor| read(monitor.join("name")) == Some("rpi_volt".to_string()))?.join("in0_lcrit_alarm"))
}

pub async fn watch_supply(sysfs: PathBuf, shared: Shared) {
    let alarm = loop {
        match find_alarm(&sysfs) {
            Some(alarm) => break alarm,
            None => sleep(SEARCH_PERIOD).await,
        }
    };
    let mut last_dip = None;
    loop {
        if read(&alarm) == Some(1_u8) {
            last_dip = Some(Instant::now());
        }
        let is_recent = last_dip.is_some_and(|at| at.elapsed() < WARNING_TIME);
        shared.update(Source::Machine, |readings| {
            let has_changed = readings.has_had_under_voltage != is_recent;
            readings.has_had_under_voltage = is_recent;
            readings.is_under_voltage_new |= has_changed && is_recent;
            has_changed
        });
        sleep_until(next_tick(PERIOD)).await;
    }
}
