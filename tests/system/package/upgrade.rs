//! From the package of the last release to this one.

use std::fs;

use super::{DPKG, FRONT_TABLE, SECOND, attempt, sh};
use crate::kernel::Probe;
use crate::support::*;

const UNITS: &str = "vfdd vfdd-clock vfdd-mqtt vfdd-playing vfdd-spectrum vfdd-system";

/// The checksums of the files that an owner edits.
const OWN_FILES: &str = "cksum /etc/vfdd/* /etc/default/vfdd-*";

#[test]
#[ignore = "needs systemd on a real kernel; run tests/run-slow upgrade"]
fn what_ran_under_the_last_release_runs_after_the_upgrade() {
    let [old, new] = ["VFDD_OLD_DEB", "VFDD_DEB"].map(|name| std::env::var(name).unwrap());
    sh(&format!("busybox ip link set lo up && {DPKG} -i {old}"));
    let (mut probe, broker) = (Probe::attach(FRONT_TABLE), Mosquitto::new(""));
    let heard = broker.listen();
    fs::write("/etc/vfdd/vfdd.toml", format!("[display.front]\n{FRONT_TABLE}\n{SECOND}")).unwrap();
    fs::write("/etc/default/vfdd-mqtt", format!("OPTIONS='--broker {} --id lobby'", broker.url())).unwrap();
    sh("for app in clock playing spectrum system; do echo 'OPTIONS=--display second' > /etc/default/vfdd-$app; done");
    sh("echo '# Mine' >> /etc/vfdd/cava.conf && mkdir -p /run/mpd && mkfifo -m 666 /run/mpd/cava.fifo");
    sh(&format!("vfdctl reload && systemctl enable --now {UNITS}"));
    sh("vfdctl -d front text 1234 && vfdctl -d front brightness 50");
    probe.expect("1234");
    heard.expect("vfdd/lobby/front/text", "1234");
    let own_files = sh(OWN_FILES);

    // With no terminal, any question about a changed file would fail it.
    sh(&format!("{DPKG} -i {new} < /dev/null"));
    assert_eq!(sh(OWN_FILES), own_files);
    assert_eq!(sh(&format!("systemctl is-enabled {UNITS} vfdd-apps | uniq")), "enabled");
    until(|| attempt(&format!("systemctl is-active {UNITS} | uniq")), Ok("active".into()));
    let version = sh("busctl get-property io.vfdd1 /io/vfdd1 io.vfdd1.Daemon Version");
    assert_eq!(version, format!("s \"{}\"", env!("CARGO_PKG_VERSION")));
    assert_eq!(sh("ls -l /proc/[0-9]*/exe 2>/dev/null | grep -c 'bin/vfd.*deleted' || true"), "0");
    assert_eq!(sh("vfdctl -d front brightness"), "50");
    probe.expect("1234");
    for screen in ["clock", "system"] {
        until(|| sh("vfdctl -d second status").contains(&format!("\"{screen}\"")), true);
    }
    broker.retain("vfdd/lobby/front/text/set", "5678");
    probe.expect("5678");

    sh(&format!("{DPKG} -P vfdd && ! test -e /etc/vfdd"));
    probe.expect("");
}
