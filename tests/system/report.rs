//! `vfdctl report` and `vfdd --self-test`.

use crate::support::*;

const SECRET: &str = "hunter2";

#[test]
fn a_report_has_the_hardware_and_a_trace_and_none_of_the_owner_s_words() {
    let apps = format!(
        "[value.key]\ncommand = 'echo {SECRET}'\n[[screen]]\nname = '{SECRET}'\nrows = ['{{{{ key }}}}']\n\
         [mqtt]\nbroker = 'mqtt://{}'\nusername = '{SECRET}'",
        loopback_address()
    );
    let own_words = format!(
        "Greeting = '{SECRET}'\nfarewell = '{SECRET}'\ncare.clock_format = '{SECRET}'\nbrightness = 0\ninput = [ # {SECRET}\n'/dev/input/event9']"
    );
    let config = format!("# {SECRET}\n{DOTS}{own_words}\nkeys.'REL_X+' = 'up'\n{SEGMENTS}{apps}");
    let (world, _apps) = crate::run::start(&config);
    world.expect(KEYS, SECRET);
    world.sh(&format!("vfdctl -d front text {SECRET} && vfdctl report"));

    let files = world.sh("tar -xzf vfdd-report.tar.gz && cd vfdd-report && LC_ALL=C ls | xargs");
    assert_eq!(files, "bus-keys.vcd bus.vcd doctor.txt self-test.txt versions.txt vfdd.toml");
    let read = |name: &str| world.sh(&format!("cat vfdd-report/{name}"));
    assert!(!read("*").to_lowercase().contains(SECRET), "{}", read("*.t*"));
    assert!(read("versions.txt").contains(concat!("vfdd: ", env!("CARGO_PKG_VERSION"), "\nsystem: ")));
    assert!(read("doctor.txt").contains("STB to GPIO 8, which is pin 24"), "{}", read("doctor.txt"));
    assert!(read("self-test.txt").contains("display front is online"));
    assert_eq!(world.sh("vfdd --check -c vfdd-report/vfdd.toml"), world.sh("vfdd --check -c vfdd.toml"));
    let decoded = world.sh("vfdctl decode vfdd-report/bus.vcd --chip pt6314 --columns 16");
    assert!(decoded.contains("│1234567890 ABCDE│") && !decoded.contains(SECRET), "{decoded}");

    let refusal = world.site.shell("vfdctl report").unwrap_err();
    assert!(refusal.ends_with("vfdd-report.tar.gz exists; remove it, or name another file"), "{refusal}");
    world.site.configure(&format!("password = {SECRET}"));
    assert!(world.sh("vfdctl report other.tar.gz 2>&1; echo $?; ! test -e other.tar.gz").ends_with("\n78"));
}

#[test]
fn a_self_test_fails_if_a_display_is_offline_and_keeps_no_state() {
    let site = Site::new();
    site.configure("[display.till]\nchip = 'escpos'\nwiring.tty = 'unplugged'");
    let told = site.shell("vfdd --self-test -c vfdd.toml").unwrap_err();
    assert!(told.contains("unplugged does not exist") && told.contains("error: a display is offline"), "{told}");
    assert_eq!(site.shell("ls state"), Ok(String::new()));
    assert!(site.shell("vfdctl report -c vfdd.toml 2>&1").unwrap().contains("the test has failed"));

    let world =
        World::start(site, "[display.till]\nchip = 'escpos'\nwiring.tty = 'unplugged'", "exec vfdd -c vfdd.toml");
    assert!(world.site.shell("vfdctl report other.tar.gz").unwrap_err().ends_with("stop it first"));
}
