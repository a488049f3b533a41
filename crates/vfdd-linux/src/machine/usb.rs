//! The serial ports that there are, and the till displays on USB that have none.

use std::fs;
use std::path::{Path, PathBuf};

use super::Machine;

/// Displays with an FTDI chip under an id that its driver does not know: Epson's DM-D110, and Bixolon's BCD-1100 and
/// BCD-2000.
const NEED_NEW_ID: [&str; 3] = ["1208:0780", "1504:0011", "1504:008c"];

/// Displays that are no serial port at all: Wincor Nixdorf's BA63 and BA66, and those of Logic Controls.
const NO_TTY: [&str; 6] = ["0aa7:0200", "0aa7:0201", "0fa8:a010", "0fa8:a030", "0fa8:a060", "0fa8:a090"];

fn attribute(device: &Path, name: &str) -> Option<String> {
    Some(fs::read_to_string(device.join(name)).ok()?.trim().into())
}

fn usb_id(device: &Path) -> Option<String> {
    Some(format!("{}:{}", attribute(device, "idVendor")?, attribute(device, "idProduct")?))
}

/// As in `FTDI FT232R USB UART (0403:6001)`.
fn usb_name(device: &Path) -> Option<String> {
    let mut words = Vec::from_iter(["manufacturer", "product"].iter().filter_map(|name| attribute(device, name)));
    words.push(format!("({})", usb_id(device)?));
    Some(words.join(" "))
}

fn sorted_entries(folder: &Path) -> Vec<PathBuf> {
    let mut entries = Vec::from_iter(fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()));
    entries.sort();
    entries
}

impl Machine {
    /// Each serial port's name, with its device in sysfs.
    fn serial_devices(&self) -> Vec<(String, PathBuf)> {
        let port = |tty: PathBuf| {
            // A PC has nodes for ports that are not there, of type 0.
            let device = fs::canonicalize(tty.join("device"))
                .ok()
                .filter(|_| attribute(&tty, "type").as_deref() != Some("0"))?;
            Some((tty.file_name()?.to_str()?.into(), device))
        };
        sorted_entries(&self.sysfs.join("class/tty")).into_iter().filter_map(port).collect()
    }

    /// A line for each serial port: its node, what it is on USB, and the link in `by_id` that follows it.
    pub fn serial_ports(&self, by_id: &Path) -> Vec<String> {
        let links = sorted_entries(by_id);
        let describe = |(name, device): (String, PathBuf)| {
            let mut line = format!("/dev/{name}");
            line.extend(device.ancestors().find_map(usb_name).map(|usb| format!(", which is {usb}")));
            let link = links.iter().find(|link| fs::read_link(link).is_ok_and(|target| target.ends_with(&name)));
            line.extend(link.map(|link| format!("; name it as {}", link.display())));
            line
        };
        self.serial_devices().into_iter().map(describe).collect()
    }

    /// What to do about each known display on USB that has no tty.
    pub fn displays_without_tty(&self) -> Vec<String> {
        let ports = self.serial_devices();
        let advise = |entry: PathBuf| {
            let device = fs::canonicalize(entry).ok()?;
            let (id, name) = (usb_id(&device)?, usb_name(&device)?);
            if ports.iter().any(|(_, port)| port.starts_with(&device)) {
                None
            } else if NEED_NEW_ID.contains(&id.as_str()) {
                let tell =
                    format!("echo {} | sudo tee /sys/bus/usb-serial/drivers/ftdi_sio/new_id", id.replace(':', " "));
                Some(format!(
                    "{name} has no tty yet; run `sudo modprobe ftdi_sio && {tell}`, and see /usr/share/doc/vfdd/displays/till.md to keep that"
                ))
            } else {
                NO_TTY.contains(&id.as_str()).then(|| format!("{name} is no serial port, so vfdd cannot drive it"))
            }
        };
        sorted_entries(&self.sysfs.join("bus/usb/devices")).into_iter().filter_map(advise).collect()
    }
}
