//! The keypad as an input device, for desktops and `evtest`.

use std::collections::{BTreeMap, BTreeSet};
use std::convert::Infallible;
use std::io;

use evdev::uinput::VirtualDevice;
use evdev::{AttributeSet, BusType, InputId, KeyCode};
use vfdd_config::KeySource;
use vfdd_core::keys::Action;
use vfdd_linux::input::OWN_NAME_PREFIX;

use super::context;
use crate::display::Display;

/// The longest name that uinput takes.
const NAME_BYTES: usize = 78;

struct Keyboard {
    device: VirtualDevice,
    /// The code of each key that is down.
    down: BTreeMap<KeySource, KeyCode>,
}

pub fn open(
    display: &Display,
    codes: &BTreeSet<KeyCode>,
) -> io::Result<impl Future<Output = io::Result<Infallible>> + use<>> {
    let codes: AttributeSet<KeyCode> = codes.iter().collect();
    let name = format!("{OWN_NAME_PREFIX}{}", display.config().name);
    let device = VirtualDevice::builder()
        .and_then(|builder| builder.with_keys(&codes))
        .and_then(|builder| {
            let name = &name.as_bytes()[..name.len().min(NAME_BYTES)];
            builder.name(name).input_id(InputId::new(BusType::BUS_HOST, 0, 0, 1)).build()
        })
        .map_err(|error| context(error, "key codes need /dev/uinput, from `modprobe uinput`, and access to it"))?;
    let (mut keyboard, mut events) = (Keyboard { device, down: BTreeMap::new() }, display.keys());
    Ok(async move {
        loop {
            let event = events.next().await;
            // The desktop makes its own repeats.
            match (event.action, event.key.code) {
                (Action::Press, Some(code)) => keyboard.press(event.key.source, code)?,
                (Action::Release, _) => keyboard.release(event.key.source)?,
                _ => {}
            }
        }
    })
}

impl Keyboard {
    fn press(&mut self, key: KeySource, code: KeyCode) -> io::Result<()> {
        self.down.insert(key, code);
        self.device.emit(&[*evdev::KeyEvent::new(code, 1)])
    }

    fn release(&mut self, key: KeySource) -> io::Result<()> {
        // Two keys may share a code, which then stays down until both are up.
        let code = self.down.remove(&key).filter(|code| !self.down.values().any(|other| other == code));
        code.map_or(Ok(()), |code| self.device.emit(&[*evdev::KeyEvent::new(code, 0)]))
    }
}

impl Drop for Keyboard {
    fn drop(&mut self) {
        while let Some((&key, _)) = self.down.first_key_value() {
            self.release(key).ok();
        }
    }
}
