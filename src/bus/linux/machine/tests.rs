//! Against the parts of sysfs that matter, laid out after the device trees of raspberrypi/linux.

use std::os::unix::fs::symlink;

use tempfile::TempDir;

use super::*;

struct Sysfs(TempDir);

impl Sysfs {
    fn of(board: &str) -> Self {
        let sysfs = Self(tempfile::tempdir().unwrap());
        sysfs.strings("compatible", board);
        sysfs
    }

    fn machine(&self) -> Machine {
        Machine { sysfs: self.0.path().into() }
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

    fn refusal(&self, path: &str) -> String {
        self.machine().admit_spi(Path::new(path)).err().unwrap_or_default()
    }
}

/// With SPI0 switched on, on these pins.
fn broadcom_pi(board: &str, pins: [u32; 3]) -> Sysfs {
    let sysfs = Sysfs::of(board);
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
    let usual = SpiPins { miso: Some(9), mosi: 10, sclk: 11, selects: vec![8, 7] };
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
    assert_eq!(machine.spi_pins(2), Some(SpiPins { miso: None, mosi: 2, sclk: 3, selects: vec![24] }));
    assert_eq!((machine.enabled_spi(), machine.spi_pins(10)), (vec![10], None));
}
