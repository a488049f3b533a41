//! The device tree, as the kernel shows it in sysfs: a folder for each node and a file for each property.

use std::fs;
use std::path::{Path, PathBuf};

/// A node of the tree. One that does not exist has no properties.
#[derive(Clone)]
pub struct Node(pub PathBuf);

impl Node {
    pub fn exists(&self) -> bool {
        self.0.is_dir()
    }

    pub fn child(&self, path: impl AsRef<Path>) -> Self {
        Self(self.0.join(path))
    }

    /// A property that is a list of strings.
    pub fn strings(&self, property: &str) -> Vec<String> {
        let text = fs::read_to_string(self.0.join(property)).unwrap_or_default();
        text.split_terminator('\0').map(String::from).collect()
    }

    /// A property that is a list of numbers.
    pub fn cells(&self, property: &str) -> Vec<u32> {
        let bytes = fs::read(self.0.join(property)).unwrap_or_default();
        bytes.as_chunks().0.iter().copied().map(u32::from_be_bytes).collect()
    }

    pub fn is_compatible(&self, name: &str) -> bool {
        self.strings("compatible").iter().any(|compatible| compatible == name)
    }

    /// The node at or under this one that others refer to by `phandle`.
    pub fn find(&self, phandle: u32) -> Option<Self> {
        if self.cells("phandle") == [phandle] {
            return Some(self.clone());
        }
        let entries = fs::read_dir(&self.0).ok()?.flatten();
        let mut children = entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()));
        children.find_map(|child| Self(child.path()).find(phandle))
    }

    /// The GPIO numbers of a group of pins, in rising order. Up to the Pi 4 they are numbers, and on the Pi 5 names.
    pub fn pins(&self) -> Vec<u32> {
        let mut pins = self.cells("brcm,pins");
        pins.extend(self.strings("pins").iter().filter_map(|name| name.strip_prefix("gpio")?.parse::<u32>().ok()));
        pins.sort_unstable();
        pins
    }
}
