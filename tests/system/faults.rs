//! Noise, I/O errors, a lost broker, floods and oversized input.

use std::fs::OpenOptions;
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use rustix::process::Signal;

use crate::support::*;

fn set_fault(world: &World, display: &str, fault: &str, active: bool) {
    world.client.call(display, "Simulator.SetFault", &(fault, active)).unwrap();
}

fn until_online(world: &World, display: &str, online: bool) {
    until(|| world.client.get::<bool>(display, "Display.Online"), online);
}

#[test]
fn noise_and_brown_outs_heal_with_no_client_action() {
    let world = World::new(&format!(
        "{}{SEGMENTS}",
        DOTS.replace("bus = 'spi', spi = '/dev/spidev0.0'", "bus = 'm68', rs = 1, e = 2, data = [4, 5, 6, 7]")
    ));
    world.sh("vfdctl -d front text Győr && vfdctl -d keys text 1234");
    for upset in ["Simulator.Noise", "Simulator.PowerLoss"] {
        [FRONT, KEYS].into_iter().for_each(|display| drop(world.client.call(display, upset, &()).unwrap()));
        world.expect(FRONT, "Győr");
        world.expect(KEYS, "1234");
        world.tap("menu");
    }
}

#[test]
fn healing_goes_on_under_a_stream_of_updates() {
    let world = World::new(DOTS);
    world.client.write(FRONT, "steady");
    world.expect(FRONT, "steady");
    world.client.call(FRONT, "Simulator.PowerLoss", &()).unwrap();
    let mut count = 0;
    let update = || {
        count += 1;
        world.client.call(FRONT, "Screen.SetLine", &(1_u32, count.to_string())).unwrap();
        world.client.text(FRONT, "Simulator.Lines").starts_with("steady|")
    };
    until(update, true);
}

#[test]
fn a_lost_display_returns_with_the_latest_text_and_touches_no_other() {
    let world = World::new(&format!("{DOTS}readback = true\n{SEGMENTS}"));
    for fault in ["io", "unplugged", "no-chip"] {
        set_fault(&world, FRONT, fault, true);
        until_online(&world, FRONT, false);
        world.client.write(FRONT, fault);
        assert_eq!(world.client.call(FRONT, "Display.Sync", &()).unwrap_err(), "io.vfdd1.Error.Offline");
        world.client.call(KEYS, "Display.Sync", &()).unwrap();
        set_fault(&world, FRONT, fault, false);
        until_online(&world, FRONT, true);
        world.expect(FRONT, fault);
    }
}

#[test]
fn no_key_stays_down_on_a_lost_display() {
    let world = World::new(SEGMENTS);
    world.client.listen();
    world.key(KEYS, "menu", true);
    set_fault(&world, KEYS, "io", true);
    until(|| world.client.keys(KEYS, "Keypad.Key"), ["press menu", "release menu"]);
}

#[test]
#[ignore = "takes long; tests/run-slow soak"]
fn soak_a_thousand_recoveries_leave_descriptors_memory_and_the_log_flat() {
    let world = World::new(DOTS);
    let recover = |round: u32| {
        set_fault(&world, FRONT, "io", true);
        world.client.write(FRONT, &round.to_string());
        assert!(world.client.call(FRONT, "Display.Sync", &()).is_err());
        set_fault(&world, FRONT, "io", false);
        until_online(&world, FRONT, true);
    };
    (0..50).for_each(recover);
    let (descriptors, memory) = (world.daemon.descriptors(), world.daemon.memory("RssAnon"));
    (50..1050).for_each(recover);
    world.expect(FRONT, "1049");
    assert_eq!(world.daemon.descriptors(), descriptors);
    assert!(world.daemon.memory("RssAnon") < memory + 256);
    assert!(world.daemon.errors().lines().count() < 20);
}

#[test]
fn the_display_and_the_device_outlive_the_broker_and_the_name_comes_back() {
    let mut world = World::new(&format!("{DOTS}device = 'vfd'"));
    world.client.create(FRONT, "alert", "gone with its bus");
    world.site.broker.signal(Signal::TERM);
    world.site.broker.finish();
    world.daemon.wait_for_output("has gone");
    world.sh("echo meanwhile > vfd && until grep -q meanwhile state/front.json; do :; done");
    world.site.broker = Site::start_broker(&world.site.address);
    world.client = Client::connect(&world.site.address);
    world.wait_for_name();
    world.expect(FRONT, "meanwhile");
}

#[test]
#[ignore = "takes long; tests/run-slow soak"]
fn soak_under_floods_memory_is_bounded_keys_are_scanned_and_the_last_frame_wins() {
    let address = loopback_address();
    let world = World::new(&format!("{SEGMENTS}device = 'vfd'\nlcdproc = '{address}'"));
    let (before, flooding) = (world.daemon.memory("VmHWM"), AtomicBool::new(true));
    let (bus, device) = (&world.site.address, &world.site.path("vfd"));
    let rounds =
        || (0_u64..).take_while(|round| *round < 300 || flooding.load(Ordering::Relaxed) && *round < 1_000_000);
    thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| {
                let client = Client::connect(bus);
                for round in rounds() {
                    (0..20).for_each(|_| client.post(KEYS, "Screen.SetText", &round.to_string()));
                    client
                        .call(
                            KEYS,
                            "Display.Notify",
                            &("N", options([("tag", "n".into()), ("timeout_ms", 1_u32.into())])),
                        )
                        .unwrap();
                }
            });
            scope.spawn(|| {
                let mut client = Lcdproc::with(address, "screen_add s\nwidget_add s w string");
                rounds().for_each(|round| {
                    assert_eq!(client.ask(&format!("widget_set s w 1 1 {round}\n").repeat(20)).len(), 20)
                });
            });
            scope.spawn(|| {
                let mut device = OpenOptions::new().write(true).open(device).unwrap();
                rounds().for_each(|round| device.write_all(format!("{round}\n").repeat(20).as_bytes()).unwrap());
            });
        }
        (0..3).for_each(|_| world.tap("menu"));
        flooding.store(false, Ordering::Relaxed);
    });
    world.sh(r"printf '\fLAST' > vfd");
    world.expect(KEYS, "LAST");
    assert!(world.daemon.memory("VmHWM") < before + 4096);
}

#[test]
#[ignore = "takes long; tests/run-slow soak"]
fn soak_oversized_input_is_refused_under_a_memory_cap() {
    let address = loopback_address();
    let config = format!("{DOTS}device = 'vfd'\nlcdproc = '{address}'");
    // The cap of the shipped unit.
    let world = World::start(Site::new(), &config, &format!("ulimit -d 196608; {SIMULATE}"));
    world.client.write(FRONT, "kept");
    // The system bus carries messages of up to 32 MiB.
    let huge = "x".repeat(30 << 20);
    (0..6).for_each(|_| world.client.post(FRONT, "Screen.SetText", &huge));
    assert_eq!(world.client.call(FRONT, "Screen.SetText", &huge).unwrap_err(), "io.vfdd1.Error.LimitExceeded");
    let mut client = Lcdproc::with(address, "");
    (0..5).for_each(|_| client.stream.get_mut().write_all(huge.as_bytes()).unwrap());
    assert_eq!(client.ask("\nnoop"), ["huh? Command longer than 8192 bytes", "noop complete"]);
    world.sh("ln -sf /dev/zero vfdd.toml; vfdctl reload 2>&1 | grep -q 'larger than 1 MiB'");
    world.expect(FRONT, "kept");
}
