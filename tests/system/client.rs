//! What every program that stays gets from the client crate: it follows its display, and outlives the daemon.

use std::time::{Duration, Instant};

use rustix::process::Signal;

use crate::apps::{AIR, PLAYER_KEYS, expect_where, player};
use crate::bind::bind;
use crate::support::*;

const REAR: &str = "/io/vfdd1/displays/rear";

fn reload(world: &World, config: &str) {
    world.site.configure(config);
    world.sh("vfdctl reload");
}

/// Taps a key of `rear` until `heard`.
fn tap_rear_until(world: &World, key: &str, heard: impl Fn() -> bool) {
    let tap = || {
        world.sh(&format!("vfdctl -d rear press {key}"));
        heard()
    };
    until(tap, true);
}

/// Lets real time pass, where that is what a test is about.
fn outlast(time: Duration) {
    let start = Instant::now();
    until(|| start.elapsed() > time, true);
}

#[test]
fn a_renamed_display_is_followed_unless_it_was_asked_for_by_name() {
    let config = format!("{DOTS}{MENU_KEYS}");
    let world = World::new(&config);
    let following = bind(&world, "'up=echo on $VFDD_DISPLAY'");
    let mut named = bind(&world, "--display front");
    let _text = world.site.spawn("exec vfdctl text --priority info Held");
    world.expect(FRONT, "Held");
    reload(&world, &config.replace("front", "rear"));
    world.expect(REAR, "Held");
    tap_rear_until(&world, "up", || following.output().contains("on rear\n"));
    assert_eq!(named.finish(), Some(1));
    assert!(named.errors().ends_with("vfdctl: the display is gone\n"));
}

#[test]
fn the_player_keeps_its_keys_when_its_display_is_renamed() {
    let config = format!("{DOTS}{PLAYER_KEYS}");
    let world = World::new(&config);
    let _playing = world.site.spawn("exec vfdctl playing --mpd ./none");
    let player = player(&world, "one", &world.site.address, &AIR);
    expect_where(&world, |text| text.starts_with("Air"));
    reload(&world, &config.replace("front", "rear"));
    tap_rear_until(&world, "next", || player.output().contains("Next"));
}

#[test]
fn a_display_that_is_added_does_not_take_the_place_of_the_one_that_is_followed() {
    for command in ["system", "clock", "text --priority info Held"] {
        let mut world = World::new(DOTS);
        let mut app = world.site.spawn(&format!("exec vfdctl {command}"));
        expect_where(&world, |text| !text.is_empty());
        reload(&world, &format!("{SEGMENTS}{DOTS}"));
        world.daemon.signal(Signal::KILL);
        world.restart(SIMULATE);
        expect_where(&world, |text| !text.is_empty());
        assert!(!app.has_ended(), "{command}");
        world.expect(KEYS, "");
    }
}

#[test]
fn a_clock_outlives_a_daemon_that_dies_just_as_it_starts() {
    let mut world = World::new(DOTS);
    let monitor = world.site.spawn("exec dbus-monitor --session");
    monitor.wait_for_output("NameLost");
    world.daemon.signal(Signal::STOP);
    let _clock = world.site.spawn("exec vfdctl clock --format clock");
    monitor.wait_for_output("GetManagedObjects");
    world.daemon.signal(Signal::KILL);
    world.restart(SIMULATE);
    world.expect(FRONT, "     clock");
}

#[test]
fn a_question_with_a_timeout_does_not_hang_with_the_daemon() {
    let world = World::new(&format!("{DOTS}{MENU_KEYS}"));
    let open = world.site.spawn("exec vfdctl menu --timeout 2 a");
    world.expect(FRONT, ">a");
    world.daemon.signal(Signal::STOP);
    for mut question in [open, world.site.spawn("exec vfdctl confirm --timeout 1 b")] {
        assert_eq!(question.finish(), Some(1));
        assert!(question.errors().contains("vfdd does not answer"), "{}", question.errors());
    }
}

#[test]
#[ignore = "takes long; tests/run-slow soak"]
fn soak_an_app_outlasts_a_daemon_that_is_frozen_for_longer_than_a_command_waits() {
    let world = World::new(DOTS);
    let mut playing = world.site.spawn("exec vfdctl playing --mpd ./none");
    // It has to play, as a paused track goes in about the time that this test takes.
    let mut player = player(&world, "one", &world.site.address, &[AIR[0], AIR[1], "PlaybackStatus 'Playing'"]);
    expect_where(&world, |text| text.starts_with("Air"));
    world.daemon.signal(Signal::STOP);
    player.type_line("Metadata {'xesam:title': <'Gigue'>}");
    assert!(world.site.shell("vfdctl text Hello").unwrap_err().contains("vfdd does not answer"));
    outlast(Duration::from_secs(5));
    world.daemon.signal(Signal::CONT);
    expect_where(&world, |text| text.starts_with("Gigue"));
    assert!(!playing.has_ended());
}

#[test]
fn keys_that_a_program_has_slept_through_are_dropped() {
    let keys = "input = []\nkeys = { KEY_STOP = 'stop', KEY_NEXT = 'next', KEY_RIGHT = 'right', KEY_UP = 'up', KEY_DOWN = 'down' }";
    let world = World::new(&format!("{DOTS}{keys}"));
    let bind = bind(&world, "'up=echo poweroff' 'down=echo fresh'");
    let playing = world.site.spawn("exec vfdctl playing --mpd ./none");
    let player = player(&world, "one", &world.site.address, &AIR);
    expect_where(&world, |text| text.starts_with("Air"));
    bind.signal(Signal::STOP);
    playing.signal(Signal::STOP);
    world.work("stop up");
    outlast(Duration::from_secs(2));
    bind.signal(Signal::CONT);
    playing.signal(Signal::CONT);
    let tap = || {
        world.work("next down");
        bind.output().contains("fresh") && player.output().contains("Next")
    };
    until(tap, true);
    assert!(!bind.output().contains("poweroff") && !player.output().contains("Stop"));
}

mod example {
    include!("../../crates/vfdd-client/examples/counter.rs");

    /// It finds its bus by the environment, so it needs a process of its own.
    #[test]
    #[ignore = "another test runs it, with a daemon"]
    fn run() {
        main().unwrap();
    }
}

#[test]
fn the_example_of_the_readme_counts_presses_through_a_restart() {
    let source = include_str!("../../crates/vfdd-client/examples/counter.rs");
    assert!(include_str!("../../crates/vfdd-client/README.md").contains(source));
    let mut world = World::new(&format!("{DOTS}{SEGMENTS}"));
    let mut command = world.site.command(std::env::current_exe().unwrap());
    let _example = Process::spawn(command.args(["--ignored", "--exact", "client::example::run"]));
    world.expect(KEYS, "0");
    world.sh("vfdctl press up menu");
    world.expect(KEYS, "2");
    world.daemon.signal(Signal::KILL);
    world.restart(SIMULATE);
    world.expect(KEYS, "2");
    world.sh("vfdctl press up");
    world.expect(KEYS, "3");
}
