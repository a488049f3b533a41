//! Real input devices as a display's keys. uinput makes them as the overlays' drivers would.

use std::fs;
use std::path::PathBuf;

use evdev::uinput::VirtualDevice;
use evdev::{AttributeSet, Device, KeyCode, KeyEvent, RelativeAxisCode, RelativeAxisEvent};
use vfdd_testkit::SPI;

use super::{input_device, next_play_event, start};
use crate::support::*;

/// An input device, and a link to it like those in `/dev/input/by-path`.
pub struct Gadget {
    device: VirtualDevice,
    pub node: PathBuf,
    link: PathBuf,
}

impl Gadget {
    fn new(link: &str, mut device: VirtualDevice) -> Self {
        let node = device.enumerate_dev_nodes_blocking().unwrap().next().unwrap().unwrap();
        std::os::unix::fs::symlink(&node, link).unwrap();
        Self { device, node, link: link.into() }
    }

    pub fn with_keys(link: &str, codes: impl IntoIterator<Item = KeyCode>) -> Self {
        let codes: AttributeSet<KeyCode> = codes.into_iter().collect();
        Self::new(link, VirtualDevice::builder().unwrap().name("button@11").with_keys(&codes).unwrap().build().unwrap())
    }

    pub fn keyboard(link: &str) -> Self {
        Self::with_keys(link, (1..120).map(KeyCode))
    }

    pub fn encoder(link: &str) -> Self {
        let axes = AttributeSet::from_iter([RelativeAxisCode::REL_X]);
        let builder = VirtualDevice::builder().unwrap().name("rotary@11");
        Self::new(link, builder.with_relative_axes(&axes).unwrap().build().unwrap())
    }

    pub fn send(&mut self, code: KeyCode, values: &[i32]) {
        for value in values {
            self.device.emit(&[*KeyEvent::new(code, *value)]).unwrap();
        }
    }

    pub fn turn(&mut self, steps: i32) {
        self.device.emit(&[*RelativeAxisEvent::new(RelativeAxisCode::REL_X, steps)]).unwrap();
    }
}

impl Drop for Gadget {
    fn drop(&mut self) {
        fs::remove_file(&self.link).ok();
    }
}

const TABLE: &str = "chip = 'pt6314'\ncolumns = 16\ninput = ['/run/remote', '/run/knob']\n\
                     key_timing = { repeat_ms = 0, hold_ms = 0 }\n\
                     keys = { KEY_UP = { name = 'up', code = 'KEY_PLAYPAUSE' }, KEY_PLAYPAUSE = 'echo', \
                              'REL_X+' = 'right', 'REL_X-' = 'left' }";

/// Waits until the fault of a front end has `text` in it, or for an empty one, until there is none.
#[track_caller]
fn expect_fault(world: &World, front_end: &str, text: &str) {
    let unfit = || {
        let all: Vec<(String, String)> = world.client.get(FRONT, "Display.FrontEnds");
        let (_, fault) = all.into_iter().find(|(name, _)| name == front_end).unwrap();
        Some(fault).filter(|fault| !fault.contains(text) || fault.is_empty() != text.is_empty())
    };
    until(unfit, None);
}

#[test]
#[ignore = "needs a real kernel; run tests/run-slow kernel"]
fn devices_come_late_and_vanish_and_only_the_named_events_are_read() {
    let (world, _probe) = start(&format!("{TABLE}\n{SPI}"));
    world.client.listen();
    expect_fault(&world, "input", "/run/remote does not exist; check its overlay");
    let mut wanted = Vec::new();
    for _ in 0..2 {
        let mut remote = Gadget::with_keys("/run/remote", [KeyCode::KEY_UP, KeyCode::KEY_1]);
        let mut knob = Gadget::encoder("/run/knob");
        expect_fault(&world, "input", "");
        expect_fault(&world, "input 2", "");
        assert!(Device::open(&remote.node).unwrap().grab().is_ok(), "the desktop keeps a remote's other keys");
        assert!(Device::open(&knob.node).unwrap().grab().is_err(), "a device that is named whole is ours alone");

        knob.turn(2);
        knob.turn(-1);
        wanted.extend(["press right", "release right", "press right", "release right", "press left", "release left"]);
        until(|| world.client.keys(FRONT, "Keypad.Key"), wanted.clone());
        let mut ours = input_device();
        remote.send(KeyCode::KEY_1, &[1, 0]);
        remote.send(KeyCode::KEY_UP, &[1, 2, 2]);
        assert_eq!(next_play_event(&mut ours), 1);
        drop((remote, knob));
        assert_eq!(next_play_event(&mut ours), 0);
        wanted.extend(["press up", "release up"]);
        until(|| world.client.keys(FRONT, "Keypad.Key"), wanted.clone());
        expect_fault(&world, "input", "/run/remote");
        expect_fault(&world, "input 2", "/run/knob");
    }
}

#[test]
#[ignore = "needs a real kernel; run tests/run-slow kernel"]
fn a_keyboard_our_own_device_and_one_without_our_events_are_refused() {
    let (world, _probe) = start(&format!("{TABLE}\n{SPI}"));
    let keyboard = Gadget::keyboard("/run/remote");
    let _other = Gadget::with_keys("/run/knob", [KeyCode::KEY_POWER]);
    expect_fault(&world, "input", "is a keyboard");
    expect_fault(&world, "input 2", "sends none of the events that the `keys` table names; it has KEY_POWER");
    drop(keyboard);
    let (own, _) = evdev::enumerate().find(|(_, device)| device.name() == Some("vfdd front")).unwrap();
    std::os::unix::fs::symlink(own, "/run/remote").unwrap();
    expect_fault(&world, "input", "is vfdd's own input device");
    fs::remove_file("/run/remote").unwrap();
}
