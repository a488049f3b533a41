//! How the machine is. What cannot be read is left out.

use std::net::IpAddr;
use std::path::Path;
use std::time::Duration;
use std::{fs, io};

use nix::ifaddrs::{InterfaceAddress, getifaddrs};
use nix::net::if_::InterfaceFlags;

/// How often a screen that shows these facts reads them.
pub const PERIOD: Duration = Duration::from_millis(1500);

/// More would keep the rest off the display for too long.
const MAX_ADDRESSES: usize = 4;

/// How the interfaces of containers and virtual machines start. Nobody reaches the machine by those.
const INNER_INTERFACES: [&str; 5] = ["docker", "br-", "veth", "virbr", "lxcbr"];

#[derive(Debug, PartialEq)]
pub struct Address {
    pub interface: String,
    pub ip: IpAddr,
}

/// The first word of a file.
pub fn read<T: std::str::FromStr>(path: impl AsRef<Path>) -> Option<T> {
    fs::read_to_string(path).ok()?.split_whitespace().next()?.parse().ok()
}

pub fn host() -> String {
    rustix::system::uname().nodename().to_string_lossy().into()
}

pub fn addresses() -> Vec<Address> {
    worth_showing(getifaddrs().into_iter().flatten().filter_map(address).collect())
}

/// Of the processor, in °C and to a tenth.
pub fn temperature(sysfs: &Path) -> Option<f64> {
    read(sysfs.join("class/thermal/thermal_zone0/temp")).map(|milli: i32| (f64::from(milli) / 100.0).round() / 10.0)
}

/// Over the last minute.
pub fn load() -> Option<f64> {
    read("/proc/loadavg")
}

fn address(found: InterfaceAddress) -> Option<Address> {
    let socket = found.address.filter(|_| found.flags.contains(InterfaceFlags::IFF_RUNNING))?;
    let v4 = socket.as_sockaddr_in().map(|socket| IpAddr::V4(socket.ip()));
    let ip = v4.or(socket.as_sockaddr_in6().map(|socket| IpAddr::V6(socket.ip())))?;
    Some(Address { interface: found.interface_name, ip })
}

/// Those by which others reach the machine. An interface shows one of IPv6 only if it has none of IPv4.
fn worth_showing(mut all: Vec<Address>) -> Vec<Address> {
    all.sort_by_key(|address| address.ip.is_ipv6());
    let mut shown: Vec<Address> = Vec::new();
    for address in all {
        let is_inner = INNER_INTERFACES.iter().any(|start| address.interface.starts_with(start));
        let is_spare = match address.ip {
            IpAddr::V4(_) => false,
            IpAddr::V6(ip) => {
                ip.is_unicast_link_local() || shown.iter().any(|other| other.interface == address.interface)
            }
        };
        if !address.ip.is_loopback() && !is_inner && !is_spare && shown.len() < MAX_ADDRESSES {
            shown.push(address);
        }
    }
    shown
}

/// How full the disk is, as `df` has it.
pub fn disk_percent(path: &Path) -> io::Result<u8> {
    let disk = rustix::fs::statvfs(path)?;
    let used = disk.f_blocks.saturating_sub(disk.f_bfree) as f64;
    let usable = used + disk.f_bavail as f64;
    if usable == 0.0 {
        return Err(io::Error::other("its file system has no size"));
    }
    Ok((100.0 * used / usable).ceil() as u8)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_addresses_that_others_can_use_are_shown() {
        let addresses = |list: &str| -> Vec<Address> {
            let pairs = list.split(' ').map(|pair| pair.split_once('=').unwrap());
            pairs.map(|(interface, ip)| Address { interface: interface.into(), ip: ip.parse().unwrap() }).collect()
        };
        let all = "lo=127.0.0.1 lo=::1 eth0=2001:db8::1 eth0=192.0.2.1 docker0=172.17.0.1 \
                   wlan0=fe80::1 wlan0=2001:db8::2 wlan0=2001:db8::3";
        assert_eq!(worth_showing(addresses(all)), addresses("eth0=192.0.2.1 wlan0=2001:db8::2"));
    }
}
