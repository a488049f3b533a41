//! Which ttys are serial ports that a display may have.

use std::fs;
use std::os::unix::fs::FileTypeExt;
use std::path::Path;

use vfd_drivers::bus::Parity;
use vfdd_board::TtyWiring;
use vfdd_text::follow_links;

use super::gpio::PinUse;
use super::{Machine, Node};

impl Machine {
    /// The kernel's name for the device at `path`, or else that of the node in `/dev` to which the path leads.
    fn tty_name(&self, path: &Path) -> Option<String> {
        let in_sysfs = self.device_link(path).and_then(|link| fs::read_link(link).ok());
        let in_dev = || Some(follow_links(path)).filter(|node| node.parent() == Some(Path::new("/dev")));
        Some(in_sysfs.or_else(in_dev)?.file_name()?.to_str()?.into())
    }

    fn uart(&self, path: &Path) -> Option<Node> {
        let device = fs::canonicalize(self.sysfs.join("class/tty").join(self.tty_name(path)?).join("device")).ok()?;
        // Since Linux 6.5, two devices of the serial core stand between a tty and its controller.
        device.ancestors().take(3).map(|folder| Node(folder.join("of_node"))).find(Node::exists)
    }

    /// Refuses what is a terminal for people on every machine.
    pub fn admit_tty_name(&self, path: &Path) -> Result<(), String> {
        let name = self.tty_name(path).unwrap_or_default();
        let is_virtual =
            name.strip_prefix("tty").is_some_and(|number| number.bytes().all(|byte| byte.is_ascii_digit()));
        if is_virtual || ["console", "ptmx"].contains(&name.as_str()) {
            return Err(format!("{} is a console, and no serial port; `vfdctl doctor` lists those", path.display()));
        }
        Ok(())
    }

    /// Refuses that, and what is this machine's console, a part of the board, or no tty.
    pub fn admit_tty(&self, path: &Path) -> Result<(), String> {
        self.admit_tty_name(path)?;
        let (name, node) = (self.tty_name(path).unwrap_or_default(), path.display());
        let consoles = fs::read_to_string(self.sysfs.join("class/tty/console/active")).unwrap_or_default();
        if consoles.split_whitespace().any(|console| console == name) {
            let advice = "on a Pi, run `sudo raspi-config nonint do_serial_cons 1` and reboot";
            return Err(format!("{node} is the kernel's console, so vfdd leaves it alone; {advice}"));
        }
        if self.is_pi() && self.tty_pins(path).iter().any(|pin| self.pin_use(*pin) != PinUse::User) {
            return Err(format!("{node} leads to the Pi's own Bluetooth; the header's port is /dev/serial0"));
        }
        // Merely to open some devices starts them, as it does a watchdog.
        let subsystem = self.device_link(path).and_then(|link| fs::read_link(link.join("subsystem")).ok());
        let is_other_device = subsystem.is_some_and(|subsystem| !subsystem.ends_with("tty"));
        if is_other_device || fs::metadata(path).is_ok_and(|found| !found.file_type().is_char_device()) {
            return Err(format!("{node} is no serial port; `vfdctl doctor` lists those"));
        }
        Ok(())
    }

    pub(super) fn tty_pins(&self, path: &Path) -> Vec<u32> {
        self.uart(path).map(|uart| self.pin_groups(&uart)).unwrap_or_default()
    }

    /// The kernel takes a request for parity on the mini UART, and ignores it.
    pub(super) fn dropped_parity(&self, tty: &TtyWiring) -> Option<String> {
        let is_mini_uart = match self.uart(&tty.path) {
            Some(uart) => uart.is_compatible("brcm,bcm2835-aux-uart"),
            None => self.may_be_pi() && self.tty_name(&tty.path).is_some_and(|name| name == "ttyS0"),
        };
        let advice = "add `dtoverlay=disable-bt` to config.txt for the full UART, use a USB adapter, \
                      or switch the display's parity off and write `parity = \"none\"`";
        (is_mini_uart && tty.settings.parity != Parity::None)
            .then(|| format!("{} is the Pi's mini UART, which sends no parity; {advice}", tty.path.display()))
    }
}
