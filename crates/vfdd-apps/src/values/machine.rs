//! How the machine is. What cannot be read is left out.

use std::path::Path;
use std::time::Duration;
use std::{fs, io};

/// How often a screen that shows these facts reads them.
pub const PERIOD: Duration = Duration::from_millis(1500);

/// The first word of a file.
pub fn read<T: std::str::FromStr>(path: impl AsRef<Path>) -> Option<T> {
    fs::read_to_string(path).ok()?.split_whitespace().next()?.parse().ok()
}

pub fn host() -> String {
    rustix::system::uname().nodename().to_string_lossy().into()
}

/// Of the processor, in °C and to a tenth.
pub fn temperature(sysfs: &Path) -> Option<f64> {
    read(sysfs.join("class/thermal/thermal_zone0/temp")).map(|milli: i32| (f64::from(milli) / 100.0).round() / 10.0)
}

/// Over the last minute.
pub fn load() -> Option<f64> {
    read("/proc/loadavg")
}

/// How full the disk is, as `df` has it.
pub fn disk_percent(path: &Path) -> io::Result<u8> {
    let disk = rustix::fs::statvfs(path)?;
    let used = disk.f_blocks.saturating_sub(disk.f_bfree) as f64;
    let usable = used + disk.f_bavail as f64;
    if usable == 0.0 {
        return Err(io::Error::other("its file system has no size"));
    }
    Ok((100.0 * used / usable).ceil() as u8)
}
