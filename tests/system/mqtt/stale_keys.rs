//! Old keys are not passed on. This needs no mosquitto: its broker only lets the bridge in, and listens.

use std::io::{Read, Write};
use std::net::TcpListener;
use std::time::{Duration, Instant};

use rustix::process::Signal;

use crate::support::*;

/// MQTT 5's CONNACK for success, with no properties.
const ACCEPTED: [u8; 5] = [0x20, 3, 0, 0, 0];

#[test]
fn a_bridge_that_was_held_up_drops_the_keys_of_that_time() {
    let world = World::new(SEGMENTS);
    let broker = TcpListener::bind(loopback_address()).unwrap();
    let bridge = world.site.spawn(&format!("exec vfdctl mqtt --id pi --broker {}", broker.local_addr().unwrap()));
    let (mut connection, _) = broker.accept().unwrap();
    connection.write_all(&ACCEPTED).unwrap();
    connection.set_nonblocking(true).unwrap();
    let mut received = Vec::new();
    let mut has_heard = |key: &str| {
        connection.read_to_end(&mut received).ok();
        String::from_utf8_lossy(&received).contains(&format!(r#""key":"{key}""#))
    };
    world.tap_until("right", || has_heard("right"));

    bridge.signal(Signal::STOP);
    world.tap("up");
    let tapped = Instant::now();
    until(|| tapped.elapsed() > Duration::from_secs(2), true);
    bridge.signal(Signal::CONT);
    world.tap_until("menu", || has_heard("menu"));
    assert!(!has_heard("up"));
}
