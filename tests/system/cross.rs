//! The programs of a package for another processor, under its emulator.

use crate::support::*;

#[test]
#[ignore = "needs a package and its emulator; run tests/run-slow cross"]
fn the_simulated_daemon_works() {
    let [emulator, programs] = ["VFDD_EMULATOR", "VFDD_PROGRAMS"].map(|name| std::env::var(name).unwrap());
    let (address, program) = (loopback_address(), format!("{emulator} {programs}"));
    let config = format!("{DOTS}device = 'vfd'\n{SEGMENTS}lcdproc = '{address}'");
    let world = World::start(Site::new(), &config, &format!("exec {program}/vfdd --config vfdd.toml --simulate"));
    world.sh(&format!("{program}/vfdctl -d front line 1 Grüße Ёж && echo Hello > vfd"));
    world.expect(FRONT, "Hello|Grüße Ёж");
    let mut client =
        Lcdproc::with(address, "client_add_key up\nscreen_add s\nwidget_add s w string\nwidget_set s w 1 1 21.5");
    world.expect(KEYS, "21.5");
    world.tap("up");
    client.expect_events(&["listen s", "key up"]);
}

#[test]
#[ignore = "needs a package; run tests/run-slow cross"]
fn only_the_armhf_package_refuses_an_armv6_pi_and_says_how_to_build_there() {
    let (deb, site) = (std::env::var("VFDD_DEB").unwrap(), Site::new());
    site.shell(&format!("dpkg-deb -e {deb} control && echo 'echo $MACHINE' > uname && chmod +x uname")).unwrap();
    let install = |machine: &str| {
        site.shell(&format!("! test -e control/preinst || MACHINE={machine} PATH=$PWD:$PATH control/preinst install"))
    };
    assert_eq!([install("armv7l"), install("aarch64")], [Ok(String::new()), Ok(String::new())]);
    assert_eq!(install("armv6l").is_err_and(|told| told.contains("packaging/build-deb")), deb.ends_with("armhf.deb"));
}
