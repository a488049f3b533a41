//! The bridge within `vfdctl run`, and values from topics.

use std::fs;

use rustix::process::Signal;

use crate::run::{expect_status, reload, start};
use crate::support::*;

#[test]
#[ignore = "needs mosquitto; tests/run-slow mqtt"]
fn values_follow_their_topics_and_a_change_to_them_leaves_the_bridge_alone() {
    let mut broker = Mosquitto::new("");
    let (heard, url) = (broker.listen(), broker.url());
    let config = |topic: &str| {
        format!(
            "{DOTS}[mqtt]\nbroker = '{url}'\nid = 'lobby'\n[value.a]\nmqtt = 'a'\n[value.b]\nmqtt = '{topic}'\njson = 't'\n\
             [[screen]]\nrows = ['{{{{ a }}}} {{{{ b + 1 }}}}']"
        )
    };
    broker.retain("garden", r#"{"t": 4}"#);
    let (world, mut apps) = start(&config("garden"));
    world.expect(FRONT, "-- 5");
    expect_status(&world, "value a: no message has come on a");
    broker.publish("a", "{{ 7 * 7 }}");
    world.expect(FRONT, "{{ 7 * 7 }} 5");

    broker.retain("roof", r#"{"t": 8}"#);
    reload(&world, &config("roof"));
    world.expect(FRONT, "{{ 7 * 7 }} 9");
    broker.publish("vfdd/lobby/front/text/set", "Hello");
    world.expect(FRONT, "Hello");
    heard.expect("vfdd/lobby/front/text", "Hello");
    assert_eq!(heard.all("vfdd/lobby/status"), ["online"]);
    world.sh("vfdctl clear");

    broker.stop();
    world.expect(FRONT, "-- --");
    broker.start_again();
    broker.retain("roof", r#"{"t": 1}"#);
    world.expect(FRONT, "-- 2");
    let heard = broker.listen();
    heard.expect("vfdd/lobby/status", "online");
    apps.signal(Signal::TERM);
    assert_eq!(apps.finish(), Some(0));
    heard.expect("vfdd/lobby/status", "offline");
}

#[test]
#[ignore = "needs mosquitto; tests/run-slow mqtt"]
fn a_password_that_is_missing_or_wrong_is_told_and_a_reload_takes_the_right_one() {
    let site = Site::new();
    site.shell("mosquitto_passwd -c -b passwords lobby secret").unwrap();
    let broker = Mosquitto::new(&format!("listener 18831 HOST\npassword_file {}", site.path("passwords").display()));
    let config = |more: &str| format!("{DOTS}[mqtt]\nbroker = '{}:18831'\nid = 'lobby'\n{more}", broker.address.ip());
    let (world, _apps) = start(&config(""));
    expect_status(&world, "it wants a password; give `username` and `password_file`");
    let config = config("password_file = 'password'");
    assert!(reload(&world, &config).contains("password: No such file"));
    for (password, status) in [("wrong", "the name or the password is wrong"), ("secret", "18831 is connected")] {
        fs::write(world.site.path("password"), password).unwrap();
        reload(&world, &config);
        expect_status(&world, status);
    }
}

#[test]
#[ignore = "needs mosquitto; tests/run-slow mqtt"]
fn a_retained_message_gets_no_newer_by_coming_again_and_unavailable_is_no_reading() {
    let broker = Mosquitto::new("");
    let config = |more: &str, row: &str| {
        format!(
            "{DOTS}[mqtt]\nbroker = '{}'\n[value.a]\nmqtt = 't'\nstale_after = 3\n{more}\n[[screen]]\nrows = ['{row}']",
            broker.url()
        )
    };
    broker.retain("t", "7");
    let (world, _apps) = start(&config("", "{{ a }}"));
    world.expect(FRONT, "7");
    world.expect(FRONT, "--");
    reload(&world, &config("[value.b]\nmqtt = 't'", "{{ a }} {{ b }}"));
    until(|| world.client.text(FRONT, "Display.Lines").ends_with(" 7"), true);
    assert_eq!(world.client.text(FRONT, "Display.Lines"), "-- 7");
    broker.publish("t", "unavailable");
    world.expect(FRONT, "-- --");
}
