//! Reading a value's file.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustix::fs::{Mode, OFlags};

use super::configured_value::Sample;
use super::parse::MAX_BYTES;

/// What the unit's `ProtectHome` and `PrivateTmp` hide.
const HIDDEN: [&str; 5] = ["/home", "/root", "/run/user", "/tmp", "/var/tmp"];

/// It is read on another thread, since a sensor's driver may take a second to answer.
pub async fn read(path: PathBuf) -> Result<Sample, String> {
    let reading = tokio::task::spawn_blocking(move || read_now(&path).map_err(|error| explain(&path, &error)));
    reading.await.map_err(|error| error.to_string())?
}

fn read_now(path: &Path) -> io::Result<Sample> {
    // A named pipe with no writer would never open otherwise.
    let flags = OFlags::RDONLY | OFlags::NONBLOCK | OFlags::NOCTTY | OFlags::CLOEXEC;
    let file = File::from(rustix::fs::open(path, flags, Mode::empty())?);
    let mut bytes = Vec::new();
    (&file).take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(Sample { bytes, age: age(&file).unwrap_or_default() })
}

/// The time since it was written. The kernel's own files are made as they are read, and have no blocks.
fn age(file: &File) -> Option<Duration> {
    let is_stored = rustix::fs::fstatvfs(file).ok()?.f_blocks > 0;
    file.metadata().ok().filter(|file| is_stored && file.is_file())?.modified().ok()?.elapsed().ok()
}

/// Whether this process runs under systemd, and so is likely to be confined.
pub fn is_service() -> bool {
    std::env::var_os("INVOCATION_ID").is_some()
}

/// The folder that a path is in, if our services do not see that.
pub fn hidden_folder_of(path: &Path) -> Option<&'static str> {
    HIDDEN.into_iter().find(|hidden| path.starts_with(hidden))
}

/// Why a file cannot be read, and if the service's confinement is the cause, what to do.
pub fn explain(path: &Path, error: &io::Error) -> String {
    let is_service = is_service();
    let advice = match hidden_folder_of(path) {
        Some(hidden) if is_service => {
            format!("; the service sees nothing under {hidden}, so keep it under /etc/vfdd or /run")
        }
        None if is_service && error.kind() == io::ErrorKind::PermissionDenied && !path.starts_with("/sys") => {
            format!("; run `sudo chgrp vfdd-apps {0} && sudo chmod g+r {0}`", vfdd_text::shell_word(path))
        }
        _ => String::new(),
    };
    format!("{}: {error}{advice}", path.display())
}
