//! Which input devices may serve as a display's keys.

use std::io;
use std::os::unix::fs::FileTypeExt;
use std::path::Path;

use evdev::{Device, KeyCode};

/// How the name of each input device starts that vfdd makes itself.
pub const OWN_NAME_PREFIX: &str = "vfdd ";

/// A remote may have a few letters. One with more than this is a keyboard.
const MAX_LETTERS: usize = 12;

/// Why a device must not be read. Every local user sees the keys, so none may be one that people type on.
fn objection(device: &Device) -> Option<&'static str> {
    let has = |code: KeyCode| device.supported_keys().is_some_and(|keys| keys.contains(code));
    let letters = ('A'..='Z').filter_map(|letter| format!("KEY_{letter}").parse().ok()).filter(|code| has(*code));
    if device.name().is_some_and(|name| name.starts_with(OWN_NAME_PREFIX)) {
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
        _ => io::Error::new(error.kind(), format!("{name} is not an input device like /dev/input/event0: {error}")),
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
