//! The LCDproc server beside the other front ends, and under abuse. `lcdd.rs` compares it with LCDd.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};

use crate::support::*;

fn serving(display: &str) -> (World, SocketAddr) {
    let address = loopback_address();
    (World::new(&format!("{display}lcdproc = '{address}'")), address)
}

const SCREEN: &str = "screen_add s\nwidget_add s w string\nwidget_set s w 1 1";

#[test]
fn a_notification_covers_a_client_and_gives_way() {
    let (world, address) = serving(DOTS);
    world.client.write(FRONT, "base");
    let mut kodi = Lcdproc::with(address, &format!("{SCREEN} Kodi"));
    world.expect(FRONT, "Kodi");
    world.sh("vfdctl notify --tag t --timeout-ms 600000 Volume");
    world.expect(FRONT, "Volume");
    kodi.expect_events(&["listen s", "ignore s"]);
    world.sh("vfdctl notify --tag t --timeout-ms 1 Volume");
    kodi.expect_events(&["listen s", "ignore s", "listen s"]);
    drop(kodi);
    world.expect(FRONT, "base");
}

#[test]
fn a_connection_that_speaks_http_is_closed_and_logged() {
    let (world, address) = serving(DOTS);
    let mut browser = TcpStream::connect(address).unwrap();
    browser.set_read_timeout(Some(TIMEOUT)).unwrap();
    browser.write_all(format!("POST / HTTP/1.1\r\nHost: kiosk\r\n\r\nhello\n{SCREEN} Page\n").as_bytes()).unwrap();
    let mut reply = String::new();
    browser.read_to_string(&mut reply).unwrap();
    assert_eq!(reply, "");
    world.daemon.wait_for_output("speaks HTTP");
    world.expect(FRONT, "");
}

#[test]
fn shared_keys_follow_the_screen_and_exclusive_keys_do_not() {
    let (world, address) = serving(&format!("{SEGMENTS}text.turn_ms = 600000\n"));
    let mut first = Lcdproc::with(address, &format!("client_add_key Up\n{SCREEN} 1"));
    let mut second =
        Lcdproc::with(address, &format!("client_add_key -shared up\nclient_add_key -exclusively menu\n{SCREEN} 2"));
    assert_eq!(first.ask("client_add_key menu"), ["huh? Could not reserve key \"menu\"", "success"]);
    world.tap("up");
    world.tap("menu");
    first.expect_events(&["listen s", "key Up"]);
    // Nobody has asked for this one, so it turns to the next screen.
    world.tap("right");
    world.expect(KEYS, "2");
    world.tap("up");
    second.expect_events(&["key menu", "listen s", "key up"]);
    first.expect_events(&["listen s", "key Up", "ignore s"]);
    drop(second);
    until(|| first.ask("client_add_key menu"), ["success"]);
}

#[test]
fn a_thousand_bad_lines_get_a_thousand_replies_and_a_few_log_lines() {
    let (world, address) = serving(DOTS);
    let mut client = Lcdproc::with(address, "");
    let replies: Vec<String> = (0..1000).flat_map(|line| client.ask(&format!("bad\x1B{line}"))).collect();
    assert_eq!((replies.len(), replies[7].as_str()), (1000, "huh? Invalid command \"bad 7\""));
    world.daemon.wait_for_output("Invalid command");
    assert!(world.daemon.errors().lines().count() < 10);
}

#[test]
fn a_client_that_never_reads_is_dropped_while_others_and_the_keys_carry_on() {
    let (world, address) = serving(SEGMENTS);
    let mut deaf = Lcdproc::with(address, &format!("{SCREEN} 1")).stream.into_inner();
    let flood = std::thread::spawn(move || {
        (0..100_000).find_map(|_| deaf.write_all("screen_set\n".repeat(100).as_bytes()).err())
    });
    let mut other = Lcdproc::with(
        address,
        &format!("client_add_key -exclusively up\n{SCREEN} 2\nscreen_set s priority background"),
    );
    world.tap("up");
    other.expect_events(&["key up", "listen s"]);
    assert!(flood.join().unwrap().is_some());
    world.expect(KEYS, "2");
}

#[test]
fn connections_past_the_limit_are_refused_and_the_rest_carry_on() {
    let (world, address) = serving(DOTS);
    let mut first = Lcdproc::with(address, "");
    let crowd: Vec<TcpStream> = (0..127).map(|_| TcpStream::connect(address).unwrap()).collect();
    for _ in 0..2000 {
        assert_eq!(Lcdproc::connect(address).reply(), "huh? Too many clients");
    }
    first.ask(&format!("{SCREEN} Here"));
    world.expect(FRONT, "Here");
    drop(crowd);
    until(|| world.daemon.descriptors() < 50, true);
    Lcdproc::with(address, "");
}

#[test]
fn a_scroller_and_a_title_move_on_while_their_time_ticks() {
    let address = loopback_address();
    let world = World::new(&format!("{DOTS}lcdproc = '{address}'"));
    let mut client = Lcdproc::with(address, "screen_add s\nwidget_add s t title\nwidget_add s w scroller");
    let (mut seconds, mut seen) = (0, [false; 2]);
    let tick = || {
        seconds += 1;
        let text = format!("Shine On You Crazy Diamond {}:{:02}", seconds / 60, seconds % 60);
        client.ask(&format!("widget_set s t {{{text}}}\nwidget_set s w 1 2 16 2 m 1 {{{text}}}"));
        let lines: Vec<String> = world.client.get(FRONT, "Display.Lines");
        seen = [0, 1].map(|row| seen[row] || lines[row].contains("Crazy"));
        seen
    };
    until(tick, [true; 2]);
}
