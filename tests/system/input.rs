//! Keys from input devices, in the simulator. `kernel/input.rs` has real devices.

use rustix::process::Signal;

use crate::support::*;

fn buttons(more: &str) -> String {
    format!("{DOTS}input = 'buttons'\nkeys = {{ KEY_UP = 'up', BTN_0 = 'up', 'REL_X+' = 'right' }}\n{more}\n")
}

#[test]
fn a_button_repeats_holds_and_reaches_every_front_end() {
    let address = loopback_address();
    let timing = "key_timing = { repeat_delay_ms = 5, repeat_ms = 5, hold_ms = 30 }";
    let mut world = World::new(&buttons(&format!("{timing}\ndevice = 'vfd'\nlcdproc = '{address}'")));
    assert_eq!(world.client.get::<Vec<String>>(FRONT, "Keypad.Positions"), ["KEY_UP", "BTN_0", "REL_X+"]);
    let mut lcdproc = Lcdproc::with(address, "client_add_key -exclusively Right");
    let device = world.site.spawn("exec 3<vfd; echo open; exec cat <&3");
    device.wait_for_output("open");
    world.client.listen();

    world.key(FRONT, "right", true);
    world.client.call(FRONT, "Simulator.PressKey", &"btn_0").unwrap();
    device.wait_for_output("hold up\nrepeat up\n");
    lcdproc.expect_events(&["key Right"]);
    assert_eq!(world.client.keys(FRONT, "Keypad.Key")[..2], ["press right", "press up"]);
    assert_eq!(device.output().matches("right").count(), 1, "a click of an encoder does not repeat");
    assert_eq!(world.sh("vfdctl reload 2>&1"), "", "a simulation does not miss the device");
    world.daemon.signal(Signal::TERM);
    assert_eq!(world.daemon.finish(), Some(0));
    until(|| world.client.keys(FRONT, "Keypad.Key").iter().filter(|event| event.starts_with("release")).count(), 2);
}

#[test]
fn a_button_wakes_the_display_and_a_reload_that_drops_it_lets_it_go() {
    let world = World::new(&buttons("care = { sleep_after_s = 1, wake_only = true }"));
    world.client.listen();
    until(|| world.client.get::<bool>(FRONT, "Display.Asleep"), true);
    world.client.call(FRONT, "Simulator.PressKey", &"right").unwrap();
    assert!(!world.client.get::<bool>(FRONT, "Display.Asleep"));
    world.site.configure(&buttons("key_timing = { repeat_ms = 0, hold_ms = 0 }"));
    world.sh("vfdctl reload");
    world.key(FRONT, "up", true);
    world.site.configure(DOTS);
    world.sh("vfdctl reload");
    until(|| world.client.keys(FRONT, "Keypad.Key"), ["press up", "release up"]);
}

#[test]
fn what_is_no_input_device_is_reported() {
    let world = World::new(&buttons(""));
    for (make, told) in
        [("mkfifo buttons", "it is no device at all"), ("ln -sf /dev/null buttons", "Inappropriate ioctl")]
    {
        world.sh(make);
        world.daemon.wait_for_output(&format!("buttons is not an input device like /dev/input/event0: {told}"));
    }
    assert!(world.sh("vfdctl status").contains("is not an input device"));
}
