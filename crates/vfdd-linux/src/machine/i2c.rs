//! Which I2C buses are on the header, and which serve the board itself.

use std::fs;
use std::os::unix::fs::FileTypeExt;
use std::path::{Path, PathBuf};

use super::gpio::PinUse;
use super::{Machine, Node};

/// The numbers that Raspberry Pi OS gives to the buses of a HAT's memory, HDMI, the cameras and the DSI displays.
const BOARD_BUSES: [u32; 10] = [0, 2, 10, 11, 12, 13, 14, 20, 21, 22];

/// How the names of a PC's own buses start. They reach its memory modules and its monitors.
const PC_BUSES: [&str; 6] = ["SMBus", "i915", "AMDGPU", "NVIDIA", "AUX", "DPDDC"];

/// ID_SD and ID_SC, on which the firmware reads a HAT's memory.
const HAT_PINS: [u32; 2] = [0, 1];

/// Where every Pi but the very first has the header's bus, which is number 1.
const HEADER_PINS: [u32; 2] = [2, 3];

/// All that a PCF8574 allows.
const MOST_HZ: u32 = 100_000;

impl Machine {
    /// Which I2C bus a path leads to, however it is spelled.
    pub fn i2c_bus(&self, path: &Path) -> Option<u32> {
        self.device_names(path).iter().find_map(|name| name.strip_prefix("i2c-")?.parse().ok())
    }

    /// Refuses a path that leads to a bus of the board itself. Its regulators and memories may answer at a backpack's
    /// address.
    pub fn admit_i2c(&self, path: &Path) -> Result<(), String> {
        match self.i2c_bus(path) {
            Some(bus) if self.is_board_i2c(bus) => {
                let advice = "add `dtparam=i2c_arm=on` to config.txt, reboot, and write `i2c = \"/dev/i2c-1\"`";
                Err(format!("{} is a bus of the board itself, which vfdd never touches; {advice}", path.display()))
            }
            // Merely to open some devices starts them.
            None if fs::metadata(path).is_ok_and(|node| node.file_type().is_char_device()) => {
                Err(format!("{} is no I2C bus; write `i2c = \"/dev/i2c-1\"`", path.display()))
            }
            _ => Ok(()),
        }
    }

    /// What to do about a bus that is not there.
    pub(crate) fn how_to_enable_i2c(&self, path: &Path) -> &'static str {
        match self.i2c_bus(path) {
            Some(1) => "add `dtparam=i2c_arm=on` to config.txt and reboot",
            _ => "plug its adapter in, or add its overlay to config.txt; the header's usual bus is /dev/i2c-1",
        }
    }

    /// Whether the kernel has this bus.
    pub fn has_i2c(&self, bus: u32) -> bool {
        self.adapter(bus).is_some()
    }

    fn adapter(&self, bus: u32) -> Option<PathBuf> {
        fs::canonicalize(self.sysfs.join(format!("bus/i2c/devices/i2c-{bus}"))).ok()
    }

    /// The node of a bus, or for one behind a multiplexer that the tree lacks, of the bus before that.
    fn i2c_controller(&self, bus: u32) -> Option<Node> {
        let Some(adapter) = self.adapter(bus) else { return self.aliased(&format!("i2c{bus}")) };
        let is_bus =
            |folder: &&Path| folder.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"i2c-"));
        adapter.ancestors().take_while(is_bus).map(|folder| Node(folder.join("of_node"))).find(Node::exists)
    }

    fn is_board_i2c(&self, bus: u32) -> bool {
        let adapter = self.adapter(bus).unwrap_or_default();
        if adapter.components().any(|folder| folder.as_os_str().as_encoded_bytes().starts_with(b"usb")) {
            return false;
        }
        if !self.tree().exists() {
            let name = fs::read_to_string(adapter.join("name")).unwrap_or_default();
            return BOARD_BUSES.contains(&bus) || PC_BUSES.iter().any(|start| name.starts_with(start));
        }
        match self.i2c_controller(bus) {
            _ if !self.is_pi() => false,
            Some(controller) => !self.is_on_header(&controller),
            // An adapter on USB gets any free number, and may only be unplugged.
            None => self.has_i2c(bus) && BOARD_BUSES.contains(&bus),
        }
    }

    fn is_on_header(&self, controller: &Node) -> bool {
        if self.aliased("i2c").is_some_and(|header| header.is_same(controller)) {
            return true;
        }
        // The firmware shares one controller between a HAT's memory and the cameras, by switching its pins.
        let is_switched = controller.and_ancestors().iter().any(|node| node.is_compatible("i2c-mux-pinctrl"));
        let pins = self.controller_pins(controller);
        let is_users = |pin: &u32| self.pin_use(*pin) == PinUse::User && !HAT_PINS.contains(pin);
        !is_switched && !pins.is_empty() && pins.iter().all(is_users)
    }

    /// Those of the header's GPIO controller that a bus has, or else the nearest bus above it.
    fn controller_pins(&self, controller: &Node) -> Vec<u32> {
        let own_pins = |node: &Node| {
            let groups = node.cells("pinctrl-0").into_iter().filter_map(|phandle| self.tree().with_phandle(phandle));
            let on_header = groups.filter(|group| group.and_ancestors().iter().any(Node::is_header_controller));
            let mut pins: Vec<u32> = on_header.flat_map(|group| group.pins()).collect();
            if node.is_compatible("i2c-gpio") {
                pins.extend(
                    ["gpios", "sda-gpios", "scl-gpios"]
                        .iter()
                        .flat_map(|lines| self.header_lines(node, lines))
                        .flatten(),
                );
            }
            pins
        };
        controller.and_ancestors().iter().map(own_pins).find(|pins| !pins.is_empty()).unwrap_or_default()
    }

    /// A bus's SDA and SCL, if they are on the header.
    pub fn i2c_pins(&self, path: &Path) -> Vec<u32> {
        match self.i2c_bus(path) {
            Some(1) if !self.tree().exists() => HEADER_PINS.into(),
            Some(bus) => {
                self.i2c_controller(bus).map(|controller| self.controller_pins(&controller)).unwrap_or_default()
            }
            None => Vec::new(),
        }
    }

    pub(super) fn fast_i2c_clock(&self, path: &Path) -> Option<String> {
        let hz = *self.i2c_controller(self.i2c_bus(path)?)?.cells("clock-frequency").first()?;
        let advice = "remove `i2c_arm_baudrate` from config.txt, and reboot";
        (hz > MOST_HZ)
            .then(|| format!("{} runs at {} kHz, and a backpack needs 100; {advice}", path.display(), hz / 1000))
    }
}
