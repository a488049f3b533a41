//! The symbolic link to a pseudo-terminal, and how to tell that one is ours.

use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::fs::{MetadataExt, symlink};
use std::path::{Path, PathBuf};
use std::{fs, io};

use rustix::fs::{FlockOperation, Mode, OFlags, flock};
use vfdd_text::shell_word;

use crate::frontend::context;

/// Our links spell their target `/dev/pts/./N`. That tells one that a killed daemon left from a
/// user's own link, even after the kernel has given the number to another terminal.
const OUR_SPELLING: &str = "/dev/pts/./";

/// A link that is removed when this is dropped.
pub struct Symlink {
    path: PathBuf,
    target: PathBuf,
}

/// Marks a terminal as one that a running daemon serves.
pub fn lock(terminal: impl AsFd) -> rustix::io::Result<()> {
    flock(terminal, FlockOperation::NonBlockingLockExclusive)
}

pub fn open_terminal(path: &Path) -> rustix::io::Result<OwnedFd> {
    rustix::fs::open(path, OFlags::RDWR | OFlags::NOCTTY | OFlags::NONBLOCK | OFlags::CLOEXEC, Mode::empty())
}

/// Makes sure that nothing is at `path`, removing only a link that a daemon has left behind.
pub fn clear(path: &Path) -> io::Result<()> {
    let Ok(found) = fs::symlink_metadata(path) else { return Ok(()) };
    let refuse = |why: &str| Err(io::Error::new(io::ErrorKind::AlreadyExists, format!("{} {why}", path.display())));
    let target = fs::read_link(path).unwrap_or_default();
    let ours = target.to_string_lossy().starts_with(OUR_SPELLING) || target.starts_with("/dev/pts") && !target.exists();
    if found.is_file() {
        let cause = "but a file, as a write leaves when there is no device";
        return refuse(&format!("exists and is not a link made by vfdd {cause}; run `sudo rm {}`", shell_word(path)));
    }
    if !ours {
        return refuse("exists and is not a link made by vfdd; remove it, or choose another path");
    }
    // Another display's terminal may have taken the number. It is then younger than the link.
    let made = |file: io::Result<fs::Metadata>| file.map(|file| (file.ctime(), file.ctime_nsec())).ok();
    let served = open_terminal(&target).is_ok_and(|terminal| lock(terminal).is_err());
    if served && made(fs::metadata(&target)) <= made(fs::symlink_metadata(path)) {
        return refuse("is served by another vfdd; stop it first");
    }
    fs::remove_file(path).map_err(|error| context(error, format_args!("cannot remove the old link {}", path.display())))
}

impl Symlink {
    pub fn create(path: &Path, terminal: &Path) -> io::Result<Self> {
        let target = PathBuf::from(format!("{OUR_SPELLING}{}", terminal.file_name().unwrap_or_default().display()));
        symlink(&target, path)
            .map_err(|error| context(error, format_args!("cannot make the link {}", path.display())))?;
        Ok(Self { path: path.into(), target })
    }
}

impl Drop for Symlink {
    fn drop(&mut self) {
        if fs::read_link(&self.path).is_ok_and(|target| target.as_os_str() == self.target.as_os_str()) {
            fs::remove_file(&self.path).ok();
        }
    }
}
