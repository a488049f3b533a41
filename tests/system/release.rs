//! What `packaging/release` builds, with the programs for each Pi under an emulator of its processor.

use crate::manual::broken_links;
use crate::mqtt::security::guarded;
use crate::support::*;

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Debian's armhf libraries need ARMv7, so on ARMv6 its armel ones stand in for those of Raspberry Pi OS. That holds for
/// every call but those with floating-point numbers, and so proves our own instructions.
const ARMV6: &str = "qemu-arm -cpu arm1176 -L armv6 -E LD_LIBRARY_PATH=armv6/lib:/usr/arm-linux-gnueabi/lib";
const ARMV6_LOADER: &str =
    "mkdir -p armv6/lib && ln -s /usr/arm-linux-gnueabi/lib/ld-linux.so.3 armv6/lib/ld-linux-armhf.so.3";

fn folder() -> String {
    std::env::var("VFDD_RELEASE").unwrap()
}

/// The daemon with its front ends, and the MQTT bridge over TLS, which has assembly of its own for each processor.
fn try_programs(arch: &str, emulator: &str) {
    let (site, address, program) = (Site::new(), loopback_address(), format!("{emulator} root/usr/bin"));
    site.shell(&format!("dpkg-deb -x {}/vfdd_{VERSION}_{arch}.deb root && {ARMV6_LOADER}", folder())).unwrap();
    let config = format!("{DOTS}device = 'vfd'\n{SEGMENTS}lcdproc = '{address}'");
    let world = World::start(site, &config, &format!("exec {program}/vfdd --config vfdd.toml --simulate"));
    world.sh(&format!("{program}/vfdctl -d front line 1 Grüße Ёж && echo Hello > vfd"));
    world.expect(FRONT, "Hello|Grüße Ёж");
    let mut client =
        Lcdproc::with(address, "client_add_key up\nscreen_add s\nwidget_add s w string\nwidget_set s w 1 1 21.5");
    world.expect(KEYS, "21.5");
    world.tap("up");
    client.expect_events(&["listen s", "key up"]);

    let (broker, bridge) = guarded(&world.site);
    let _bridge =
        world.site.spawn(&format!("exec {program}/{bridge} --id pi --ca-file ca.crt --password-file mqtt-password"));
    broker.listen().expect("vfdd/pi/status", "online");
    broker.publish("vfdd/pi/front/text/set", "Over TLS");
    world.expect(FRONT, "Over TLS");
}

#[test]
#[ignore = "needs a release; run tests/run-slow release"]
fn every_link_of_the_installed_manual_leads_somewhere() {
    let site = Site::new();
    let pages =
        site.shell(&format!("dpkg-deb -x {}/vfdd_{VERSION}_arm64.deb root && find root -name '*.md'", folder()));
    let pages = pages.unwrap();
    assert!(pages.contains("getting-started.md"), "{pages}");
    for page in pages.lines() {
        assert_eq!(broken_links(&site.path(page)), [""; 0], "{page}");
    }
}

#[test]
#[ignore = "needs a release; run tests/run-slow release"]
fn the_arm64_programs_work() {
    try_programs("arm64", "qemu-aarch64 -cpu cortex-a53");
}

#[test]
#[ignore = "needs a release; run tests/run-slow release"]
fn the_armhf_programs_work_on_armv7() {
    try_programs("armhf", "qemu-arm -cpu cortex-a7");
}

#[test]
#[ignore = "needs a release; run tests/run-slow release"]
fn the_armhf_programs_work_on_the_processor_of_a_pi_1() {
    try_programs("armhf", ARMV6);
}

#[test]
#[ignore = "needs a release; run tests/run-slow release"]
fn the_armhf_programs_are_marked_as_raspberry_pi_os_expects() {
    let read = format!("dpkg-deb -x {}/vfdd_{VERSION}_armhf.deb root && readelf -hl root/usr/bin/*", folder());
    let headers = Site::new().shell(&read).unwrap();
    assert_eq!(["hard-float ABI", "/lib/ld-linux-armhf.so.3"].map(|mark| headers.matches(mark).count()), [2, 2]);
}

#[test]
#[ignore = "needs a release; run tests/run-slow release"]
fn the_checksums_cover_three_packages_and_two_crates() {
    let checked = Site::new().shell(&format!("cd {} && sha256sum -c SHA256SUMS | LC_ALL=C sort", folder())).unwrap();
    let files =
        ["vfd-drivers-V.crate", "vfdd-client-V.crate", "vfdd_V_amd64.deb", "vfdd_V_arm64.deb", "vfdd_V_armhf.deb"];
    assert_eq!(Vec::from_iter(checked.lines()), files.map(|file| file.replace('V', VERSION) + ": OK"));
}
