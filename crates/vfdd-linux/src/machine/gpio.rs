//! Which GPIO lines of a Pi are its user's, and which serve the board itself.

use std::ops::RangeInclusive;
use std::path::Path;

use vfdd_board::GpioChip;

use super::{Machine, Node};

/// What the device tree calls the GPIO controller of the header: up to the Pi 3, on the Pi 4 and on the Pi 5.
const HEADER_CONTROLLERS: [&str; 3] = ["brcm,bcm2835-gpio", "brcm,bcm2711-gpio", "raspberrypi,rp1-gpio"];

/// The names that the header's GPIO chip has had: the second on a Pi 5's early kernels.
const HEADER_NODES: [&str; 2] = ["gpiochip0", "gpiochip4"];

/// How the labels of a Pi's other GPIO chips start. Their lines switch its radio and its SD card's
/// supply, and reach a Pi 5's boot flash. On its early kernels, one of them is `gpiochip0`.
const INNER_LABELS: [&str; 4] = ["gpio-brcmstb@", "raspberrypi-exp-gpio", "brcmexp-gpio", "brcmvirt-gpio"];

/// The header has GPIO 0 to 27. The rest serve the SD card, the network, the fan and a Pi 4's boot flash.
const LAST_HEADER_PIN: u32 = 27;

/// The Compute Modules 1, 3, 3+ and 4S bring out every line up to this one.
const LAST_MODULE_PIN: u32 = 45;

/// Those modules, for a tree that does not name its lines. The firmware rewrites the name that is in the file.
const WIDE_MODULES: [&str; 5] = [
    "raspberrypi,compute-module",
    "raspberrypi,3-compute-module",
    "raspberrypi,3-plus-compute-module",
    "raspberrypi,4-compute-module-s",
    "raspberrypi,4s-compute-module",
];

/// Where a BCM2711 has its boot flash.
const FLASH_PINS: RangeInclusive<u32> = 40..=43;

/// What a line of the header's GPIO controller leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PinUse {
    /// The header, or a Compute Module's connector.
    User,
    /// A Compute Module 4S's boot flash, which `dtparam=enable_eeprom=on` has switched onto it.
    SwitchedFlash,
    /// Some part of the board.
    Board,
}

impl Node {
    pub(super) fn is_header_controller(&self) -> bool {
        HEADER_CONTROLLERS.iter().any(|name| self.is_compatible(name))
    }

    /// Whether the kernel holds the line that connects the boot flash.
    fn has_flash_switched_in(&self) -> bool {
        self.children().iter().any(|child| child.name().starts_with("enable_eeprom") && child.is_enabled())
    }
}

impl Machine {
    pub(super) fn pin_use(&self, pin: u32) -> PinUse {
        if pin <= LAST_HEADER_PIN {
            return PinUse::User;
        }
        let controller = self.tree().find(&Node::is_header_controller);
        if FLASH_PINS.contains(&pin) && controller.as_ref().is_some_and(Node::has_flash_switched_in) {
            return PinUse::SwitchedFlash;
        }
        // A line that the board has no use for is named after its number.
        let names = controller.map(|controller| controller.strings("gpio-line-names")).unwrap_or_default();
        let is_unused = |pin: u32| names.get(pin as usize).is_some_and(|name| *name == format!("GPIO{pin}"));
        let is_wide_module =
            is_unused(LAST_MODULE_PIN) || WIDE_MODULES.iter().any(|name| self.tree().is_compatible(name));
        if is_unused(pin) || (is_wide_module && pin <= LAST_MODULE_PIN) { PinUse::User } else { PinUse::Board }
    }

    /// Refuses a line of the header's GPIO chip that leads to a part of the board.
    pub fn admit_pin(&self, pin: u32) -> Result<(), String> {
        match self.pin_use(pin) {
            PinUse::User => Ok(()),
            PinUse::SwitchedFlash => Err(format!(
                "GPIO {pin} leads to the boot flash, which vfdd never touches; \
                 remove `dtparam=enable_eeprom=on` from config.txt and reboot, or use another pin"
            )),
            PinUse::Board => Err(format!(
                "GPIO {pin} is inside the Pi and not on its header; give the BCM number, not the pin's place on the header"
            )),
        }
    }

    /// Refuses a line of the GPIO chip that has this label and so many lines.
    pub fn admit_line(&self, label: &str, lines: u32, offset: u32) -> Result<(), String> {
        if offset >= lines {
            return Err(format!("{label} has {lines} lines and no line {offset}; give the BCM number"));
        }
        if GpioChip::PI_LABELS.contains(&label) { self.admit_pin(offset) } else { Ok(()) }
    }

    /// Refuses a GPIO chip whose lines are all inside a Pi.
    pub fn admit_gpio_chip(path: &Path, label: &str) -> Result<(), String> {
        if INNER_LABELS.iter().any(|inner| label.starts_with(inner)) {
            let advice = "remove this line, and vfdd finds the header by itself";
            return Err(format!("{} is {label}, whose lines are inside the Pi; {advice}", path.display()));
        }
        Ok(())
    }

    /// Whether this is a Pi's header.
    pub fn is_header(&self, chip: &GpioChip) -> bool {
        match chip {
            GpioChip::PiHeader => true,
            GpioChip::Label(label) => GpioChip::PI_LABELS.contains(&label.as_str()),
            GpioChip::Path(path) => self.may_be_pi() && self.is_header_node(path),
        }
    }

    fn is_header_node(&self, path: &Path) -> bool {
        let names = self.device_names(path);
        let Some(name) = names.iter().find(|name| name.starts_with("gpiochip")) else { return false };
        let controller = Node(self.sysfs.join(format!("bus/gpio/devices/{name}/of_node")));
        if controller.exists() { controller.is_header_controller() } else { HEADER_NODES.contains(&name.as_str()) }
    }
}
