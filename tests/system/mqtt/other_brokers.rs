//! Brokers that can do less than Mosquitto as it comes.

use std::fs;
use std::process::Command;

use rustix::process::Signal;

use super::{bridge, kiosk};
use crate::run;
use crate::support::*;

fn aedes() -> Mosquitto {
    Mosquitto::other(|_, address| {
        let script = "require('net').createServer(require('aedes')().handle).listen(process.argv[2], process.argv[1])";
        let mut node = Command::new("node");
        node.args(["-e", script, &address.ip().to_string(), &address.port().to_string()]);
        node
    })
}

/// Without Erlang's own network, whose name server would outlive the test.
fn rabbitmq() -> Mosquitto {
    Mosquitto::other(|folder, address| {
        let config = format!("listeners.tcp = none\nloopback_users = none\nmqtt.listeners.tcp.1 = {address}\n");
        fs::write(folder.join("rabbitmq.conf"), config).unwrap();
        fs::write(folder.join("plugins"), "[rabbitmq_mqtt].").unwrap();
        let script = "epmd & exec /usr/lib/rabbitmq/bin/rabbitmq-server";
        let mut server = Command::new("sh");
        server.args(["-c", script]).current_dir(folder).env("HOME", folder);
        server.env("ERL_EPMD_PORT", "14369").env("ERL_EPMD_ADDRESS", "127.0.0.1");
        server.env("RABBITMQ_NODENAME", "vfdd@localhost").env("RABBITMQ_DIST_PORT", "14370");
        server.env(
            "RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS",
            "-start_epmd false -kernel inet_dist_use_interface {127,0,0,1}",
        );
        for (name, file) in [
            ("CONFIG_FILE", "rabbitmq.conf"),
            ("ENABLED_PLUGINS_FILE", "plugins"),
            ("MNESIA_BASE", "db"),
            ("LOG_BASE", "log"),
        ] {
            server.env(format!("RABBITMQ_{name}"), folder.join(file));
        }
        server
    })
}

/// What was retained before the start shows. Later, only what has been retained anew is written over local text.
fn retained_commands_apply_once(broker: &Mosquitto, news: &str) {
    let (world, heard) = (kiosk(), broker.listen());
    broker.retain("vfdd/all/front/text/set", "Open");
    broker.retain("vfdd/pi/front/row/1/set", "until 6");
    broker.retain("vfdd/all/all/notify", "Stale");
    let mut running = bridge(&world.site, broker, "");
    world.expect(FRONT, "Open|until 6");
    assert!(running.errors().ends_with(news), "{}", running.errors());

    let records = heard.all("vfdd/pi/front/applied").len();
    broker.retain("vfdd/pi/front/light/set", r#"{"brightness":40}"#);
    heard.expect("vfdd/pi/front/light", r#"{"state":"ON","brightness":40}"#);
    until(|| heard.all("vfdd/pi/front/applied")[records..].iter().any(|record| record.matches(',').count() == 3), true);
    running.signal(Signal::KILL);
    heard.expect("vfdd/pi/status", "offline");
    world.sh("vfdctl -d front text Local && vfdctl -d front brightness 70");
    broker.retain("vfdd/pi/keys/text/set", "1234");
    running = bridge(&world.site, broker, "");
    world.expect(KEYS, "1234");
    broker.publish("vfdd/pi/keys/text/set", "5");
    world.expect(KEYS, "5");
    heard.expect("vfdd/pi/front/light", r#"{"state":"ON","brightness":70}"#);
    world.expect(FRONT, "Local");
    running.signal(Signal::TERM);
    heard.expect("vfdd/pi/status", "offline");
}

#[test]
#[ignore = "needs mosquitto; tests/run-slow mqtt"]
fn mosquitto_s_retained_commands_apply_once() {
    retained_commands_apply_once(&Mosquitto::new(""), "is connected\n");
}

#[test]
#[ignore = "needs aedes; tests/run-slow mqtt"]
fn aedes_gets_mqtt_3_1_1() {
    retained_commands_apply_once(&aedes(), "with MQTT 3.1.1\n");
}

#[test]
#[ignore = "needs RabbitMQ; tests/run-slow mqtt"]
fn rabbitmq_is_asked_for_each_retained_command_by_its_topic() {
    retained_commands_apply_once(&rabbitmq(), "\n");
}

#[test]
#[ignore = "needs aedes; tests/run-slow mqtt"]
fn on_mqtt_3_1_1_a_huge_message_is_skipped_and_values_come_too() {
    let broker = aedes();
    broker.retain("vfdd/pi/front/text/set", "x".repeat(5 << 20));
    broker.retain("garden", "7");
    let tables = format!("[mqtt]\nbroker = '{}'\nid = 'pi'\n[value.out]\nmqtt = 'garden'\n", broker.url());
    let (world, apps) = run::start(&format!("{DOTS}{tables}[[screen]]\nrows = ['{{{{ out }}}}']"));
    world.expect(FRONT, "7");
    let notify = || {
        broker.publish("vfdd/pi/front/notify/json", r#"{"text":"Door","tag":"door"}"#);
        world.client.text(FRONT, "Display.Lines")
    };
    until(notify, "Door");
    assert!(!apps.errors().contains("retried"), "{}", apps.errors());
}

#[test]
#[ignore = "needs mosquitto; tests/run-slow mqtt"]
fn a_broker_without_retain_or_qos_1_gets_neither() {
    let world = kiosk();
    for (settings, news) in [
        ("retain_available false", "without retained messages"),
        ("max_qos 0", "with QoS 0"),
        ("retain_available false\nmax_qos 0", "without retained messages, with QoS 0"),
    ] {
        let broker = Mosquitto::new(&format!("listener 1883 HOST\nallow_anonymous true\n{settings}"));
        let heard = broker.listen();
        let bridge = world.site.spawn(&format!("exec vfdctl mqtt --id pi --broker {}", broker.address.ip()));
        heard.expect("vfdd/pi/status", "online");
        broker.publish("vfdd/pi/front/text/set", news);
        heard.expect("vfdd/pi/front/text", news);
        assert!(bridge.errors().ends_with(&format!("is connected, {news}\n")), "{}", bridge.errors());
        drop(bridge);
        heard.expect("vfdd/pi/status", "offline");
    }
}
