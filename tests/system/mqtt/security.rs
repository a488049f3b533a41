//! TLS, passwords and the manual's ACL.

use std::fs;

use super::kiosk;
use crate::support::*;

/// The first block of the manual's page that starts with `start`.
fn from_the_manual(start: &str) -> String {
    let page = fs::read_to_string(repository("docs/mqtt.md")).unwrap();
    let mut blocks = page.split("```").skip(1).step_by(2).filter_map(|block| Some(block.split_once('\n')?.1));
    blocks.find(|block| block.starts_with(start)).unwrap().into()
}

/// A broker that has TLS, the user `pi` and the manual's ACL on port 8883, and the start of a command for it.
pub fn guarded(site: &Site) -> (Mosquitto, String) {
    let ip = loopback_address().ip();
    let certificates = from_the_manual("openssl").replace("DNS:broker.lan", &format!("IP:{ip}"));
    site.shell(&format!("set -e\n{certificates}\nmosquitto_passwd -c -b passwords pi 's3 cret'")).unwrap();
    fs::write(site.path("acl"), from_the_manual("pattern")).unwrap();
    fs::write(site.path("mqtt-password"), "\u{FEFF}s3 cret\r\n").unwrap();
    let files =
        [("certfile", "broker.crt"), ("keyfile", "broker.key"), ("password_file", "passwords"), ("acl_file", "acl")];
    let files = files.map(|(key, name)| format!("{key} {}\n", site.path(name).display())).concat();
    let broker = Mosquitto::new(&format!("listener 8883 {ip}\n{files}listener 8884 HOST\n{files}"));
    (broker, format!("vfdctl mqtt --broker mqtts://{ip}"))
}

#[test]
#[ignore = "needs mosquitto; tests/run-slow mqtt"]
fn tls_and_a_password_work_from_files_or_from_the_system() {
    let world = kiosk();
    let (broker, command) = guarded(&world.site);
    let heard = broker.listen();
    for (text, line) in [
        ("Files", format!("exec {command} --id pi --ca-file ca.crt --password-file mqtt-password")),
        ("System", format!("SSL_CERT_FILE=ca.crt CREDENTIALS_DIRECTORY=. exec {command} --id pi")),
    ] {
        let bridge = world.site.spawn(&line);
        heard.expect("vfdd/pi/status", "online");
        broker.publish("vfdd/all/front/text/set", text);
        heard.expect("vfdd/pi/front/text", text);
        assert_eq!(broker.retained("homeassistant/").len(), 12);
        assert_eq!(bridge.errors().lines().count(), 1, "{}", bridge.errors());
        drop(bridge);
        heard.expect("vfdd/pi/status", "offline");
    }
}

#[test]
#[ignore = "needs mosquitto; tests/run-slow mqtt"]
fn a_wrong_password_or_certificate_says_so_and_the_acl_confines() {
    let world = kiosk();
    let (broker, command) = guarded(&world.site);
    fs::write(world.site.path("wrong"), "s3 guess").unwrap();
    let (ip, port) = (broker.address.ip(), broker.address.port());
    for (line, told) in [
        (format!("{command} --id pi --ca-file ca.crt --password-file wrong"), "the name or the password is wrong"),
        (format!("{command} --id pi --ca-file ca.crt"), "it wants a password"),
        (
            format!("{command} --id pi --password-file mqtt-password"),
            "its certificate is not from a CA that is trusted",
        ),
        (format!("vfdctl mqtt --broker mqtts://{ip}:8884 --ca-file ca.crt"), "certificate not valid for name"),
        (format!("vfdctl mqtt --broker mqtt://{ip}:8884"), "wants mqtts://"),
        (format!("vfdctl mqtt --broker mqtts://{ip}:{port} --ca-file ca.crt"), "that port is for mqtt://"),
        (format!("{command} --id other -u pi --ca-file ca.crt --password-file mqtt-password"), "see its ACL"),
    ] {
        let bridge = world.site.spawn(&format!("exec {line}"));
        bridge.wait_for_output(told);
        assert!(!bridge.errors().contains("s3"), "{}", bridge.errors());
    }
    for (make, told) in [
        (
            "openssl req -new -key broker.key -subj /CN=b | openssl x509 -req -CA ca.crt -CAkey ca.key",
            "no subjectAltName",
        ),
        ("openssl req -x509 -key broker.key -subj /CN=b", "that of a CA"),
    ] {
        world.sh(&format!("{make} > usual.crt"));
        let [certificate, key] = ["usual.crt", "broker.key"].map(|name| world.site.path(name).display().to_string());
        let other = Mosquitto::new(&format!("listener 8883 HOST\ncertfile {certificate}\nkeyfile {key}"));
        let line = format!("exec vfdctl mqtt --broker mqtts://{} --ca-file ca.crt", other.address.ip());
        world.site.spawn(&line).wait_for_output(told);
    }
    assert_eq!(broker.retained("vfdd/"), [""; 0]);
    assert_eq!(broker.retained("homeassistant/"), [""; 0]);
}

#[test]
#[ignore = "needs mosquitto; tests/run-slow mqtt"]
fn a_client_certificate_stands_for_a_password() {
    let (world, ip) = (kiosk(), loopback_address().ip());
    let (server, client) =
        (from_the_manual("openssl").replace("DNS:broker.lan", &format!("IP:{ip}")), from_the_manual("# On"));
    world.sh(&format!("set -e\n{server}\n{}\ncat kiosk.crt kiosk.key > both.pem", client.replace("ID", "pi")));
    let files = [("cafile", "ca.crt"), ("certfile", "broker.crt"), ("keyfile", "broker.key")];
    let files = files.map(|(key, name)| format!("{key} {}\n", world.site.path(name).display())).concat();
    let broker =
        Mosquitto::new(&format!("listener 8883 {ip}\n{files}require_certificate true\nuse_identity_as_username true"));
    world.sh("openssl req -x509 -key kiosk.key -subj /CN=pi -out own.crt");
    for (options, told) in [
        ("--cert-file kiosk.crt --key-file kiosk.key", "is connected"),
        ("--cert-file both.pem", "is connected"),
        ("", "client certificate"),
        ("--cert-file own.crt --key-file kiosk.key", "certificate"),
        ("--cert-file kiosk.crt", "there is no private key in it"),
        ("--cert-file kiosk.crt --key-file ca.key", "it is not the certificate's key"),
    ] {
        let line = format!("exec vfdctl mqtt --broker mqtts://{ip} --id pi --ca-file ca.crt {options}");
        world.site.spawn(&line).wait_for_output(told);
    }
    drop(broker);
}

#[test]
fn bad_options_are_refused_before_anything_is_sent() {
    let site = Site::new();
    fs::write(site.path("empty"), "\n").unwrap();
    for (options, told) in [
        ("mqtt://pi:s3cret@localhost:1", "use --password-file"),
        ("localhost:1 --username pi s3cret", "belongs to no option"),
        ("http://localhost:1", "--broker is like"),
        ("localhost:1 --id a/#", "an id goes into topics"),
        ("localhost:1 --id all", "stands for every kiosk"),
        ("localhost:1 --discovery-prefix +", "no wildcard"),
        ("localhost:1 --password-file absent", "absent: No such file"),
        ("localhost:1 --password-file empty", "the password is empty"),
        ("localhost:1 --ca-file empty", "write mqtts://"),
        ("localhost:1 --cert-file empty", "write mqtts://"),
        ("mqtts://localhost:1 --key-file empty", "give --cert-file"),
        ("mqtts://localhost:1 --ca-file empty", "there is no certificate in it"),
    ] {
        let errors = site.shell(&format!("vfdctl mqtt --broker {options}")).unwrap_err();
        assert!(errors.contains(told) && !errors.contains("s3cret"), "{options}: {errors}");
    }
}
