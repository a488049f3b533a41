//! A serial port, to which no more is written than its wire has carried.

pub mod holders;
mod queries;

use std::fmt::Display;
use std::fs;
use std::io::{self, ErrorKind};
use std::os::fd::OwnedFd;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use rustix::fs::{FlockOperation, Mode, OFlags, flock};
use rustix::io::Errno;
use rustix::termios::{self, ControlModes, InputModes, OptionalActions, QueueSelector};
use vfd_drivers::bus::{Parity, UartSettings};
use vfdd_board::{Fault, Result, TtyWiring, WriteOnlyDevice};

use super::Machine;

/// A port that has not sent its bytes this long after they were due has stopped.
const STALL_TIME: Duration = Duration::from_millis(500);

const POLL: Duration = Duration::from_millis(2);

/// A port that has stopped with bytes in it. To close it would take 30 s, and to open it again as long.
#[derive(Clone, Default)]
pub struct Stalled(Arc<StalledPort>);

#[derive(Default)]
struct StalledPort(Mutex<Option<OwnedFd>>);

impl Stalled {
    fn port(&self) -> MutexGuard<'_, Option<OwnedFd>> {
        self.0.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl StalledPort {
    /// On a thread of its own, if that would take long.
    fn close(&self) {
        let port = self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
        if port.as_ref().is_some_and(has_unsent_bytes) {
            thread::Builder::new().spawn(|| drop(port)).ok();
        }
    }
}

impl Drop for StalledPort {
    fn drop(&mut self) {
        self.close();
    }
}

pub struct Port {
    /// `None` once it has stopped.
    tty: Option<OwnedFd>,
    /// Its device number.
    device: u64,
    wiring: TtyWiring,
    stalled: Stalled,
}

fn fault(path: &Path, problem: impl Display) -> Fault {
    Fault::new("tty", format!("{} {problem}", path.display()))
}

fn stall_fault(path: &Path) -> Fault {
    fault(path, "has stopped taking data; unplug the display or its adapter, and plug it in again")
}

fn held_fault(path: &Path, holder: &str) -> Fault {
    let advice = "stop that, or choose another port";
    Fault { rival: holder.starts_with("vfdd["), ..fault(path, format_args!("is in use by {holder}; {advice}")) }
}

fn open_fault(path: &Path, error: &io::Error) -> Fault {
    match error.kind() {
        ErrorKind::NotFound => fault(path, "does not exist; plug the display in, and `vfdctl doctor` lists the ports"),
        ErrorKind::PermissionDenied => {
            fault(path, "may not be opened; run `sudo udevadm trigger` for the service, or join the group `dialout`")
        }
        ErrorKind::ResourceBusy => held_fault(path, "another program"),
        _ => fault(path, format_args!("cannot be opened: {error}")),
    }
}

fn has_unsent_bytes(tty: &OwnedFd) -> bool {
    queries::unsent_bytes(tty).is_ok_and(|count| count > 0)
}

/// Raw, with no echo and no flow control, whatever the last program has left.
fn configure(tty: &OwnedFd, settings: UartSettings) -> rustix::io::Result<()> {
    let mut modes = termios::tcgetattr(tty)?;
    modes.make_raw();
    modes.input_modes -= InputModes::IXON | InputModes::IXOFF | InputModes::IXANY;
    modes.control_modes -= ControlModes::CRTSCTS | ControlModes::CSTOPB | ControlModes::PARODD | ControlModes::CMSPAR;
    modes.control_modes |= ControlModes::CLOCAL;
    match settings.parity {
        Parity::None => {}
        Parity::Odd => modes.control_modes |= ControlModes::PARENB | ControlModes::PARODD,
        Parity::Even => modes.control_modes |= ControlModes::PARENB,
    }
    modes.set_speed(settings.baud)?;
    termios::tcsetattr(tty, OptionalActions::Now, &modes)
}

impl Port {
    pub fn open(wiring: &TtyWiring, stalled: &Stalled) -> Result<Self> {
        let path = &wiring.path;
        let node = fs::metadata(path).map_err(|error| open_fault(path, &error))?;
        let is_this_one = |tty: &OwnedFd| rustix::fs::fstat(tty).is_ok_and(|stat| stat.st_rdev == node.rdev());
        if stalled.port().as_ref().is_some_and(|tty| is_this_one(tty) && has_unsent_bytes(tty)) {
            return Err(stall_fault(path));
        }
        stalled.0.close();

        // Asked each time, since what the path leads to may have changed since the config was read.
        Machine::default().admit_tty(path).map_err(|problem| Fault::new("tty", problem))?;
        // Before it is opened, since that alone moves a port's handshake lines.
        if let Some(holder) = holders::holder(path) {
            return Err(held_fault(path, &holder));
        }
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::NONBLOCK | OFlags::CLOEXEC;
        let tty = rustix::fs::open(path, flags, Mode::empty()).map_err(|error| open_fault(path, &error.into()))?;
        if !is_this_one(&tty) {
            return Err(fault(path, "has just become another device"));
        }
        if flock(&tty, FlockOperation::NonBlockingLockExclusive) == Err(Errno::WOULDBLOCK)
            || queries::is_exclusive(&tty)
        {
            return Err(held_fault(path, "another program"));
        }
        configure(&tty, wiring.settings).map_err(|error| fault(path, format_args!("is no serial port: {error}")))?;
        // A pseudo-terminal would keep this mark after a crash, and so shut out our next run.
        if !holders::is_pty(node.rdev()) {
            termios::ioctl_tiocexcl(&tty).ok();
        }
        Ok(Self { tty: Some(tty), device: node.rdev(), wiring: wiring.clone(), stalled: stalled.clone() })
    }

    /// `Ok(false)` if the port has stopped.
    fn send(&self, tty: &OwnedFd, mut bytes: &[u8]) -> rustix::io::Result<bool> {
        // An adapter on USB takes bytes at once and sends them later, so only the clock tells when they have gone.
        let due = Instant::now() + Duration::from_nanos(self.wiring.settings.byte_ns() * bytes.len() as u64);
        loop {
            match rustix::io::write(tty, bytes) {
                Ok(count) => bytes = &bytes[count..],
                Err(Errno::AGAIN | Errno::INTR) => {}
                Err(error) => return Err(error),
            }
            if bytes.is_empty() {
                break;
            }
            if Instant::now() > due + STALL_TIME {
                return Ok(false);
            }
            thread::sleep(POLL);
        }
        thread::sleep(due.saturating_duration_since(Instant::now()));
        while queries::unsent_bytes(tty)? > 0 {
            if Instant::now() > due + STALL_TIME {
                return Ok(false);
            }
            thread::sleep(POLL);
        }
        Ok(true)
    }
}

impl WriteOnlyDevice for Port {
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        let path = &self.wiring.path;
        let Some(tty) = &self.tty else { return Err(stall_fault(path)) };
        if !fs::metadata(path).is_ok_and(|node| node.rdev() == self.device) {
            return Err(fault(path, "has been unplugged"));
        }
        match self.send(tty, bytes) {
            Ok(true) => Ok(()),
            Ok(false) => {
                // What is still in it is out of date by the time that it moves again.
                termios::tcflush(tty, QueueSelector::OFlush).ok();
                *self.stalled.port() = self.tty.take();
                Err(stall_fault(path))
            }
            Err(Errno::IO | Errno::NODEV | Errno::NXIO) => Err(fault(path, "has been unplugged")),
            Err(error) => Err(fault(path, format_args!("cannot be written to: {error}"))),
        }
    }
}
