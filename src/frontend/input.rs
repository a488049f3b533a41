//! Buttons, encoders and remotes that the kernel drives, as a display's keys.

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::io;
use std::os::unix::fs::FileTypeExt;
use std::path::Path;
use std::sync::Arc;

use evdev::{Device, EventSummary, KeyCode, RelativeAxisCode};

use super::{context, uinput};
use crate::config::InputEvent;
use crate::display::Display;

/// The most clicks that one report of an encoder counts for.
const MAX_STEPS: u32 = 16;

/// A remote may have a few letters. One with more than this is a keyboard.
const MAX_LETTERS: usize = 12;

/// Why a device must not be read. Every local user sees the keys, so none may be one that people type on.
fn objection(device: &Device) -> Option<&'static str> {
    let has = |code: KeyCode| device.supported_keys().is_some_and(|keys| keys.contains(code));
    let letters = ('A'..='Z').filter_map(|letter| format!("KEY_{letter}").parse().ok()).filter(|code| has(*code));
    if device.name().is_some_and(|name| name.starts_with(uinput::NAME_PREFIX)) {
        Some("is vfdd's own input device, whose keys would go round for ever; name the device of the buttons")
    } else if letters.count() > MAX_LETTERS {
        Some("is a keyboard, which vfdd never reads, since every local user sees its keys")
    } else if has(KeyCode::BTN_TOUCH) {
        Some("is a touch screen or pad, which vfdd never reads")
    } else {
        None
    }
}

/// Opens an input device that may serve as keys.
pub fn admit(path: &Path) -> io::Result<Device> {
    let name = path.display();
    let explain = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound => {
            let advice = "check its overlay in config.txt, and see `ls /dev/input/by-path`";
            io::Error::new(io::ErrorKind::NotFound, format!("{name} does not exist; {advice}"))
        }
        io::ErrorKind::PermissionDenied => {
            let advice = "udev opens no keyboard, and nothing on USB or Bluetooth, to vfdd; see `man vfdd.toml`";
            io::Error::other(format!("{name} may not be read: {advice}"))
        }
        _ => context(error, format_args!("{name} is not an input device like /dev/input/event0")),
    };
    // To open a pipe would hold up the daemon.
    if !path.metadata().map_err(explain)?.file_type().is_char_device() {
        return Err(explain(io::Error::other("it is no device at all")));
    }
    let device = Device::open(path).map_err(explain)?;
    match objection(&device) {
        Some(objection) => Err(io::Error::other(format!("{name} {objection}"))),
        None => Ok(device),
    }
}

/// All that a device can send and that can be a key.
fn offered(device: &Device) -> BTreeSet<InputEvent> {
    let buttons = device.supported_keys().into_iter().flat_map(|keys| keys.iter()).map(InputEvent::Button);
    let axes = device.supported_relative_axes().into_iter().flat_map(|axes| axes.iter());
    let steps =
        axes.flat_map(|RelativeAxisCode(axis)| [true, false].map(|forwards| InputEvent::Step { axis, forwards }));
    buttons.chain(steps).collect()
}

fn useless(path: &Path, offered: &BTreeSet<InputEvent>) -> io::Error {
    let some: Vec<String> = offered.iter().take(8).map(InputEvent::to_string).collect();
    let advice = if some.is_empty() {
        "for an encoder, add `relative_axis=1` to its overlay".into()
    } else {
        format!("it has {}{}", some.join(", "), if offered.len() > some.len() { " and more" } else { "" })
    };
    io::Error::other(format!("{} sends none of the events that the `keys` table names; {advice}", path.display()))
}

/// Opens the device at `path`, and returns the task that passes on the `named` events for as long as it is there.
pub(super) fn open(
    display: Arc<Display>,
    path: &Path,
    named: &BTreeSet<InputEvent>,
) -> io::Result<impl Future<Output = io::Result<Infallible>> + use<>> {
    let mut device = admit(path)?;
    let offered = offered(&device);
    if offered.is_disjoint(named) {
        return Err(useless(path, &offered));
    }
    // One that is wholly the display's is kept from the desktop. Any other has keys that the desktop may need.
    if offered.is_subset(named) {
        device.grab().map_err(|error| context(error, format_args!("another program holds {}", path.display())))?;
    }
    let (mut events, path) = (device.into_event_stream()?, path.to_owned());
    let mut reader = Reader { display, named: named.clone(), down: BTreeSet::new() };
    Ok(async move {
        loop {
            let event = events.next_event().await;
            reader.take(
                event.map_err(|error| context(error, format_args!("{} has gone", path.display())))?.destructure(),
            );
            tokio::task::yield_now().await;
        }
    })
}

/// One device's part in a display's keys. Dropping it releases what the device has pressed.
struct Reader {
    display: Arc<Display>,
    named: BTreeSet<InputEvent>,
    down: BTreeSet<InputEvent>,
}

impl Reader {
    fn take(&mut self, event: EventSummary) {
        match event {
            // The value 2 is the kernel's own repeat.
            EventSummary::Key(_, code, value @ (0 | 1)) => self.set(InputEvent::Button(code), value == 1),
            EventSummary::RelativeAxis(_, RelativeAxisCode(axis), steps) => {
                let event = InputEvent::Step { axis, forwards: steps > 0 };
                for _ in 0..steps.unsigned_abs().min(MAX_STEPS) {
                    self.set(event, true);
                    self.set(event, false);
                }
            }
            _ => {}
        }
    }

    fn set(&mut self, event: InputEvent, down: bool) {
        if !self.named.contains(&event) {
            return;
        }
        let has_changed = if down { self.down.insert(event) } else { self.down.remove(&event) };
        if has_changed {
            self.display.set_button(event, down);
        }
    }
}

impl Drop for Reader {
    fn drop(&mut self) {
        for event in &self.down {
            self.display.set_button(*event, false);
        }
    }
}
