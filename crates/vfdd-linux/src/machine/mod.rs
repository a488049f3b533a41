//! What sysfs and the device tree say about this machine. Nothing here opens a device.

mod gpio;
mod spi;
#[cfg(test)]
mod tests;
mod tree;

use std::fs;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};

pub use spi::{SpiAddress, SpiPins};
use tree::Node;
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

    /// What the device at `path` may be called, the surest name first: the kernel's own for its device number, the
    /// node's after any links, and the one that was written.
    fn device_names(&self, path: &Path) -> Vec<String> {
        let node = fs::metadata(path).ok().filter(|node| node.file_type().is_char_device());
        let in_sysfs = node.and_then(|node| {
            let (major, minor) = (rustix::fs::major(node.rdev()), rustix::fs::minor(node.rdev()));
            fs::read_link(self.sysfs.join(format!("dev/char/{major}:{minor}"))).ok()
        });
        let paths = [in_sysfs, Some(follow_links(path)), Some(path.into())];
        paths.into_iter().flatten().filter_map(|path| Some(path.file_name()?.to_str()?.to_string())).collect()
    }
}
