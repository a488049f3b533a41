//! The character device as a pseudo-terminal. `kernel.rs` has the real node.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read};

use rustix::process::Signal;

use crate::support::*;

fn with_device(display: &str) -> World {
    World::new(&format!("{display}device = 'vfd'"))
}

#[test]
fn the_device_and_dbus_see_each_others_text() {
    let world = with_device(DOTS);
    world.sh(r"echo Hello > vfd; printf 'W\303' > vfd; printf '\266rld\r\n' > vfd");
    world.expect(FRONT, "Hello|Wörld");
    assert_eq!(world.client.get::<String>(FRONT, "Screen.Text"), "Hello\nWörld");
    world.client.write(FRONT, "from D-Bus");
    world.sh(r"printf '\e[Lx11y0;+dev' > vfd");
    world.expect(FRONT, "from D-Bus +dev");
    assert_eq!(world.sh("stty -F vfd size"), "2 16");
}

#[test]
#[ignore = "takes long; tests/run-slow soak"]
fn soak_any_bytes_at_all_are_safe() {
    let world = with_device(DOTS);
    let mut rng = fastrand::Rng::with_seed(1);
    fs::write(world.site.path("vfd"), std::iter::repeat_with(|| rng.u8(..)).take(1 << 20).collect::<Vec<u8>>())
        .unwrap();
    world.sh(r"printf '\n\e[LI\e[Lc\e[Lb\e[L+Sane' > vfd");
    world.expect(FRONT, "Sane");
}

#[test]
fn a_reader_gets_the_keys_from_the_time_of_opening() {
    let world = with_device(SEGMENTS);
    world.tap("up");
    // Once the daemon shows this, it has also dealt with that key.
    world.sh("echo 1 > vfd");
    world.expect(KEYS, "1");
    let reader = BufReader::new(File::open(world.site.path("vfd")).unwrap());
    world.tap("menu");
    assert_eq!(reader.lines().take(2).collect::<Result<Vec<_>, _>>().unwrap(), ["press menu", "release menu"]);
}

#[test]
fn a_reader_that_stalls_loses_its_oldest_lines_whole() {
    let world = with_device(&SEGMENTS.replace("repeat_ms = 0", "repeat_delay_ms = 1, repeat_ms = 1"));
    let mut reader = File::open(world.site.path("vfd")).unwrap();
    world.client.listen();
    world.key(KEYS, "menu", true);
    until(|| world.client.signals(KEYS, "Keypad.Key").len() > 600, true);
    world.key(KEYS, "menu", false);
    world.sh("echo 1 > vfd");
    world.expect(KEYS, "1");
    let (mut text, mut buffer) = (String::new(), [0; 4096]);
    while !text.ends_with("release menu\n") {
        let count = reader.read(&mut buffer).unwrap();
        text += std::str::from_utf8(&buffer[..count]).unwrap();
    }
    assert!(text.len() < 4096 && text.lines().rev().skip(1).all(|line| line == "repeat menu"), "{text}");
}

#[test]
fn only_our_own_link_is_ever_replaced_or_removed() {
    let mut world = with_device(DOTS);
    world.daemon.signal(Signal::KILL);
    world.restart(SIMULATE);
    world.sh("echo again > vfd");
    world.expect(FRONT, "again");
    world.daemon.signal(Signal::TERM);
    world.daemon.finish();
    assert!(fs::symlink_metadata(world.site.path("vfd")).is_err());

    for make in ["echo precious > vfd", "mv vfd target && ln -s target vfd"] {
        world.sh(make);
        world.restart(SIMULATE);
        world.daemon.wait_for_output("vfd exists and is not a link made by vfdd");
        world.daemon.signal(Signal::TERM);
        world.daemon.finish();
        assert_eq!(world.sh("cat vfd"), "precious");
    }
}
