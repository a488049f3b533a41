//! I2C through `/dev/i2c-N`.

use std::io::{self, ErrorKind};
use std::os::fd::AsRawFd;
use std::path::PathBuf;

use i2cdev::core::I2CDevice;
use i2cdev::linux::{LinuxI2CDevice, LinuxI2CError};
use nix::errno::Errno;
use nix::fcntl::{FcntlArg, fcntl};
use nix::libc;
use vfd_drivers::bus::Expander;
use vfdd_board::{Fault, I2cWiring, Result, WriteOnlyDevice};

use super::Machine;

pub struct Device {
    device: LinuxI2CDevice,
    wiring: I2cWiring,
}

fn errno(error: LinuxI2CError) -> Errno {
    Errno::from_raw(io::Error::from(error).raw_os_error().unwrap_or_default())
}

fn fault(wiring: &I2cWiring, problem: impl std::fmt::Display) -> Fault {
    Fault::new("i2c", format!("{} {problem}", wiring.path.display()))
}

/// Why the node cannot be opened, or the address not be chosen.
fn explain(wiring: &I2cWiring, error: LinuxI2CError) -> Fault {
    let error = io::Error::from(error);
    match error.kind() {
        ErrorKind::NotFound => {
            fault(wiring, format!("does not exist; {}", Machine::default().how_to_enable_i2c(&wiring.path)))
        }
        ErrorKind::PermissionDenied => {
            fault(wiring, "may not be opened; run `sudo udevadm trigger` for the service, or join the group `i2c`")
        }
        ErrorKind::ResourceBusy => {
            let advice = "check the address, or remove the overlay that loads that driver from config.txt";
            Fault::new(
                "address",
                format!("a kernel driver holds {:#04X}, so vfdd leaves it alone; {advice}", wiring.address),
            )
        }
        _ => fault(wiring, format!("does not work as an I2C bus: {error}")),
    }
}

impl Device {
    pub fn open(wiring: &I2cWiring) -> Result<Self> {
        // Asked each time, since what the path leads to may have changed since the config was read.
        Machine::default().admit_i2c(&wiring.path).map_err(|problem| Fault::new("i2c", problem))?;
        let device =
            LinuxI2CDevice::new(&wiring.path, wiring.address.into()).map_err(|error| explain(wiring, error))?;
        // And once more of what was really opened, in case it appeared in between.
        let opened = PathBuf::from(format!("/proc/self/fd/{}", device.as_raw_fd()));
        Machine::default().admit_i2c(&opened).map_err(|_| fault(wiring, "has just become a part of the board"))?;
        // i2c-dev lets anyone use any address, so each is locked as the byte of the node at that offset.
        let byte = libc::flock {
            l_type: libc::F_WRLCK as _,
            l_whence: libc::SEEK_SET as _,
            l_start: wiring.address.into(),
            l_len: 1,
            l_pid: 0,
        };
        if fcntl(device.as_raw_fd(), FcntlArg::F_OFD_SETLK(&byte)) == Err(Errno::EAGAIN) {
            let problem = format!("{:#04X} is in use by another vfdd; stop it first", wiring.address);
            return Err(Fault { rival: true, ..Fault::new("address", problem) });
        }
        Ok(Self { device, wiring: wiring.clone() })
    }

    /// Looks by reading, which changes nothing, and only where a backpack can be.
    fn explain_silence(&mut self) -> Fault {
        let mut answers = |address: &u8| {
            self.device.set_slave_address((*address).into()).is_ok() && self.device.read(&mut [0]).is_ok()
        };
        let candidates = Expander::Pcf8574.addresses().iter().cloned().flatten();
        let found = Vec::from_iter(candidates.filter(&mut answers).map(|address| format!("{address:#04X}")));
        let (address, bus) = (self.wiring.address, self.wiring.path.display());
        let advice = match &found[..] {
            [] => "nor at any other address of a backpack; check SDA, SCL, the ground and its supply".into(),
            [only] => format!("but {only} does; if that is the backpack, write `address = {only}`"),
            several => format!("but {} do; give the backpack's as `address`", several.join(", ")),
        };
        Fault::new("address", format!("nothing answers at {address:#04X} on {bus}, {advice}"))
    }
}

impl WriteOnlyDevice for Device {
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        // Only now does the kernel look whether a driver of its own holds the address, and one may have come since.
        self.device.set_slave_address(self.wiring.address.into()).map_err(|error| explain(&self.wiring, error))?;
        match self.device.write(bytes).map_err(errno) {
            Ok(()) => Ok(()),
            Err(Errno::ENXIO | Errno::EREMOTEIO | Errno::EIO) => Err(self.explain_silence()),
            Err(error) => Err(fault(&self.wiring, format!("failed a transfer: {}", io::Error::from(error)))),
        }
    }
}
