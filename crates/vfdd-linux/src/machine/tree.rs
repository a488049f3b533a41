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

    /// Whether the kernel uses it. A node with no status is in use.
    pub fn is_enabled(&self) -> bool {
        self.strings("status").first().is_none_or(|status| status.starts_with("ok"))
    }

    pub fn name(&self) -> &str {
        self.0.file_name().and_then(|name| name.to_str()).unwrap_or_default()
    }

    /// This node and those above it, the nearest first.
    pub fn and_ancestors(&self) -> Vec<Self> {
        let path = fs::canonicalize(&self.0).unwrap_or_default();
        path.ancestors()
            .take_while(|folder| !folder.ends_with("devicetree"))
            .map(|folder| Self(folder.into()))
            .collect()
    }

    pub fn is_same(&self, other: &Self) -> bool {
        vfdd_text::is_same_file(&self.0, &other.0)
    }

    pub fn children(&self) -> Vec<Self> {
        let entries = fs::read_dir(&self.0).into_iter().flatten().flatten();
        let folders = entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()));
        folders.map(|folder| Self(folder.path())).collect()
    }

    /// The first node at or under this one that `is_wanted`.
    pub fn find(&self, is_wanted: &impl Fn(&Self) -> bool) -> Option<Self> {
        if is_wanted(self) {
            return Some(self.clone());
        }
        self.children().iter().find_map(|child| child.find(is_wanted))
    }

    /// The node at or under this one that others refer to by `phandle`.
    pub fn with_phandle(&self, phandle: u32) -> Option<Self> {
        self.find(&|node| node.cells("phandle") == [phandle])
    }

    /// The GPIO numbers of a group of pins. Up to the Pi 4 they are numbers, and on the Pi 5 names.
    pub fn pins(&self) -> Vec<u32> {
        // An overlay that is written for every Pi adds numbers to a Pi 5's group. Its kernel then ignores the names.
        let numbers = self.cells("brcm,pins");
        if !numbers.is_empty() {
            return numbers;
        }
        let names = self.strings("pins");
        let named = names.iter().filter_map(|name| name.strip_prefix("gpio")?.parse().ok());
        named.chain(self.children().iter().flat_map(Self::pins)).collect()
    }
}
