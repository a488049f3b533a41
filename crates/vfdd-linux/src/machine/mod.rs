//! What sysfs and the device tree say about this machine. Nothing here opens a device.

mod gpio;
mod i2c;
mod spi;
#[cfg(test)]
mod tests;
mod tree;
mod tty;
mod usb;

use std::fs;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};

pub use spi::{SpiAddress, SpiPins};
use tree::Node;
use vfdd_board::BusWiring;
use vfdd_text::follow_links;

/// The machine that this runs on.
pub struct Machine {
    sysfs: PathBuf,
}

impl Default for Machine {
    fn default() -> Self {
        Self::with_sysfs(Path::new("/sys"))
    }
}

impl Machine {
    /// The machine that a copy of sysfs in `folder` describes.
    pub fn with_sysfs(folder: &Path) -> Self {
        Self { sysfs: folder.into() }
    }

    fn tree(&self) -> Node {
        Node(self.sysfs.join("firmware/devicetree/base"))
    }

    fn is_pi(&self) -> bool {
        self.tree().strings("compatible").iter().any(|name| name.starts_with("raspberrypi,"))
    }

    /// Without a device tree, a config is taken to be meant for a Pi.
    fn may_be_pi(&self) -> bool {
        self.is_pi() || !self.tree().exists()
    }

    /// Refuses an I2C node or a tty that belongs to the machine itself.
    pub fn admit_node(&self, path: &Path) -> Result<(), String> {
        if self.i2c_bus(path).is_some() { self.admit_i2c(path) } else { self.admit_tty(path) }
    }

    /// What a bus's wiring cannot do on this machine, or should not, each with the config key to blame.
    pub fn bus_warnings(&self, bus: &BusWiring) -> Vec<(&'static str, String)> {
        let warnings = match bus {
            BusWiring::Tty(tty) => vec![("tty", self.admit_tty(&tty.path).err()), ("parity", self.dropped_parity(tty))],
            BusWiring::I2c(i2c) => vec![("i2c", self.fast_i2c_clock(&i2c.path))],
            BusWiring::Serial(_) | BusWiring::Parallel(_) => Vec::new(),
        };
        warnings.into_iter().filter_map(|(key, problem)| Some((key, problem?))).collect()
    }

    /// The header's pins that a bus other than SPI takes.
    pub fn bus_pins(&self, bus: &BusWiring) -> Vec<u32> {
        match bus {
            BusWiring::Tty(tty) => self.tty_pins(&tty.path),
            BusWiring::I2c(i2c) => self.i2c_pins(&i2c.path),
            BusWiring::Serial(_) | BusWiring::Parallel(_) => Vec::new(),
        }
    }

    /// The link in sysfs to the character device at `path`.
    fn device_link(&self, path: &Path) -> Option<PathBuf> {
        let node = fs::metadata(path).ok().filter(|node| node.file_type().is_char_device())?;
        let (major, minor) = (rustix::fs::major(node.rdev()), rustix::fs::minor(node.rdev()));
        Some(self.sysfs.join(format!("dev/char/{major}:{minor}")))
    }

    /// The node that an alias of the tree names.
    fn aliased(&self, alias: &str) -> Option<Node> {
        Some(self.tree().child(self.tree().child("aliases").strings(alias).first()?.trim_start_matches('/')))
    }

    /// What the device at `path` may be called, the surest name first: the kernel's own for its device number, the
    /// node's after any links, and the one that was written.
    fn device_names(&self, path: &Path) -> Vec<String> {
        let in_sysfs = self.device_link(path).and_then(|link| fs::read_link(link).ok());
        let paths = [in_sysfs, Some(follow_links(path)), Some(path.into())];
        paths.into_iter().flatten().filter_map(|path| Some(path.file_name()?.to_str()?.to_string())).collect()
    }
}
