//! The addresses by which others reach this machine.

mod links;

use std::fs;
use std::net::IpAddr;

use links::Link;
use nix::ifaddrs::{InterfaceAddress, getifaddrs};
use nix::net::if_::InterfaceFlags;

/// More would keep the rest off the display for too long.
const MAX_ADDRESSES: usize = 4;

#[derive(Debug, PartialEq)]
pub struct Address {
    pub interface: String,
    pub ip: IpAddr,
}

/// That of the default route comes first.
pub fn addresses() -> Vec<Address> {
    let table = |name: &str| fs::read_to_string(format!("/proc/net/{name}")).unwrap_or_default();
    let way_out = default_route(&table("route")).or_else(|| default_route_of_ipv6(&table("ipv6_route")));
    let all = getifaddrs().into_iter().flatten().filter_map(address).collect();
    worth_showing(all, &links::list().unwrap_or_default(), way_out.as_deref())
}

fn address(found: InterfaceAddress) -> Option<Address> {
    let socket = found.address.filter(|_| found.flags.contains(InterfaceFlags::IFF_RUNNING))?;
    let v4 = socket.as_sockaddr_in().map(|socket| IpAddr::V4(socket.ip()));
    let ip = v4.or(socket.as_sockaddr_in6().map(|socket| IpAddr::V6(socket.ip())))?;
    Some(Address { interface: found.interface_name, ip })
}

/// The interface of the default route with the lowest metric, from `/proc/net/route`.
fn default_route(table: &str) -> Option<String> {
    let route = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
        [interface, "00000000", _, _, _, _, metric, "00000000", ..] => {
            Some((metric.parse::<u32>().ok()?, interface.into()))
        }
        _ => None,
    };
    table.lines().filter_map(route).min().map(|(_, interface)| interface)
}

/// The same from `/proc/net/ipv6_route`, in which a route to `lo` leads nowhere.
fn default_route_of_ipv6(table: &str) -> Option<String> {
    let route = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
        [_, "00", _, _, _, metric, _, _, _, interface] if interface != "lo" => {
            Some((u32::from_str_radix(metric, 16).ok()?, interface.into()))
        }
        _ => None,
    };
    table.lines().filter_map(route).min().map(|(_, interface)| interface)
}

/// Whether only containers and virtual machines are behind an interface.
fn is_inner(link: &Link, links: &[Link]) -> bool {
    let mut ports = links.iter().filter(|port| port.master == Some(link.index));
    match link.kind.as_str() {
        "veth" => true,
        "bridge" => ports.all(|port| ["veth", "tun", "dummy"].contains(&port.kind.as_str())),
        _ => false,
    }
}

/// An interface shows one of IPv6 only if it has none of IPv4.
fn worth_showing(mut all: Vec<Address>, links: &[Link], way_out: Option<&str>) -> Vec<Address> {
    let is_way_out = |address: &Address| way_out == Some(&address.interface);
    let link_of = |address: &Address| links.iter().find(|link| link.name == address.interface);
    all.retain(|address| is_way_out(address) || !link_of(address).is_some_and(|link| is_inner(link, links)));
    all.sort_by_key(|address| {
        let is_virtual = link_of(address).is_some_and(|link| !link.kind.is_empty());
        (!is_way_out(address), address.ip.is_ipv6(), is_virtual)
    });
    let mut shown: Vec<Address> = Vec::new();
    for address in all {
        let is_spare = match address.ip {
            IpAddr::V4(_) => false,
            IpAddr::V6(ip) => {
                ip.is_unicast_link_local() || shown.iter().any(|other| other.interface == address.interface)
            }
        };
        if !address.ip.is_loopback() && !is_spare && shown.len() < MAX_ADDRESSES {
            shown.push(address);
        }
    }
    shown
}

#[cfg(test)]
mod tests {
    use super::*;

    fn addresses(list: &str) -> Vec<Address> {
        let pairs = list.split(' ').map(|pair| pair.split_once('=').unwrap());
        pairs.map(|(interface, ip)| Address { interface: interface.into(), ip: ip.parse().unwrap() }).collect()
    }

    #[test]
    fn only_the_addresses_that_others_can_use_are_shown() {
        let all =
            "lo=127.0.0.1 lo=::1 eth0=2001:db8::1 eth0=192.0.2.1 wlan0=fe80::1 wlan0=2001:db8::2 wlan0=2001:db8::3";
        assert_eq!(worth_showing(addresses(all), &[], None), addresses("eth0=192.0.2.1 wlan0=2001:db8::2"));
    }

    #[test]
    fn an_interface_is_judged_by_what_it_is_and_the_default_route_s_leads() {
        let links = [
            ("hassio", "bridge", None),
            ("a", "veth", Some(0)),
            ("wg0", "wireguard", None),
            ("br-lan", "bridge", None),
            ("eth0", "", Some(3)),
            ("wlan0", "", None),
        ];
        let link = |(index, (name, kind, master)): (u32, (&str, &str, _))| Link {
            index,
            name: name.into(),
            kind: kind.into(),
            master,
        };
        let links: Vec<Link> = (0..).zip(links).map(link).collect();
        let shown = |way_out| {
            let all = addresses("hassio=10.0.0.1 a=10.0.0.2 wg0=10.0.0.3 br-lan=10.0.0.4 wlan0=10.0.0.5");
            Vec::from_iter(worth_showing(all, &links, way_out).into_iter().map(|address| address.interface))
        };
        assert_eq!(shown(None), ["wlan0", "wg0", "br-lan"]);
        assert_eq!(shown(Some("br-lan")), ["br-lan", "wlan0", "wg0"]);
        assert_eq!(shown(Some("a"))[0], "a", "as inside a container");
    }

    #[test]
    fn the_default_route_with_the_lowest_metric_counts() {
        let table = "Iface Destination Gateway Flags RefCnt Use Metric Mask MTU Window IRTT\n\
                     eth0 00000000 010200C0 0003 0 0 1002 00000000 0 0 0\n\
                     tun0 00000000 010200C0 0003 0 0 0 00000080 0 0 0\n\
                     wlan0 00000000 010200C0 0003 0 0 600 00000000 0 0 0";
        assert_eq!(default_route(table).unwrap(), "wlan0");
        let table = "0 00 0 00 0 00000001 1 0 0 lo\n0 40 0 00 0 00000002 1 0 0 eth0\n0 00 0 00 0 00000400 1 0 0 usb0";
        assert_eq!(default_route_of_ipv6(table).unwrap(), "usb0");
    }
}
