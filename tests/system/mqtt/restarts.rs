//! The broker, the daemon and the bridge come and go in any order.

use rustix::process::Signal;

use super::{bridge, connected, kiosk};
use crate::support::*;

#[test]
#[ignore = "needs mosquitto; tests/run-slow mqtt"]
fn a_stop_and_a_death_both_say_offline() {
    let (world, broker, heard, mut first) = connected();
    first.signal(Signal::TERM);
    assert_eq!(first.finish(), Some(0));
    heard.expect("vfdd/pi/status", "offline");
    let second = bridge(&world.site, &broker, "");
    heard.expect("vfdd/pi/status", "online");
    second.signal(Signal::KILL);
    until(|| heard.all("vfdd/pi/status"), ["online", "offline", "online", "offline"]);
    broker.listen().expect("vfdd/pi/status", "offline");
}

#[test]
#[ignore = "needs mosquitto; tests/run-slow mqtt"]
fn a_kiosk_that_boots_later_takes_the_retained_text_but_no_notification() {
    let (site, broker) = (Site::new(), Mosquitto::new(""));
    broker.retain("vfdd/pi/front/text/set", "Own");
    broker.retain("vfdd/all/all/text/set", "1234");
    broker.retain("vfdd/all/all/notify", "Stale");
    broker.retain("vfdd/pi/front/status", "online");
    let (heard, bridge) = (broker.listen(), bridge(&site, &broker, ""));
    heard.expect("vfdd/pi/status", "online");
    heard.expect("vfdd/pi/front/status", "offline");
    bridge.wait_for_output("waiting for vfdd");

    let world = World::start(site, &format!("{DOTS}{SEGMENTS}"), SIMULATE);
    heard.expect("vfdd/pi/front/text", "Own");
    assert!(!world.sh("vfdctl status").contains("notification"));
    world.expect(KEYS, "1234");
    // A publication reaches every kiosk, whatever is retained for one of them.
    broker.retain("vfdd/all/all/text/set", "Fire");
    world.expect(FRONT, "Fire");
}

#[test]
#[ignore = "needs mosquitto; tests/run-slow mqtt"]
fn a_brokers_return_repeats_neither_keys_nor_retained_text() {
    let (world, mut broker) = (kiosk(), Mosquitto::new("persistence true"));
    broker.retain("vfdd/all/all/text/set", "1234");
    broker.stop();
    let bridge = bridge(&world.site, &broker, "");
    bridge.wait_for_output("Connection refused");
    broker.start_again();
    world.expect(FRONT, "1234");

    broker.stop();
    bridge.wait_for_output("the connection has ended");
    world.client.write(FRONT, "Local");
    world.tap("up");
    bridge.signal(Signal::STOP);
    broker.start_again();
    let heard = broker.listen();
    bridge.signal(Signal::CONT);
    heard.expect("vfdd/pi/front/text", "Local");
    world.tap("menu");
    heard.expect("vfdd/pi/keys/key", r#"{"event_type":"release","key":"menu"}"#);
    assert_eq!(heard.all("vfdd/pi/keys/key").len(), 2);
    world.expect(FRONT, "Local");
}

#[test]
#[ignore = "needs mosquitto and user namespaces; tests/run-slow mqtt"]
fn a_key_is_not_passed_on_when_a_lost_network_returns() {
    let world = kiosk();
    // Each line of input takes a network of their own up or down.
    let script = r#"
        PATH=$PATH:/usr/sbin
        ip link set lo up
        mosquitto -c broker.conf &
        until mosquitto_sub -v -t vfdd/pi/status -t vfdd/pi/keys/key; do sleep 0.1; done &
        vfdctl mqtt --broker 127.0.0.1 --id pi &
        while read -r state; do ip link set lo "$state" && echo "the network is $state"; done
    "#;
    std::fs::write(world.site.path("script"), script).unwrap();
    std::fs::write(world.site.path("broker.conf"), "user root\nlog_type error\n").unwrap();
    let mut island = world.site.spawn("exec unshare --map-current-user --keep-caps --net bash script");
    island.wait_for_output("status online");

    island.type_line("down");
    island.wait_for_output("the network is down");
    world.tap("up");
    island.wait_for_output("the connection has ended");
    island.type_line("up");
    until(|| island.output().matches("status online").count(), 2);
    world.tap("menu");
    island.wait_for_output(r#"{"event_type":"release","key":"menu"}"#);
    assert!(!island.output().contains(r#""key":"up""#), "{}", island.output());
}

#[test]
#[ignore = "needs mosquitto; tests/run-slow mqtt"]
fn a_broker_that_has_forgotten_everything_is_told_again() {
    let (_world, mut broker, _heard, _bridge) = connected();
    let before = broker.retained("");
    broker.stop();
    broker.start_again();
    broker.listen().expect("vfdd/pi/status", "online");
    let ours = |topics: Vec<String>| Vec::from_iter(topics.into_iter().filter(|topic| !topic.starts_with("test/")));
    assert_eq!(ours(broker.retained("")), ours(before));
}

#[test]
#[ignore = "needs mosquitto; tests/run-slow mqtt"]
fn a_daemon_that_returns_gets_what_it_has_missed_or_lost() {
    let (mut world, broker, heard, _bridge) = connected();
    let mut restart = |meanwhile: &dyn Fn(&Site)| {
        world.daemon.signal(Signal::TERM);
        world.daemon.finish();
        heard.expect("vfdd/pi/front/status", "offline");
        meanwhile(&world.site);
        world.restart(SIMULATE);
        heard.expect("vfdd/pi/front/status", "online");
        world.expect(FRONT, "Wanted");
        world.client.write(FRONT, "Local");
        heard.expect("vfdd/pi/front/text", "Local");
    };
    restart(&|_| broker.retain("vfdd/pi/front/text/set", "Wanted"));
    restart(&|site| std::fs::remove_file(site.path("state/front.json")).unwrap());

    world.daemon.signal(Signal::TERM);
    world.restart(SIMULATE);
    world.tap_until("up", || heard.last("vfdd/pi/keys/key").is_some());
    broker.publish("vfdd/pi/keys/text/set", "8");
    world.expect(KEYS, "8");
    world.expect(FRONT, "Local");
}

#[test]
#[ignore = "needs mosquitto; tests/run-slow mqtt"]
fn the_bridge_outlasts_the_message_bus() {
    let (mut world, broker, heard, _bridge) = connected();
    world.site.broker.signal(Signal::TERM);
    world.site.broker.finish();
    heard.expect("vfdd/pi/front/status", "offline");
    world.site.broker = Site::start_broker(&world.site.address);
    broker.publish("vfdd/pi/front/text/set", "Back");
    heard.expect("vfdd/pi/front/text", "Back");
}

#[test]
#[ignore = "needs mosquitto; tests/run-slow mqtt"]
fn a_frozen_daemon_holds_up_nothing_and_then_gets_the_newest_text() {
    let (world, broker, heard, _bridge) = connected();
    world.daemon.signal(Signal::STOP);
    for number in 1..=20 {
        broker.publish("vfdd/pi/front/text/set", number.to_string());
    }
    broker.publish("homeassistant/status", "online");
    until(|| heard.all("vfdd/pi/status").len(), 2);
    world.client.listen();
    world.daemon.signal(Signal::CONT);
    world.expect(FRONT, "20");
    assert!(world.client.signals(FRONT, "Properties.PropertiesChanged").len() < 10);
}

#[test]
#[ignore = "needs mosquitto; tests/run-slow mqtt"]
fn a_shared_id_and_a_mistyped_display_are_told() {
    let (world, broker, _heard, first) = connected();
    let second = bridge(&world.site, &broker, "--display frnot");
    second.wait_for_output("there is no display \"frnot\"");
    first.wait_for_output("another kiosk has the same id");
    assert_eq!(broker.retained("homeassistant/").len(), 12);
}

#[test]
#[ignore = "needs mosquitto; tests/run-slow mqtt"]
fn a_frozen_daemon_is_offline_until_it_goes_on() {
    let (world, _broker, heard, _bridge) = connected();
    for (signal, status) in [(Signal::STOP, "offline"), (Signal::CONT, "online")] {
        world.daemon.signal(signal);
        heard.expect("vfdd/pi/front/status", status);
    }
}

#[test]
#[ignore = "needs mosquitto; tests/run-slow mqtt"]
fn after_a_reboot_an_old_retained_command_applies_only_if_the_text_was_lost() {
    let (mut world, broker, heard, mut running) = connected();
    broker.retain("vfdd/pi/front/text/set", "Wanted");
    world.expect(FRONT, "Wanted");
    world.client.write(FRONT, "Local");
    heard.expect("vfdd/pi/front/text", "Local");
    for (keeps_state, text) in [(true, "Local"), (false, "Wanted")] {
        drop(running);
        heard.expect("vfdd/pi/status", "offline");
        world.daemon.signal(Signal::TERM);
        world.daemon.finish();
        if !keeps_state {
            std::fs::remove_file(world.site.path("state/front.json")).unwrap();
        }
        world.restart(SIMULATE);
        running = bridge(&world.site, &broker, "");
        heard.expect("vfdd/pi/status", "online");
        broker.publish("vfdd/pi/keys/text/set", text.len().to_string());
        world.expect(KEYS, &text.len().to_string());
        world.expect(FRONT, text);
    }
}
