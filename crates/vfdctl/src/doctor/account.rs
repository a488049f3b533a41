//! Users and their groups, and whether one may open a device, told without opening it.

use std::ffi::CString;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use nix::unistd::{self, Gid, Uid, User};

const READ_WRITE: u32 = 0o6;

/// The tags of an access list's entries, from `linux/posix_acl.h`.
const NAMED_USER: u16 = 0x02;
const OWNING_GROUP: u16 = 0x04;
const NAMED_GROUP: u16 = 0x08;

#[derive(Clone)]
pub struct Account {
    pub name: String,
    user: u32,
    groups: Vec<u32>,
}

fn numbers(groups: Vec<Gid>) -> Vec<u32> {
    groups.into_iter().map(Gid::as_raw).collect()
}

impl Account {
    /// A user, with the groups that a new login would have.
    pub fn named(name: &str) -> Option<Self> {
        let user = User::from_name(name).ok()??;
        let groups = unistd::getgrouplist(&CString::new(name).ok()?, user.gid).ok()?;
        Some(Self { name: user.name, user: user.uid.as_raw(), groups: numbers(groups) })
    }

    /// The user of a process, with the groups that this has if they are known.
    pub fn of_process(user: u32, groups: Option<Vec<u32>>) -> Option<Self> {
        let name = User::from_uid(Uid::from_raw(user)).ok()??.name;
        match groups {
            Some(groups) => Some(Self { name, user, groups }),
            None => Self::named(&name),
        }
    }

    pub fn own() -> Option<Self> {
        let mut groups = unistd::getgroups().ok()?;
        groups.push(unistd::getegid());
        Self::of_process(unistd::geteuid().as_raw(), Some(numbers(groups)))
    }

    pub fn is_root(&self) -> bool {
        self.user == 0
    }

    pub fn is_in(&self, group: u32) -> bool {
        self.groups.contains(&group)
    }

    /// Whether the node's mode and access list let this user read and write.
    pub fn may_open(&self, path: &Path) -> bool {
        let Ok(node) = fs::metadata(path) else { return false };
        let allows = |bits: u32| bits & READ_WRITE == READ_WRITE;
        if self.is_root() || node.uid() == self.user {
            return self.is_root() || allows(node.mode() >> 6);
        }
        // Where there is a list, the mode's bits for the group are a mask on its entries.
        let group_bits = node.mode() >> 3;
        let mut list = access_list(path);
        if list.is_empty() {
            list.push(Entry { tag: OWNING_GROUP, bits: group_bits, id: 0 });
        }
        list.retain(|entry| match entry.tag {
            NAMED_USER => entry.id == self.user,
            OWNING_GROUP => self.is_in(node.gid()),
            NAMED_GROUP => self.is_in(entry.id),
            _ => false,
        });
        if list.is_empty() { allows(node.mode()) } else { list.iter().any(|entry| allows(entry.bits & group_bits)) }
    }
}

struct Entry {
    tag: u16,
    bits: u32,
    id: u32,
}

/// The kernel keeps it as a version of four bytes, and then eight bytes for each entry.
fn access_list(path: &Path) -> Vec<Entry> {
    let mut buffer = [0; 1024];
    let length = rustix::fs::getxattr(path, "system.posix_acl_access", &mut buffer[..]).unwrap_or(0);
    let (entries, _) = buffer.get(4..length).unwrap_or_default().as_chunks();
    let entry = |&[tag_low, tag_high, bits, _, id @ ..]: &[u8; 8]| Entry {
        tag: u16::from_le_bytes([tag_low, tag_high]),
        bits: bits.into(),
        id: u32::from_le_bytes(id),
    };
    entries.iter().map(entry).collect()
}
