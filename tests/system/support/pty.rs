//! A pseudo-terminal in place of a serial port.

use std::fs::File;
use std::os::fd::OwnedFd;

use rustix::fs::{Mode, OFlags};
use rustix::pty::{OpenptFlags, openpt, ptsname, unlockpt};

use super::Site;

/// Makes a pseudo-terminal behind the link `till`. Returns its far end, and the end that the daemon gets.
pub fn plug_in(site: &Site) -> (File, OwnedFd) {
    let far = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
    unlockpt(&far).unwrap();
    rustix::io::ioctl_fionbio(&far, true).unwrap();
    let name = ptsname(&far, Vec::new()).unwrap().into_string().unwrap();
    let near = rustix::fs::open(&name, OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC, Mode::empty()).unwrap();
    site.shell(&format!("ln -sfn {name} till")).unwrap();
    (far.into(), near)
}
