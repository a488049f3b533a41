//! What sysfs and the device tree say about this machine. Nothing here opens a device.

#[cfg(test)]
mod tests;
mod tree;

use std::fs;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};

use tree::Node;

use crate::bus::GpioChip;

/// The number that Raspberry Pi OS gives to the controller of a Pi 5's boot flash.
const PI_5_FLASH_BUS: u32 = 10;

/// That controller's address, which is in its name in sysfs whatever number it has.
const PI_5_FLASH_CONTROLLER: &str = "7d004000.spi";

/// What the device tree calls a memory on SPI.
const MEMORIES: [&str; 3] = ["jedec,spi-nor", "spi-nand", "atmel,at25"];

/// The header has GPIO 0 to 27. The rest serve the SD card, the network, the fan and a Pi 4's boot flash.
const HEADER_PINS: u32 = 28;

/// The nodes that the header has had: the second on a Pi 5's early kernels.
const HEADER_NODES: [&str; 2] = ["/dev/gpiochip0", "/dev/gpiochip4"];

/// The Compute Modules that bring out GPIO 0 to 45.
const WIDE_MODULES: [&str; 3] =
    ["raspberrypi,compute-module", "raspberrypi,3-compute-module", "raspberrypi,4-compute-module-s"];
const WIDE_MODULE_PINS: u32 = 46;

/// The place of a device on SPI, as in `spidevBUS.SELECT`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SpiAddress {
    /// The controller's number.
    pub bus: u32,
    /// Which of its chip selects.
    pub select: u32,
}

impl SpiAddress {
    /// Reads `0.1` or `spidev0.1`.
    pub fn parse(name: &str) -> Option<Self> {
        let (bus, select) = name.strip_prefix("spidev").unwrap_or(name).split_once('.')?;
        Some(Self { bus: bus.parse().ok()?, select: select.parse().ok()? })
    }
}

/// The header pins of one SPI controller.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SpiPins {
    /// Data from the chip, unless an overlay has given the pin back.
    pub miso: Option<u32>,
    /// Data to the chip.
    pub mosi: u32,
    /// The clock.
    pub sclk: u32,
    /// Each chip select, in order.
    pub selects: Vec<u32>,
}

/// The machine that this runs on.
pub struct Machine {
    sysfs: PathBuf,
}

impl Default for Machine {
    fn default() -> Self {
        Self { sysfs: "/sys".into() }
    }
}

impl Machine {
    fn tree(&self) -> Node {
        Node(self.sysfs.join("firmware/devicetree/base"))
    }

    /// How many GPIO lines, from 0, a Pi leaves to its user.
    fn free_pins(&self) -> u32 {
        if WIDE_MODULES.iter().any(|module| self.tree().is_compatible(module)) { WIDE_MODULE_PINS } else { HEADER_PINS }
    }

    /// Refuses a line of the header's GPIO chip that is not on the header.
    pub fn admit_pin(&self, pin: u32) -> Result<(), String> {
        let advice = "give the BCM number, not the pin's place on the header";
        if pin < self.free_pins() {
            Ok(())
        } else {
            Err(format!("GPIO {pin} is inside the Pi and not on its header; {advice}"))
        }
    }

    /// Which SPI device a path leads to: by its device number, else by its name after or before any links.
    pub fn spi_address(&self, path: &Path) -> Option<SpiAddress> {
        let device = fs::metadata(path).ok().filter(|node| node.file_type().is_char_device()).map(|node| node.rdev());
        let in_sysfs = device.and_then(|device| {
            let (major, minor) = (rustix::fs::major(device), rustix::fs::minor(device));
            fs::read_link(self.sysfs.join(format!("dev/char/{major}:{minor}"))).ok()
        });
        let names = [in_sysfs, fs::canonicalize(path).ok(), Some(path.into())];
        names
            .into_iter()
            .flatten()
            .find_map(|name| SpiAddress::parse(name.file_name()?.to_str()?.strip_prefix("spidev")?))
    }

    /// Refuses a path that leads to a part of the board itself. To a flash, a display's commands
    /// can mean write-enable and erase.
    pub fn admit_spi(&self, path: &Path) -> Result<(), String> {
        let Some(address) = self.spi_address(path) else { return Ok(()) };
        let Some(part) = self.part_at(address) else { return Ok(()) };
        let advice = match address.bus {
            0 => "remove the overlay that put it there from config.txt, and reboot",
            _ => "add `dtparam=spi=on` to config.txt, reboot, and write `spi = \"/dev/spidev0.0\"`",
        };
        Err(format!("{} is {part}, which vfdd never touches; {advice}", path.display()))
    }

    /// Whether this is a Pi's header. Without a device tree, the config is taken to be meant for a Pi.
    pub fn is_header(&self, chip: &GpioChip) -> bool {
        match chip {
            GpioChip::PiHeader => true,
            GpioChip::Label(label) => GpioChip::PI_LABELS.contains(&label.as_str()),
            GpioChip::Path(path) => self.may_be_pi() && HEADER_NODES.iter().any(|node| path == Path::new(node)),
        }
    }

    /// The numbers of the SPI controllers that are switched on.
    pub fn enabled_spi(&self) -> Vec<u32> {
        let entries = fs::read_dir(self.sysfs.join("class/spi_master")).into_iter().flatten().flatten();
        entries.filter_map(|entry| entry.file_name().to_str()?.strip_prefix("spi")?.parse().ok()).collect()
    }

    /// The header pins of an SPI controller: as the device tree has them, or else as every Pi has SPI0 and SPI1.
    pub fn spi_pins(&self, bus: u32) -> Option<SpiPins> {
        if !self.may_be_pi() || self.serves_pi_5_flash(bus) {
            return None;
        }
        // Each of the list's entries is a GPIO chip, a pin and flags.
        let listed = self.controller(bus).cells("cs-gpios").as_chunks().0.iter().map(|[_, pin, _]| *pin).collect();
        // Every controller of every Pi has these in the same order.
        let (miso, mosi, sclk, selects) = match (&self.data_pins(bus)[..], bus) {
            (&[.., miso, mosi, sclk], _) => (Some(miso), mosi, sclk, listed),
            (&[mosi, sclk], _) => (None, mosi, sclk, listed),
            (_, 0) => (Some(9), 10, 11, vec![8, 7]),
            (_, 1) => (Some(19), 20, 21, vec![18, 17, 16]),
            _ => return None,
        };
        Some(SpiPins { miso, mosi, sclk, selects })
    }

    /// What the board has of its own at this place.
    fn part_at(&self, SpiAddress { bus, select }: SpiAddress) -> Option<&'static str> {
        let device = Node(self.sysfs.join(format!("bus/spi/devices/spi{bus}.{select}/of_node")));
        if self.serves_pi_5_flash(bus) {
            Some("a Pi 5's boot flash")
        } else if MEMORIES.iter().any(|memory| device.is_compatible(memory)) {
            Some("a flash memory")
        } else if self.is_pi() && self.data_pins(bus).iter().any(|pin| *pin >= self.free_pins()) {
            Some("on the pins inside the Pi, where a Pi 4 has its boot flash")
        } else {
            None
        }
    }

    fn is_pi(&self) -> bool {
        self.tree().strings("compatible").iter().any(|name| name.starts_with("raspberrypi,"))
    }

    fn may_be_pi(&self) -> bool {
        self.is_pi() || !self.tree().exists()
    }

    fn serves_pi_5_flash(&self, bus: u32) -> bool {
        let folder = fs::canonicalize(self.sysfs.join(format!("class/spi_master/spi{bus}"))).unwrap_or_default();
        // On a Pi 5 the header's controllers are all in the RP1, and Broadcom's own is not on the header.
        let broadcom =
            self.tree().is_compatible("brcm,bcm2712") && self.controller(bus).is_compatible("brcm,bcm2835-spi");
        bus == PI_5_FLASH_BUS || broadcom || folder.to_string_lossy().contains(PI_5_FLASH_CONTROLLER)
    }

    /// An SPI controller's node. Its alias finds it even before its driver has loaded.
    fn controller(&self, bus: u32) -> Node {
        let bound = Node(self.sysfs.join(format!("class/spi_master/spi{bus}/of_node")));
        match self.tree().child("aliases").strings(&format!("spi{bus}")).first() {
            Some(path) if !bound.exists() => self.tree().child(path.trim_start_matches('/')),
            _ => bound,
        }
    }

    /// The first group of a controller's pins, which holds its data and its clock.
    fn data_pins(&self, bus: u32) -> Vec<u32> {
        let group = self.controller(bus).cells("pinctrl-0").first().and_then(|phandle| self.tree().find(*phandle));
        group.map(|group| group.pins()).unwrap_or_default()
    }
}
