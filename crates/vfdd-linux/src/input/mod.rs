//! Which input devices may serve as a display's keys.

mod refused_devices;

use std::io;
use std::os::unix::fs::FileTypeExt;
use std::path::Path;

use evdev::Device;
pub use refused_devices::OWN_NAME_PREFIX;
use refused_devices::objection;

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
    let has_key = |code| device.supported_keys().is_some_and(|keys| keys.contains(code));
    match objection(device.name(), has_key) {
        Some(objection) => Err(io::Error::other(format!("{name} {objection}"))),
        None => Ok(device),
    }
}
