//! A backpack on a real i2c-dev node.

use std::fs;

use super::{REAL, start, trace};
use crate::support::*;

const LCD: &str = "chip = 'hd44780'\ncolumns = 20\nrows = 4\nhealing = false\ngreeting = 'Hi'\nwiring.i2c = 1\n";

fn move_backpack(address: &str) {
    fs::write("/sys/module/fakeboard/parameters/backpack", address).unwrap();
}

#[test]
#[ignore = "needs a real kernel; run tests/run-slow kernel"]
fn an_update_is_one_transfer_and_an_absent_backpack_is_told_of_and_regained() {
    let (world, mut probe) = start(LCD);
    probe.expect("Hi");
    let before = trace().len();
    world.sh("vfdctl text $'Grüße ♥\\nb\\nc\\nd'");
    probe.expect("Grüße ♥|b|c|d");
    assert_eq!(trace()[before..].lines().count(), 1);

    move_backpack("0x3f");
    world.client.write(FRONT, "Back");
    let fault = "nothing answers at 0x27 on /dev/i2c-1, but 0x20, 0x3F do";
    until(|| world.client.get::<String>(FRONT, "Display.Fault").contains(fault), true);
    assert!(!trace()[before..].contains(" I 1 3f") && !trace()[before..].contains(" I 1 20"));
    move_backpack("0x27");
    probe.expect("Back");
}

#[test]
#[ignore = "needs a real kernel; run tests/run-slow kernel"]
fn a_second_daemon_may_have_another_address_but_not_the_same() {
    let (world, _) = start(LCD);
    let elsewhere = Site::new();
    let errors = world.site.shell(&format!("RUNTIME_DIRECTORY= {REAL} --bus {}", elsewhere.address)).unwrap_err();
    assert!(errors.contains("0x27 is in use by another vfdd"), "{errors}");
    let (other, _) = start(&format!("{LCD}wiring.address = 0x20"));
    assert!(other.client.get::<bool>(FRONT, "Display.Online"));
}

#[test]
#[ignore = "needs a real kernel; run tests/run-slow kernel"]
fn nothing_is_written_to_the_board_s_bus_or_to_a_kernel_driver_s_device() {
    let (before, site) = (trace(), Site::new());
    site.shell("cp -a /dev/i2c-10 i2c-1").unwrap();
    site.configure(&format!("[display.front]\n{}", LCD.replace("i2c = 1", "i2c = './i2c-1'")));
    assert!(site.shell(REAL).unwrap_err().contains("is a bus of the board itself"));

    let (world, _) = start(&LCD.replace("i2c = 1", "i2c = 'late'"));
    world.sh("ln -s /dev/i2c-10 late");
    world.daemon.wait_for_output("late is a bus of the board itself");
    let (world, _) = start(&format!("{LCD}wiring.address = 0x21"));
    world.daemon.wait_for_output("a kernel driver holds 0x21");
    assert_eq!(trace(), before);
}
