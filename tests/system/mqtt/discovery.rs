//! What Home Assistant is told.

use rustix::process::Signal;
use serde_json::{Value, json};

use super::{bridge, connected};
use crate::support::*;

const FRONT_CONFIGS: [&str; 5] = [
    "homeassistant/light/pi/vfdd_front-light/config",
    "homeassistant/notify/pi/vfdd_front-notify/config",
    "homeassistant/text/pi/vfdd_front-row-0/config",
    "homeassistant/text/pi/vfdd_front-row-1/config",
    "homeassistant/text/pi/vfdd_front-text/config",
];

#[test]
#[ignore = "needs mosquitto; tests/run-slow mqtt"]
fn each_display_is_a_device_whose_entities_work() {
    let (world, broker, heard, _bridge) = connected();
    assert_eq!(broker.retained("homeassistant/").len(), 5 + 7);
    let config = |topic: &str| -> Value { serde_json::from_str(&heard.last(topic).unwrap()).unwrap() };
    let text = config(FRONT_CONFIGS[4]);
    assert_eq!(text["device"], json!({ "identifiers": ["vfdd/pi/front"], "name": "pi front", "model": "PT6314" }));
    assert_eq!(text["availability"], json!([{ "topic": "vfdd/pi/status" }, { "topic": "vfdd/pi/front/status" }]));
    let keys = config("homeassistant/event/pi/vfdd_keys-key/config");
    assert_eq!(keys["event_types"], json!(["press", "release", "repeat", "hold"]));

    let icon = config("homeassistant/switch/pi/vfdd_keys-icon-A_2FB_20_23_2B/config");
    for (entity, payload) in [(text, "Hi"), (icon, "ON")] {
        broker.publish(entity["command_topic"].as_str().unwrap(), payload);
        heard.expect(entity["state_topic"].as_str().unwrap(), payload);
    }
    world.expect(FRONT, "Hi");
}

#[test]
#[ignore = "needs mosquitto; tests/run-slow mqtt"]
fn a_birth_is_answered_with_the_configs_and_then_the_states() {
    let (_world, broker, heard, _bridge) = connected();
    let first = heard.messages().into_iter().filter(|(topic, _)| !topic.starts_with("test/"));
    let first: Vec<(String, String)> = first.collect();
    broker.publish("homeassistant/status", "online");
    until(|| heard.messages().ends_with(&first) && heard.all("vfdd/pi/status").len() == 2, true);
    assert!(first.is_sorted_by_key(|(topic, _)| topic.starts_with("vfdd/")));
}

#[test]
#[ignore = "needs mosquitto; tests/run-slow mqtt"]
fn what_has_gone_is_removed_even_if_the_bridge_was_away() {
    let (world, broker, heard, mut running) = connected();
    let both = std::fs::read_to_string(world.site.path("vfdd.toml")).unwrap();
    let reload = |config: &str| {
        world.site.configure(config);
        world.sh("vfdctl reload");
    };
    reload(DOTS);
    until(|| broker.retained("homeassistant/"), FRONT_CONFIGS);
    until(|| broker.retained("vfdd/pi/keys"), [""; 0]);
    reload(&both);
    heard.expect("vfdd/pi/keys/status", "online");

    let foreign = "homeassistant/text/pi/esphome/config";
    broker.retain(foreign, "{}");
    let mut restart = |options: &str| {
        running.signal(Signal::TERM);
        running.finish();
        reload(DOTS);
        running = bridge(&world.site, &broker, options);
    };
    restart("");
    until(|| broker.retained("homeassistant/").len(), FRONT_CONFIGS.len() + 1);
    until(|| broker.retained("vfdd/pi/keys"), [""; 0]);
    restart("--no-discovery");
    until(|| broker.retained("homeassistant/"), [foreign]);
    restart("--discovery-prefix home/ha");
    until(|| broker.retained("home/ha/").len(), FRONT_CONFIGS.len());
}

#[test]
#[ignore = "needs mosquitto; tests/run-slow mqtt"]
fn a_kiosk_can_be_retired_without_its_daemon() {
    let (mut world, broker, _heard, first) = connected();
    drop(first);
    world.daemon.signal(Signal::TERM);
    world.daemon.finish();
    let _last = bridge(&world.site, &broker, "--no-discovery");
    until(|| broker.retained("homeassistant/"), [""; 0]);
}
