//! Buttons, encoders and remotes that the kernel drives, as a display's keys.

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::io;
use std::path::Path;
use std::sync::Arc;

use evdev::{Device, EventSummary, RelativeAxisCode};
use vfdd_config::InputEvent;
use vfdd_linux::input::admit;

use super::context;
use crate::display::Display;

/// The most clicks that one report of an encoder counts for.
const MAX_STEPS: u32 = 16;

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
