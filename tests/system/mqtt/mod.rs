//! `vfdctl mqtt` with Debian's mosquitto.

mod discovery;
mod other_brokers;
mod restarts;
pub mod security;
mod stale_keys;
mod values;

use rustix::process::Signal;

use crate::support::*;

/// A PT6315-S called `keys` whose panel has icons.
fn with_icons(site: &Site) -> String {
    let panel = "cells = [1, 2, 3, 4]\nstrokes = { a = 1, b = 2, c = 3, d = 4, e = 5, f = 6, g = 7 }\n\
                 [icons]\nplay = 'G5.1'\n'A/B #+' = 'G5.2'\n";
    std::fs::write(site.path("panel.toml"), panel).unwrap();
    SEGMENTS.replace("columns = 8", "panel = 'panel.toml'")
}

/// Both displays.
fn kiosk() -> World {
    let site = Site::new();
    let config = format!("{DOTS}{}", with_icons(&site));
    World::start(site, &config, SIMULATE)
}

fn bridge(site: &Site, broker: &Mosquitto, options: &str) -> Process {
    site.spawn(&format!("exec vfdctl mqtt --broker {} --id pi {options}", broker.url()))
}

/// A kiosk called `pi` that is connected.
fn connected() -> (World, Mosquitto, Listener, Process) {
    let (world, broker) = (kiosk(), Mosquitto::new(""));
    let (heard, bridge) = (broker.listen(), bridge(&world.site, &broker, ""));
    heard.expect("vfdd/pi/status", "online");
    (world, broker, heard, bridge)
}

#[test]
#[ignore = "needs mosquitto; tests/run-slow mqtt"]
fn commands_come_in_and_state_goes_out() {
    let (world, broker, heard, _bridge) = connected();
    broker.publish("vfdd/pi/front/text/set", "Grüße\n$(reboot)");
    world.expect(FRONT, "Grüße|$(reboot)");
    heard.expect("vfdd/pi/front/text", "Grüße\n$(reboot)");

    broker.publish("vfdd/pi/front/light/set", r#"{"state":"OFF","brightness":40,"transition":1}"#);
    heard.expect("vfdd/pi/front/light", r#"{"state":"OFF","brightness":40}"#);
    broker.publish("vfdd/pi/front/light/set", r#"{"state":"ON"}"#);
    heard.expect("vfdd/pi/front/light", r#"{"state":"ON","brightness":40}"#);

    broker.publish("vfdd/pi/keys/icon/A%2FB%20%23%2B/set", "ON");
    heard.expect("vfdd/pi/keys/icon/A%2FB%20%23%2B", "ON");
    assert_eq!(world.client.get::<Vec<String>>(KEYS, "Screen.LitIcons"), ["A/B #+"]);

    broker.publish("vfdd/pi/front/notify", "Door");
    world.expect(FRONT, "Door");
    world.expect(FRONT, "Grüße|$(reboot)");
    assert_eq!(heard.all("vfdd/pi/front/text"), ["", "Grüße\n$(reboot)"]);

    world.tap("menu");
    let events = [r#"{"event_type":"press","key":"menu"}"#, r#"{"event_type":"release","key":"menu"}"#];
    until(|| heard.all("vfdd/pi/keys/key"), events);
    assert_eq!(broker.retained("vfdd/pi/keys/key"), [""; 0]);
}

#[test]
#[ignore = "needs mosquitto; tests/run-slow mqtt"]
fn all_stands_for_every_kiosk_and_every_display() {
    let (world, broker, _heard, bridge) = connected();
    for (to, text, front, keys) in [
        ("all/all", "1", "1", "1"),
        ("all/front", "2", "2", "1"),
        ("pi/all", "3", "3", "3"),
        ("other/all", "4", "3", "3"),
        ("all/absent", "5", "3", "3"),
        ("pi/keys", "6", "3", "6"),
    ] {
        broker.publish(&format!("vfdd/{to}/text/set"), text);
        world.expect(FRONT, front);
        world.expect(KEYS, keys);
    }
    broker.publish("vfdd/all/all/icon/PLAY/set", "on");
    until(|| world.client.get::<Vec<String>>(KEYS, "Screen.LitIcons"), ["play"]);
    assert_eq!(bridge.errors().lines().count(), 1, "{}", bridge.errors());
}

#[test]
#[ignore = "needs mosquitto; tests/run-slow mqtt"]
fn state_follows_any_front_end_but_not_a_scroll() {
    let (world, _broker, heard, _bridge) = connected();
    world.sh("vfdctl -d front text --scroll-step-ms 10 --scroll-pause-ms 0 $(seq -s é 200)");
    until(|| heard.last("vfdd/pi/front/text").unwrap().chars().count(), 255);
    let before = heard.messages().len();
    until(|| world.client.text(FRONT, "Display.Lines").contains("é30é"), true);
    world.sh("vfdctl -d front brightness 7");
    heard.expect("vfdd/pi/front/light", r#"{"state":"ON","brightness":7}"#);
    assert_eq!(heard.messages().len(), before + 1);

    for (is_faulty, status) in [(true, "offline"), (false, "online")] {
        world.client.call(FRONT, "Simulator.SetFault", &("io", is_faulty)).unwrap();
        heard.expect("vfdd/pi/front/status", status);
    }
}

#[test]
#[ignore = "needs mosquitto; tests/run-slow mqtt"]
fn a_bad_payload_changes_nothing_and_is_logged_sparingly() {
    let (world, broker, heard, mut bridge) = connected();
    broker.publish("vfdd/pi/front/text/set", "Kept");
    for size in [20_000, 1 << 20, 20 << 20] {
        broker.retain("vfdd/pi/front/text/set", "x".repeat(size));
    }
    for payload in [&b"\xFF\x1B[2J"[..], b"a\0b"] {
        broker.publish("vfdd/pi/front/text/set", payload);
    }
    for _ in 0..10 {
        broker.publish("vfdd/pi/front/light/set", r#"{"state":"OFF","brightness":400}"#);
    }
    broker.publish("vfdd/pi/keys/text/set", "8");
    world.expect(KEYS, "8");
    world.expect(FRONT, "Kept");
    assert_eq!(heard.all("vfdd/pi/status"), ["online"]);

    bridge.signal(Signal::TERM);
    assert_eq!(bridge.finish(), Some(0));
    let log = bridge.errors();
    assert!(log.contains("vfdd/pi/front/text/set is ignored: it is too large") && log.lines().count() < 6, "{log}");
}

#[test]
#[ignore = "needs mosquitto; tests/run-slow mqtt"]
fn dark_is_off_and_on_lights_it() {
    let (world, broker, heard, _bridge) = connected();
    let expect = |state: &str, brightness: u32| {
        heard.expect("vfdd/pi/front/light", &format!(r#"{{"state":"{state}","brightness":{brightness}}}"#));
    };
    world.sh("vfdctl -d front brightness 30");
    expect("ON", 30);
    world.sh("vfdctl -d front brightness 0");
    expect("OFF", 0);
    broker.publish("vfdd/pi/front/light/set", r#"{"state":"ON"}"#);
    expect("ON", 30);

    world.site.configure(&format!("{DOTS}care.sleep_after_s = 2"));
    world.sh("vfdctl reload");
    expect("OFF", 30);
    broker.publish("vfdd/pi/front/light/set", r#"{"state":"ON"}"#);
    expect("ON", 30);
}

#[test]
#[ignore = "needs mosquitto; tests/run-slow mqtt"]
fn a_row_is_written_alone_and_notifications_have_options_and_the_newest_stay() {
    let (world, broker, heard, bridge) = connected();
    broker.publish("vfdd/pi/front/text/set", "one\ntwo");
    broker.publish("vfdd/all/all/row/1/set", "2");
    world.expect(FRONT, "one|2");
    heard.expect("vfdd/pi/front/row/1", "2");
    heard.expect("vfdd/pi/front/row/0", "one");
    broker.publish("vfdd/pi/front/row/2/set", "3");
    bridge.wait_for_output("row");

    let notify = |json: &str| broker.publish("vfdd/pi/front/notify/json", json);
    (1..=20).for_each(|number| notify(&format!(r#"{{"text":"Volume","tag":"{number}","timeout_ms":600000}}"#)));
    notify(r#"{"text":"Door","timeout_ms":600000,"tag":"door","priority":"alert"}"#);
    world.expect(FRONT, "Door");
    let screens: Vec<vfdd_client::protocol::ScreenEntry> = world.client.get(FRONT, "Display.Screens");
    let tags = Vec::from_iter(screens.iter().skip(1).map(|screen| screen.name.as_str())).join(" ");
    assert_eq!(tags, "1 7 8 9 10 11 12 13 14 15 16 17 18 19 20 door");
    notify(r#"{"dismiss":true,"tag":"door"}"#);
    world.expect(FRONT, "Volume");
    notify(r#"{"dismiss":true}"#);
    world.expect(FRONT, "one|2");
}
