//! SPI through `/dev/spidevB.C`.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind};
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, RwLock};

use rustix::fs::{FlockOperation, flock};
use rustix::io::Errno;
use spidev::{SpiModeFlags, Spidev, SpidevOptions, SpidevTransfer};
use vfdd_board::{Fault, Result, Spi, SpiWiring, Transfer};

use super::Machine;

pub struct Device {
    spidev: Spidev,
    path: PathBuf,
    controller_lock: Arc<RwLock<()>>,
}

fn fault(path: &Path, problem: impl std::fmt::Display) -> Fault {
    Fault::new("spi", format!("{} {problem}", path.display()))
}

/// Opens a node that `admit` allows.
fn open_admitted(path: &Path, mut admit: impl FnMut(&Path) -> std::result::Result<(), String>) -> Result<Spidev> {
    // Asked each time, since what the path leads to may have changed since the config was read.
    admit(path).map_err(|problem| Fault::new("spi", problem))?;
    let spidev = Spidev::open(path).map_err(|error| match error.kind() {
        ErrorKind::NotFound => fault(path, "does not exist; add `dtparam=spi=on` to config.txt and reboot"),
        ErrorKind::PermissionDenied => {
            fault(path, "may not be opened; run `sudo udevadm trigger` for the service, or join the group `spi`")
        }
        _ => fault(path, format!("cannot be opened: {error}")),
    })?;
    // And once more of what was really opened, in case it appeared in between.
    let opened = PathBuf::from(format!("/proc/self/fd/{}", spidev.inner().as_raw_fd()));
    admit(&opened).map_err(|_| fault(path, "has just become a part of the board"))?;
    Ok(spidev)
}

impl Device {
    pub fn open(wiring: &SpiWiring) -> Result<Self> {
        let path = &wiring.path;
        let mut spidev = open_admitted(path, |node| Machine::default().admit_spi(node))?;
        // spidev lets anyone open it. Displays that each have a GPIO chip select may share it.
        let lock = match wiring.cs {
            Some(_) => FlockOperation::NonBlockingLockShared,
            None => FlockOperation::NonBlockingLockExclusive,
        };
        if flock(spidev.inner(), lock) == Err(Errno::WOULDBLOCK) {
            return Err(Fault { rival: true, ..fault(path, "is in use by another vfdd; stop it first") });
        }
        configure(&mut spidev, wiring).map_err(|error| match error.kind() {
            ErrorKind::InvalidInput => fault(
                path,
                "refuses SPI mode 3, as SPI1 does up to the Pi 4; use SPI0 (/dev/spidev0.0), or `bus = \"gpio\"`",
            ),
            _ => fault(path, format!("does not work as an SPI device: {error}")),
        })?;
        Ok(Self { spidev, path: path.clone(), controller_lock: controller_lock(path) })
    }
}

/// The lock of the controller that a path leads to. Nodes whose controller cannot be told all share one.
fn controller_lock(path: &Path) -> Arc<RwLock<()>> {
    static LOCKS: Mutex<BTreeMap<Option<u32>, Arc<RwLock<()>>>> = Mutex::new(BTreeMap::new());
    let bus = Machine::default().spi_address(path).map(|address| address.bus);
    LOCKS.lock().unwrap_or_else(PoisonError::into_inner).entry(bus).or_default().clone()
}

fn configure(spidev: &mut Spidev, wiring: &SpiWiring) -> io::Result<()> {
    let options = |mode| SpidevOptions::new().mode(mode).bits_per_word(8).max_speed_hz(wiring.speed_hz).build();
    // A Pi 5 cannot leave its own chip select alone. It then toggles an unused pin, which is harmless.
    if wiring.cs.is_some() && spidev.configure(&options(SpiModeFlags::SPI_MODE_3 | SpiModeFlags::SPI_NO_CS)).is_ok() {
        return Ok(());
    }
    spidev.configure(&options(SpiModeFlags::SPI_MODE_3))
}

impl Spi for Device {
    fn message(&mut self, transfers: &[Transfer], reply: &mut [u8]) -> Result<()> {
        let mut reply = Some(reply).filter(|reply| !reply.is_empty());
        let mut message: Vec<SpidevTransfer> = (1..)
            .zip(transfers)
            .map(|(number, transfer)| {
                let mut raw = match reply.take_if(|_| number == transfers.len()) {
                    Some(reply) => SpidevTransfer::read_write(transfer.bytes, reply),
                    None => SpidevTransfer::write(transfer.bytes),
                };
                raw.speed_hz = transfer.speed_hz;
                raw.delay_usecs = transfer.delay_us;
                raw.cs_change = transfer.cs_change.into();
                raw
            })
            .collect();
        self.spidev
            .transfer_multiple(&mut message)
            .map_err(|error| fault(&self.path, format!("failed a transfer: {error}")))
    }

    fn controller_lock(&self) -> Arc<RwLock<()>> {
        self.controller_lock.clone()
    }
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn a_node_that_has_become_the_boot_flash_since_the_config_was_read_is_not_opened() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("display");
        symlink("spidev10.0", &path).unwrap();
        let fault = Device::open(&SpiWiring { path, cs: None, speed_hz: 100_000 }).err().unwrap();
        assert!(fault.problem.contains("is a Pi 5's boot flash"), "{fault}");
    }

    #[test]
    fn a_node_that_becomes_the_boot_flash_between_the_check_and_the_opening_is_given_up() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("display");
        fs::write(folder.path().join("spidev10.0"), "").unwrap();
        let admit_and_then_link = |node: &Path| {
            let verdict = Machine::default().admit_spi(node);
            symlink("spidev10.0", &path).ok();
            verdict
        };
        let fault = open_admitted(&path, admit_and_then_link).unwrap_err();
        assert!(fault.problem.ends_with("has just become a part of the board"), "{fault}");
    }

    #[test]
    fn the_nodes_of_one_controller_share_a_lock_however_they_are_spelled() {
        let folder = tempfile::tempdir().unwrap();
        let link = folder.path().join("display");
        symlink("/dev/spidev0.0", &link).unwrap();
        let paths = [link.as_path(), "/dev/./spidev0.1".as_ref(), "/dev/spidev1.0".as_ref()];
        let shares = |path| Arc::ptr_eq(&controller_lock(path), &controller_lock("/dev/spidev0.0".as_ref()));
        assert_eq!(paths.map(shares), [true, true, false]);
    }
}
