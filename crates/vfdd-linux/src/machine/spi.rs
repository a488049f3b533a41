//! Which pins an SPI controller has, and whether a part of the board itself is on them.

use std::fs;
use std::path::Path;

use super::gpio::PinUse;
use super::{Machine, Node};

/// The number that Raspberry Pi OS gives to the controller of a Pi 5's boot flash.
const PI_5_FLASH_BUS: u32 = 10;

/// That controller's address, which is in its name in sysfs whatever number it has.
const PI_5_FLASH_CONTROLLER: &str = "7d004000.spi";

/// What the device tree calls a memory on SPI.
const MEMORIES: [&str; 3] = ["jedec,spi-nor", "spi-nand", "atmel,at25"];

/// One of the places at which a Pi can bring out an SPI controller.
struct Pinout {
    miso: u32,
    mosi: u32,
    sclk: u32,
    /// The controller's own chip selects.
    selects: &'static [u32],
}

const SPI0: Pinout = Pinout { miso: 9, mosi: 10, sclk: 11, selects: &[8, 7] };
const SPI1: Pinout = Pinout { miso: 19, mosi: 20, sclk: 21, selects: &[18, 17, 16] };

/// From the tables of alternate functions of the BCM2835, the BCM2711 and the RP1.
const PINOUTS: [Pinout; 7] = [
    SPI0,
    SPI1,
    Pinout { miso: 1, mosi: 2, sclk: 3, selects: &[0, 24] },
    Pinout { miso: 5, mosi: 6, sclk: 7, selects: &[4, 25] },
    Pinout { miso: 13, mosi: 14, sclk: 15, selects: &[12, 26] },
    Pinout { miso: 37, mosi: 38, sclk: 39, selects: &[36, 35] },
    Pinout { miso: 40, mosi: 41, sclk: 42, selects: &[43, 44, 45] },
];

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
    /// Each chip select in order, with `None` for one that is not on the header.
    pub selects: Vec<Option<u32>>,
}

impl SpiPins {
    /// The pin of one chip select.
    pub fn select(&self, index: u32) -> Option<u32> {
        *self.selects.get(index as usize)?
    }
}

impl Machine {
    /// Which SPI device a path leads to, however it is spelled.
    pub fn spi_address(&self, path: &Path) -> Option<SpiAddress> {
        self.device_names(path).iter().find_map(|name| SpiAddress::parse(name.strip_prefix("spidev")?))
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
        let controller = self.controller(bus);
        if let Some(pins) = self.bit_banged_pins(&controller).or_else(|| self.multiplexed_pins(&controller)) {
            return Some(pins);
        }
        let usual = [SPI0, SPI1].into_iter().nth(bus as usize)?;
        let selects = usual.selects.iter().copied().map(Some).collect();
        Some(SpiPins { miso: Some(usual.miso), mosi: usual.mosi, sclk: usual.sclk, selects })
    }

    /// The pins of the kernel's `spi-gpio`, which names each of them.
    fn bit_banged_pins(&self, controller: &Node) -> Option<SpiPins> {
        let pin = |property: &str| *self.header_lines(controller, property).first()?;
        let selects = self.header_lines(controller, "cs-gpios");
        Some(SpiPins { miso: pin("miso-gpios"), mosi: pin("mosi-gpios")?, sclk: pin("sck-gpios")?, selects })
    }

    /// The tree lists a controller's pins in no order, and may leave out MISO. So each is known by its number.
    fn multiplexed_pins(&self, controller: &Node) -> Option<SpiPins> {
        let mut selects = self.header_lines(controller, "cs-gpios");
        let mut pins = self.pin_groups(controller);
        pins.retain(|pin| !selects.contains(&Some(*pin)));
        let pinout = PINOUTS.iter().find(|pinout| pins.contains(&pinout.mosi) && pins.contains(&pinout.sclk))?;
        let if_connected = |pin: u32| pins.contains(&pin).then_some(pin);
        if selects.is_empty() {
            selects = pinout.selects.iter().copied().map(if_connected).collect();
        }
        Some(SpiPins { miso: if_connected(pinout.miso), mosi: pinout.mosi, sclk: pinout.sclk, selects })
    }

    /// What the board has of its own at this place.
    fn part_at(&self, SpiAddress { bus, select }: SpiAddress) -> Option<&'static str> {
        if self.serves_pi_5_flash(bus) {
            return Some("a Pi 5's boot flash");
        }
        let device = Node(self.sysfs.join(format!("bus/spi/devices/spi{bus}.{select}/of_node")));
        if MEMORIES.iter().any(|memory| device.is_compatible(memory)) {
            return Some("a flash memory");
        }
        if !self.is_pi() {
            return None;
        }
        let uses: Vec<PinUse> = self.all_pins(&self.controller(bus)).into_iter().map(|pin| self.pin_use(pin)).collect();
        if uses.contains(&PinUse::SwitchedFlash) {
            Some("on the pins of this Compute Module's boot flash")
        } else if uses.contains(&PinUse::Board) {
            Some("on the pins inside the Pi, where a Pi 4 has its boot flash")
        } else {
            None
        }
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
        self.aliased(&format!("spi{bus}")).filter(|_| !bound.exists()).unwrap_or(bound)
    }

    /// Every pin that a controller drives or reads.
    fn all_pins(&self, controller: &Node) -> Vec<u32> {
        let mut pins = self.pin_groups(controller);
        for property in ["cs-gpios", "sck-gpios", "mosi-gpios", "miso-gpios"] {
            pins.extend(self.header_lines(controller, property).into_iter().flatten());
        }
        pins
    }

    /// The pins that the kernel switches to a controller.
    pub(super) fn pin_groups(&self, controller: &Node) -> Vec<u32> {
        let groups = controller.cells("pinctrl-0").into_iter().filter_map(|phandle| self.tree().with_phandle(phandle));
        groups.flat_map(|group| group.pins()).collect()
    }

    /// The lines of a property such as `cs-gpios`, with `None` for each that is not one of the header's controller.
    pub(super) fn header_lines(&self, node: &Node, property: &str) -> Vec<Option<u32>> {
        let mut cells = node.cells(property).into_iter();
        let mut lines = Vec::new();
        // Each entry is a GPIO controller, a line and flags; or only 0, where there is no line.
        while let Some(phandle) = cells.next() {
            if phandle == 0 {
                lines.push(None);
                continue;
            }
            let (line, _flags) = (cells.next(), cells.next());
            let is_on_header = self.tree().with_phandle(phandle).is_none_or(|gpio| gpio.is_header_controller());
            lines.push(line.filter(|_| is_on_header));
        }
        lines
    }
}
