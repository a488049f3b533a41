//! A till display on a real ttyUSB, behind QEMU's FTDI adapter.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use rustix::termios::{ControlModes, tcgetattr};

use super::REAL;
use crate::doctor::failures;
use crate::support::*;
use crate::till::Listener;

/// A model that hears what leaves the adapter from now on.
pub fn listen(table: &str) -> Listener {
    let mut wire = File::open("/out/ttyUSB0").unwrap();
    wire.read_to_end(&mut Vec::new()).unwrap();
    Listener::new(table, wire)
}

/// Pulls the adapter's plug, or puts it back.
pub fn set_plugged(is_plugged: bool) {
    fs::write("/sys/bus/usb/devices/1-1/authorized", if is_plugged { "1" } else { "0" }).unwrap();
}

#[test]
#[ignore = "needs a real kernel; run tests/run-slow kernel"]
fn a_till_display_on_usb_is_held_alone_and_returns_under_another_node() {
    let (site, table) = (Site::new(), "chip = 'ba63'\ngreeting = 'Grüße'\nwiring.tty = 'link'");
    until(|| Path::new("/dev/ttyUSB0").exists(), true);
    site.shell("ln -s /dev/ttyUSB0 link").unwrap();
    let holder = site.spawn("exec sleep infinity < link");
    until(|| fs::read_to_string(format!("/proc/{}/comm", holder.pid())).unwrap(), "sleep\n");
    let mut display = listen(table);
    let world = World::start(site, &format!("[display.front]\n{table}"), REAL);
    world.daemon.wait_for_output("link is in use by sleep[");
    assert!(failures(&world.site, "")[0].starts_with("tty: link is in use by sleep["));
    drop(holder);
    display.expect("Grüße");
    assert!(
        world.sh("vfdctl doctor").contains("there is a port /dev/ttyUSB0, which is QEMU QEMU USB SERIAL (0403:6001)")
    );
    let as_nobody = world.site.shell("chmod 666 /dev/ttyUSB0; setpriv --reuid 65534 stty -F /dev/ttyUSB0");
    assert!(as_nobody.unwrap_err().contains("busy"));

    // While this is open, the adapter cannot have its old node again.
    let old_node = File::open("/dev/ttyUSB0").unwrap();
    let modes = tcgetattr(&old_node).unwrap();
    assert!(modes.control_modes.contains(ControlModes::PARENB | ControlModes::PARODD) && modes.output_speed() == 9600);
    set_plugged(false);
    until(|| world.client.get::<bool>(FRONT, "Display.Online"), false);
    world.client.write(FRONT, "Meanwhile");
    display.cut_power();
    set_plugged(true);
    until(|| Path::new("/dev/ttyUSB1").exists(), true);
    world.sh("ln -sfn /dev/ttyUSB1 link");
    display.expect("Meanwhile");
}

#[test]
#[ignore = "needs a real kernel; run tests/run-slow kernel"]
fn the_kernel_s_console_and_what_is_no_tty_are_left_alone() {
    for (node, refusal) in [("/dev/ttyS0", "is the kernel's console"), ("/dev/uinput", "is no serial port")] {
        let world =
            World::start(Site::new(), &format!("[display.front]\nchip = 'escpos'\nwiring.tty = '{node}'"), REAL);
        assert!(world.client.get::<String>(FRONT, "Display.Fault").contains(refusal), "{node}");
    }
}
