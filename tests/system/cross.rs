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
