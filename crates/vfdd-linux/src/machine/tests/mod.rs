//! Against the parts of sysfs that matter, laid out after the device trees of raspberrypi/linux.

mod ports;

use std::os::unix::fs::symlink;

use tempfile::TempDir;
use vfdd_board::GpioChip;

use super::*;

struct Sysfs(TempDir);

impl Sysfs {
    fn of(board: &str) -> Self {
        let sysfs = Self(tempfile::tempdir().unwrap());
        sysfs.strings("compatible", board);
        sysfs
    }

    fn machine(&self) -> Machine {
        Machine::with_sysfs(self.0.path())
    }

    /// A path in sysfs, whose folder is made.
    fn path(&self, path: &str) -> PathBuf {
        let path = self.0.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        path
    }

    fn strings(&self, property: &str, words: &str) {
        let bytes: String = words.split(' ').map(|word| format!("{word}\0")).collect();
        fs::write(self.path(&format!("firmware/devicetree/base/{property}")), bytes).unwrap();
    }

    fn cells(&self, property: &str, cells: &[u32]) {
        let bytes: Vec<u8> = cells.iter().flat_map(|cell| cell.to_be_bytes()).collect();
        fs::write(self.path(&format!("firmware/devicetree/base/{property}")), bytes).unwrap();
    }

    /// Binds a driver to the controller at `node`.
    fn enable(&self, bus: u32, device: &str, node: &str) {
        let link = self.path(&format!("devices/platform/{device}/spi_master/spi{bus}/of_node"));
        symlink(self.path(&format!("firmware/devicetree/base/{node}")), &link).unwrap();
        symlink(link.parent().unwrap(), self.path(&format!("class/spi_master/spi{bus}"))).unwrap();
    }

    /// Names each line up to `last` after its number, as a tree does with those that are free, and the rest otherwise.
    fn name_lines_up_to(&self, last: u32) {
        let name = |pin| if pin <= last && pin != 40 && pin != 41 { format!("GPIO{pin}") } else { "PWM".into() };
        self.strings("soc/gpio@7e200000/gpio-line-names", &(0..58).map(name).collect::<Vec<_>>().join(" "));
    }

    fn free_pins(&self) -> Vec<u32> {
        (0..58).filter(|pin| self.machine().admit_pin(*pin).is_ok()).collect()
    }

    fn refusal(&self, path: &str) -> String {
        self.machine().admit_spi(Path::new(path)).err().unwrap_or_default()
    }
}

/// With SPI0 switched on, on these pins.
fn broadcom_pi(board: &str, pins: [u32; 3]) -> Sysfs {
    let sysfs = Sysfs::of(board);
    sysfs.strings("soc/gpio@7e200000/compatible", "brcm,bcm2711-gpio");
    sysfs.cells("soc/gpio@7e200000/phandle", &[7]);
    sysfs.cells("soc/gpio@7e200000/spi0_pins/phandle", &[14]);
    sysfs.cells("soc/gpio@7e200000/spi0_pins/brcm,pins", &pins);
    sysfs.strings("soc/spi@7e204000/compatible", "brcm,bcm2835-spi");
    sysfs.cells("soc/spi@7e204000/pinctrl-0", &[14, 15]);
    sysfs.cells("soc/spi@7e204000/cs-gpios", &[7, 8, 1, 7, 7, 1]);
    sysfs.enable(0, "fe204000.spi", "soc/spi@7e204000");
    sysfs
}

const PI_4: &str = "raspberrypi,4-model-b brcm,bcm2711";
const PI_5: &str = "raspberrypi,5-model-b brcm,bcm2712";

#[test]
fn a_pi_5_s_flash_is_known_by_its_number_its_address_or_its_controller() {
    let sysfs = Sysfs::of(PI_5);
    sysfs.strings("soc/spi@1/compatible", "brcm,bcm2835-spi");
    sysfs.strings("rp1/spi@50000/compatible", "snps,dw-apb-ssi");
    sysfs.enable(0, "1f00050000.spi", "rp1/spi@50000");
    sysfs.enable(3, "107d004000.spi", "none");
    sysfs.enable(4, "other.spi", "soc/spi@1");
    for path in ["/dev/spidev10.0", "/dev/spidev10.1", "/dev/spidev3.0", "/dev/spidev4.0"] {
        assert!(sysfs.refusal(path).contains("is a Pi 5's boot flash"), "{path}");
    }
    assert_eq!(sysfs.refusal("/dev/spidev0.0"), "");
}

#[test]
fn a_link_or_another_node_for_the_same_device_does_not_hide_it() {
    let sysfs = Sysfs::of(PI_5);
    fs::write(sysfs.path("spidev10.0"), "").unwrap();
    symlink("spidev10.0", sysfs.path("spidev0.0")).unwrap();
    assert!(sysfs.refusal(sysfs.path("spidev0.0").to_str().unwrap()).contains("boot flash"));

    assert_eq!(sysfs.refusal("/dev/null"), "");
    symlink("../../devices/spi10.0/spidev/spidev10.0", sysfs.path("dev/char/1:3")).unwrap();
    assert!(sysfs.refusal("/dev/null").contains("boot flash"));
}

#[test]
fn spi0_is_refused_while_an_overlay_has_moved_it_to_a_pi_4_s_flash() {
    assert_eq!(broadcom_pi(PI_4, [9, 10, 11]).refusal("/dev/spidev0.0"), "");
    assert!(
        broadcom_pi(PI_4, [40, 41, 42])
            .refusal("/dev/spidev0.0")
            .contains("boot flash, which vfdd never touches; remove")
    );
    assert_eq!(broadcom_pi("raspberrypi,3-compute-module brcm,bcm2837", [37, 38, 39]).refusal("/dev/spidev0.0"), "");
}

#[test]
fn a_memory_that_spidev_has_been_bound_to_is_refused_on_any_board() {
    let sysfs = Sysfs::of("other,board");
    sysfs.strings("spi/flash@1/compatible", "winbond,w25q128 jedec,spi-nor");
    symlink(sysfs.path("firmware/devicetree/base/spi/flash@1"), sysfs.path("bus/spi/devices/spi2.1/of_node")).unwrap();
    assert!(sysfs.refusal("/dev/spidev2.1").contains("is a flash memory"));
    assert_eq!(sysfs.refusal("/dev/spidev2.0"), "");
}

#[test]
fn the_pins_of_spi_come_from_the_device_tree_or_are_the_usual_ones() {
    let usual = SpiPins { miso: Some(9), mosi: 10, sclk: 11, selects: vec![Some(8), Some(7)] };
    assert_eq!(broadcom_pi(PI_4, [9, 10, 11]).machine().spi_pins(0), Some(usual.clone()));
    assert_eq!(Machine { sysfs: "/nonexistent".into() }.spi_pins(0), Some(usual));
    assert_eq!(Sysfs::of("other,board").machine().spi_pins(0), None);

    // A Pi 5 whose driver for SPI2 has not loaded yet, with no MISO and one chip select.
    let sysfs = Sysfs::of(PI_5);
    sysfs.strings("aliases/spi2", "/rp1/spi@58000");
    sysfs.cells("rp1/spi@58000/pinctrl-0", &[40]);
    sysfs.cells("rp1/spi@58000/cs-gpios", &[7, 24, 1]);
    sysfs.cells("rp1/gpio@d0000/rp1_spi2/phandle", &[40]);
    sysfs.strings("rp1/gpio@d0000/rp1_spi2/pins", "gpio2 gpio3");
    sysfs.enable(10, "107d004000.spi", "soc/spi@7d004000");
    let machine = sysfs.machine();
    assert_eq!(machine.spi_pins(2), Some(SpiPins { miso: None, mosi: 2, sclk: 3, selects: vec![Some(24)] }));
    assert_eq!((machine.enabled_spi(), machine.spi_pins(10)), (vec![10], None));
}

#[test]
fn a_compute_module_has_gpio_28_to_45_under_each_name_and_by_the_names_of_its_lines() {
    for board in
        ["compute-module", "3-compute-module", "3-plus-compute-module", "4-compute-module-s", "4s-compute-module"]
    {
        assert_eq!(
            broadcom_pi(&format!("raspberrypi,{board}"), [9, 10, 11]).free_pins(),
            Vec::from_iter(0..=45),
            "{board}"
        );
    }
    // The first Model B has four more on a second header.
    for last in [27, 31, 45] {
        let sysfs = broadcom_pi("raspberrypi,unheard-of", [9, 10, 11]);
        sysfs.name_lines_up_to(last);
        assert_eq!(sysfs.free_pins(), Vec::from_iter(0..=last));
    }
    assert_eq!(broadcom_pi("raspberrypi,4-compute-module", [9, 10, 11]).free_pins(), Vec::from_iter(0..=27));
}

#[test]
fn a_compute_module_4s_loses_four_pins_and_their_spi_while_its_flash_is_switched_onto_them() {
    for board in ["raspberrypi,4-compute-module-s", "raspberrypi,4s-compute-module", "raspberrypi,unheard-of"] {
        let sysfs = broadcom_pi(board, [40, 41, 42]);
        sysfs.name_lines_up_to(45);
        sysfs.strings("soc/gpio@7e200000/enable_eeprom_hog/status", "disabled");
        assert_eq!((sysfs.refusal("/dev/spidev0.0"), sysfs.free_pins().len()), (String::new(), 46), "{board}");

        sysfs.strings("soc/gpio@7e200000/enable_eeprom_hog/status", "okay");
        assert!(sysfs.refusal("/dev/spidev0.0").contains("this Compute Module's boot flash"), "{board}");
        assert_eq!(sysfs.free_pins()[38..], [38, 39, 44, 45]);
        assert!(sysfs.machine().admit_pin(43).unwrap_err().contains("remove `dtparam=enable_eeprom=on`"));

        sysfs.cells("soc/gpio@7e200000/spi0_pins/brcm,pins", &[9, 10, 11]);
        assert_eq!(sysfs.refusal("/dev/spidev0.0"), "");
    }
}

#[test]
fn any_pin_of_a_controller_inside_the_pi_refuses_it() {
    let second_group = |sysfs: &Sysfs| {
        sysfs.cells("soc/gpio@7e200000/more/phandle", &[15]);
        sysfs.strings("soc/gpio@7e200000/more/pins-spi/pins", "gpio43");
    };
    let chip_select = |sysfs: &Sysfs| sysfs.cells("soc/spi@7e204000/cs-gpios", &[0, 7, 43, 1]);
    let bit_banged_clock = |sysfs: &Sysfs| sysfs.cells("soc/spi@7e204000/sck-gpios", &[7, 42, 0]);
    for change in [second_group, chip_select, bit_banged_clock] {
        let sysfs = broadcom_pi(PI_4, [9, 10, 11]);
        change(&sysfs);
        assert!(sysfs.refusal("/dev/spidev0.0").contains("inside the Pi"));
    }

    // These numbers mean something else on an expander, and on another maker's board.
    let sysfs = broadcom_pi(PI_4, [9, 10, 11]);
    sysfs.cells("expander/phandle", &[99]);
    sysfs.cells("soc/spi@7e204000/cs-gpios", &[99, 43, 1, 0, 7, 25, 1]);
    assert_eq!(sysfs.refusal("/dev/spidev0.0"), "");
    let pins = sysfs.machine().spi_pins(0).unwrap();
    assert_eq!([0, 1, 2, 3].map(|index| pins.select(index)), [None, None, Some(25), None]);
    assert_eq!(broadcom_pi("other,board", [40, 41, 42]).refusal("/dev/spidev0.0"), "");
}

#[test]
fn an_overlay_without_miso_leaves_mosi_where_it_is_on_a_pi_5() {
    let sysfs = Sysfs::of(PI_5);
    sysfs.enable(0, "1f00050000.spi", "rp1/spi@50000");
    sysfs.cells("rp1/spi@50000/pinctrl-0", &[45, 44]);
    sysfs.cells("rp1/spi@50000/cs-gpios", &[46, 8, 1]);
    sysfs.cells("rp1/gpio@d0000/data/phandle", &[44]);
    sysfs.strings("rp1/gpio@d0000/data/pins", "gpio9 gpio10 gpio11");
    sysfs.cells("rp1/gpio@d0000/data/brcm,pins", &[10, 11]);
    sysfs.cells("rp1/gpio@d0000/selects/phandle", &[45]);
    sysfs.strings("rp1/gpio@d0000/selects/pins", "gpio7 gpio8");
    sysfs.cells("rp1/gpio@d0000/selects/brcm,pins", &[8]);
    assert_eq!(sysfs.machine().spi_pins(0), Some(SpiPins { miso: None, mosi: 10, sclk: 11, selects: vec![Some(8)] }));
}

#[test]
fn a_signal_is_known_by_its_pin_wherever_the_tree_lists_it() {
    let pins = |listed: &[u32], selects: &[u32]| {
        let sysfs = broadcom_pi("raspberrypi,3-compute-module", [0; 3]);
        sysfs.cells("soc/gpio@7e200000/spi0_pins/brcm,pins", listed);
        sysfs.cells("soc/spi@7e204000/cs-gpios", selects);
        let SpiPins { miso, mosi, sclk, selects } = sysfs.machine().spi_pins(0).unwrap();
        (miso, mosi, sclk, selects)
    };
    assert_eq!(pins(&[11, 10, 9, 8], &[]), (Some(9), 10, 11, vec![Some(8), None]));
    assert_eq!(pins(&[35, 36, 37, 38, 39], &[]), (Some(37), 38, 39, vec![Some(36), Some(35)]));
    assert_eq!(pins(&[10, 11, 13, 14, 15], &[7, 10, 1, 7, 11, 1]), (Some(13), 14, 15, vec![Some(10), Some(11)]));
    assert_eq!(pins(&[11, 20, 21], &[7, 18, 1]), (None, 20, 21, vec![Some(18)]));

    let sysfs = Sysfs::of(PI_4);
    sysfs.enable(7, "spi-gpio", "spi");
    for (signal, pin) in [("sck", 26), ("mosi", 5), ("miso", 22), ("cs", 4)] {
        sysfs.cells(&format!("spi/{signal}-gpios"), &[7, pin, 0]);
    }
    assert_eq!(
        sysfs.machine().spi_pins(7),
        Some(SpiPins { miso: Some(22), mosi: 5, sclk: 26, selects: vec![Some(4)] })
    );
}

#[test]
fn the_header_is_known_by_its_controller_or_else_by_its_usual_names() {
    let sysfs = Sysfs::of(PI_5);
    let is_header = |path: &Path| sysfs.machine().is_header(&GpioChip::Path(path.into()));
    let nodes = ["/dev/gpiochip0", "/dev/./gpiochip4", "/dev/gpiochip2"].map(Path::new);
    assert_eq!(nodes.map(is_header), [true, true, false]);
    symlink("/dev/gpiochip0", sysfs.path("header")).unwrap();
    assert!(is_header(&sysfs.path("header")) && !is_header(Path::new("/dev/null")));

    for (chip, controller) in [("gpiochip0", "brcm,brcmstb-gpio"), ("gpiochip2", "raspberrypi,rp1-gpio")] {
        sysfs.strings(&format!("{chip}/compatible"), controller);
        let node = sysfs.path(&format!("firmware/devicetree/base/{chip}"));
        symlink(node, sysfs.path(&format!("bus/gpio/devices/{chip}/of_node"))).unwrap();
    }
    assert_eq!(nodes.map(is_header), [false, true, true]);
    assert!(!Sysfs::of("other,board").machine().is_header(&GpioChip::Path("/dev/gpiochip0".into())));
}

#[test]
fn a_gpio_chip_or_a_line_inside_the_pi_is_refused_by_its_label() {
    let machine = Machine { sysfs: "/nonexistent".into() };
    assert_eq!(machine.admit_line("pinctrl-rp1", 54, 27), Ok(()));
    assert!(machine.admit_line("pinctrl-rp1", 54, 28).unwrap_err().contains("inside the Pi"));
    assert_eq!(machine.admit_line("expander", 40, 39), Ok(()));
    assert!(machine.admit_line("expander", 40, 40).unwrap_err().contains("has 40 lines and no line 40"));
    let node = Path::new("/dev/gpiochip0");
    assert!(Machine::admit_gpio_chip(node, "gpio-brcmstb@107d508500").unwrap_err().contains("inside the Pi"));
    assert_eq!(Machine::admit_gpio_chip(node, "pinctrl-rp1"), Ok(()));
}

#[test]
fn the_controller_that_a_driver_has_bound_counts_before_its_alias() {
    let sysfs = broadcom_pi(PI_4, [40, 41, 42]);
    sysfs.strings("soc/spi@other/compatible", "brcm,bcm2835-spi");
    sysfs.strings("aliases/spi0", "/soc/spi@other");
    assert!(sysfs.refusal("/dev/spidev0.0").contains("flash"));
}
