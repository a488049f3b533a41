//! What each network interface is, as rtnetlink(7) tells. sysfs does not name the kinds, and may be another
//! namespace's.

use std::io;

use rustix::net::{AddressFamily, RecvFlags, SendFlags, SocketFlags, SocketType, recv, send, socket_with};

const RTM_NEWLINK: u16 = 16;
const RTM_GETLINK: u16 = 18;
const NLM_F_REQUEST_DUMP: u16 = 0x301;

const IFLA_IFNAME: u16 = 3;
const IFLA_MASTER: u16 = 10;
const IFLA_LINKINFO: u16 = 18;
const IFLA_INFO_KIND: u16 = 1;

/// The size of `nlmsghdr`, and also that of the `ifinfomsg` after it.
const HEADER: usize = 16;

/// The kernel makes no datagram of a dump larger.
const DATAGRAM: usize = 32_768;

pub struct Link {
    pub index: u32,
    pub name: String,
    /// Such as `bridge` or `veth`. Hardware has none.
    pub kind: String,
    /// The index of the bridge that it is a port of.
    pub master: Option<u32>,
}

pub fn list() -> io::Result<Vec<Link>> {
    let socket = socket_with(AddressFamily::NETLINK, SocketType::RAW, SocketFlags::CLOEXEC, None)?;
    let mut request = [0; 2 * HEADER];
    request[..4].copy_from_slice(&(2 * HEADER as u32).to_ne_bytes());
    request[4..6].copy_from_slice(&RTM_GETLINK.to_ne_bytes());
    request[6..8].copy_from_slice(&NLM_F_REQUEST_DUMP.to_ne_bytes());
    send(&socket, &request, SendFlags::empty())?;
    let (mut links, mut buffer) = (Vec::new(), vec![0; DATAGRAM]);
    loop {
        let (received, _) = recv(&socket, &mut buffer[..], RecvFlags::empty())?;
        let mut rest = &buffer[..received];
        while let Some(length) = u32_at(rest, 0).map(|length| (length as usize).max(HEADER)) {
            // Any other message is the end of the list, or an error.
            if u16_at(rest, 4) != Some(RTM_NEWLINK) {
                return Ok(links);
            }
            links.extend(rest.get(HEADER..length).and_then(link));
            rest = rest.get(length.next_multiple_of(4)..).unwrap_or_default();
        }
    }
}

fn link(message: &[u8]) -> Option<Link> {
    let attributes = message.get(HEADER..)?;
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim_end_matches('\0').to_string();
    let kind = attribute(attributes, IFLA_LINKINFO).and_then(|info| attribute(info, IFLA_INFO_KIND));
    Some(Link {
        index: u32_at(message, 4)?,
        name: text(attribute(attributes, IFLA_IFNAME)?),
        kind: kind.map(text).unwrap_or_default(),
        master: attribute(attributes, IFLA_MASTER).and_then(|master| u32_at(master, 0)),
    })
}

/// Each attribute is its length, its type under two bits of flags, and its value.
fn attribute(mut attributes: &[u8], wanted: u16) -> Option<&[u8]> {
    loop {
        let length = usize::from(u16_at(attributes, 0)?).max(4);
        if u16_at(attributes, 2)? & 0x3FFF == wanted {
            return attributes.get(4..length);
        }
        attributes = attributes.get(length.next_multiple_of(4)..)?;
    }
}

fn u16_at(bytes: &[u8], at: usize) -> Option<u16> {
    bytes.get(at..)?.first_chunk().copied().map(u16::from_ne_bytes)
}

fn u32_at(bytes: &[u8], at: usize) -> Option<u32> {
    bytes.get(at..)?.first_chunk().copied().map(u32::from_ne_bytes)
}
