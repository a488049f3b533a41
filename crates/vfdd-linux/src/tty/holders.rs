//! Who else has a tty, by each of the signs that programs leave.

use std::fs;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};

use rustix::fs::{major, makedev};
use vfdd_text::follow_links;

/// Whether a device number is that of a pseudo-terminal.
pub fn is_pty(device: u64) -> bool {
    (136..=143).contains(&major(device))
}

/// The program that holds the tty at `path`, if one can be seen. `/proc` shows a service only its own user's.
pub fn holder(path: &Path) -> Option<String> {
    let name = follow_links(path).file_name()?.to_string_lossy().into_owned();
    by_open_files(fs::metadata(path).ok()?.rdev()).or_else(|| by_lock_file(&name)).or_else(|| by_login_prompt(&name))
}

fn by_open_files(device: u64) -> Option<String> {
    let pids = fs::read_dir("/proc").ok()?.flatten().filter_map(|entry| entry.file_name().to_str()?.parse().ok());
    let holds = |pid: &u32| {
        let devices = open_devices(*pid);
        // Whoever has made a pseudo-terminal often keeps both its ends open.
        let has_made_it = is_pty(device) && devices.contains(&makedev(5, 2));
        *pid != std::process::id() && devices.contains(&device) && !has_made_it
    };
    let pid = pids.into_iter().find(holds)?;
    let program = fs::read_to_string(format!("/proc/{pid}/comm")).ok()?;
    Some(format!("{}[{pid}]", program.trim_end()))
}

fn open_devices(pid: u32) -> Vec<u64> {
    let links = fs::read_dir(format!("/proc/{pid}/fd")).into_iter().flatten().flatten().map(|entry| entry.path());
    // To look at any other file might wait for a network.
    let in_dev = |link: &PathBuf| fs::read_link(link).is_ok_and(|target| target.starts_with("/dev"));
    let nodes = links.filter(in_dev).filter_map(|link| fs::metadata(link).ok());
    nodes.filter(|node| node.file_type().is_char_device()).map(|node| node.rdev()).collect()
}

/// As minicom and pppd leave one.
fn by_lock_file(name: &str) -> Option<String> {
    let pid = fs::read_to_string(format!("/run/lock/LCK..{name}")).ok()?.trim().parse().ok()?;
    let is_gone =
        rustix::process::test_kill_process(rustix::process::Pid::from_raw(pid)?) == Err(rustix::io::Errno::SRCH);
    (!is_gone).then(|| format!("process {pid}"))
}

/// systemd keeps such a link for each unit that runs.
fn by_login_prompt(name: &str) -> Option<String> {
    let unit = format!("serial-getty@{name}.service");
    Path::new("/run/systemd/units").join(format!("invocation:{unit}")).is_symlink().then_some(unit)
}
