//! I2C buses and ttys.

use vfd_drivers::bus::{Backpack, Parity, UartSettings};
use vfdd_board::{I2cWiring, TtyWiring};

use super::*;

const GPIO: &str = "soc/gpio@7e200000";

impl Sysfs {
    fn link(&self, link: &str, target: &str) {
        fs::create_dir_all(self.path(target)).unwrap();
        symlink(self.path(target), self.path(link)).unwrap();
    }

    fn write(&self, path: &str, text: &str) {
        fs::write(self.path(path), format!("{text}\n")).unwrap();
    }

    /// Gives a node a group of these pins of the GPIO controller `gpio`.
    fn give_pins(&self, node: &str, gpio: &str, phandle: u32, pins: &[u32]) {
        self.cells(&format!("{gpio}/group{phandle}/phandle"), &[phandle]);
        self.cells(&format!("{gpio}/group{phandle}/brcm,pins"), pins);
        self.cells(&format!("{node}/pinctrl-0"), &[phandle]);
    }

    fn add_i2c(&self, bus: u32, parent: &str, node: Option<&str>) {
        let adapter = format!("devices/{parent}/i2c-{bus}");
        self.link(&format!("bus/i2c/devices/i2c-{bus}"), &adapter);
        node.into_iter()
            .for_each(|node| self.link(&format!("{adapter}/of_node"), &format!("firmware/devicetree/base/{node}")));
    }

    fn add_tty(&self, name: &str, device: &str) {
        self.link(&format!("class/tty/{name}/device"), &format!("devices/{device}"));
    }

    fn add_uart(&self, name: &str, compatible: &str, phandle: u32, pins: &[u32]) {
        self.add_tty(name, &format!("{name}.serial/port:0/port:0.0"));
        self.link(&format!("devices/{name}.serial/of_node"), &format!("firmware/devicetree/base/soc/{name}"));
        self.strings(&format!("soc/{name}/compatible"), compatible);
        self.give_pins(&format!("soc/{name}"), GPIO, phandle, pins);
    }

    fn admitted_buses(&self) -> Vec<u32> {
        (0..30).filter(|bus| self.machine().admit_node(Path::new(&format!("/dev/i2c-{bus}"))).is_ok()).collect()
    }

    fn warnings(&self, bus: BusWiring) -> String {
        self.machine().bus_warnings(&bus).into_iter().map(|(key, problem)| format!("{key}: {problem}")).collect()
    }
}

fn i2c(path: &str) -> BusWiring {
    BusWiring::I2c(I2cWiring { path: path.into(), address: 0x27, backpack: Backpack::PCF8574 })
}

fn tty(path: impl AsRef<Path>, parity: Parity) -> BusWiring {
    BusWiring::Tty(TtyWiring { path: path.as_ref().into(), settings: UartSettings { baud: 9600, parity } })
}

fn without_tree() -> Sysfs {
    Sysfs(tempfile::tempdir().unwrap())
}

#[test]
fn on_a_pi_an_i2c_bus_is_judged_by_its_pins_whatever_its_number() {
    let sysfs = broadcom_pi(PI_4, [9, 10, 11]);
    for (bus, pins) in [(1, [2, 3]), (2, [4, 5]), (3, [44, 45]), (4, [0, 1])] {
        sysfs.give_pins(&format!("soc/i2c@{bus}"), GPIO, 20 + bus, &pins);
        sysfs.add_i2c(bus, &format!("{bus}.i2c"), Some(&format!("soc/i2c@{bus}")));
    }
    // HDMI has no pins, and a Pi 5's own controllers have theirs on another GPIO chip.
    sysfs.add_i2c(5, "hdmi", Some("soc/i2c@5"));
    sysfs.give_pins("soc/i2c@6", "soc/pinctrl@7d510700", 26, &[4, 5]);
    sysfs.add_i2c(6, "6.i2c", Some("soc/i2c@6"));
    sysfs.strings("soc/i2c0mux/compatible", "i2c-mux-pinctrl");
    sysfs.give_pins("soc/i2c0mux", GPIO, 27, &[8, 9]);
    sysfs.add_i2c(7, "0.i2c", Some("soc/i2c0mux/i2c@1"));
    // The user's own: on any pins, behind multiplexers with and without nodes, and on USB.
    sysfs.strings("i2c@b/compatible", "i2c-gpio");
    sysfs.cells("i2c@b/gpios", &[7, 23, 6, 7, 24, 6]);
    sysfs.add_i2c(11, "b.i2c", Some("i2c@b"));
    sysfs.add_i2c(12, "1.i2c/i2c-1", Some("soc/i2c@1/mux@70/i2c@0"));
    sysfs.add_i2c(13, "1.i2c/i2c-1", None);
    sysfs.add_i2c(14, "xhci/usb1/1-1", None);
    // It is switched off, and its alias tells.
    sysfs.strings("aliases/i2c9", "/soc/i2c@5");
    // The tree knows neither 20 nor 22, but only the first is there.
    sysfs.add_i2c(20, "hdmi", None);
    let is_special = |bus: &u32| (1..15).contains(bus) || [20, 22].contains(bus);
    assert_eq!(
        Vec::from_iter(sysfs.admitted_buses().into_iter().filter(is_special)),
        [1, 2, 8, 10, 11, 12, 13, 14, 22]
    );
    assert!(sysfs.machine().admit_i2c(Path::new("/dev/null")).unwrap_err().contains("is no I2C bus"));
    // An adapter's link in /dev is missing while it is unplugged.
    assert_eq!(sysfs.machine().admit_i2c(Path::new("/dev/unplugged-adapter")), Ok(()));
    let advice = ["/dev/i2c-1", "/dev/i2c-5"].map(|bus| sysfs.machine().how_to_enable_i2c(Path::new(bus)));
    assert_eq!(advice.map(|advice| advice.contains("i2c_arm")), [true, false]);
    assert_eq!(
        [1, 11, 14].map(|bus| sysfs.machine().bus_pins(&i2c(&format!("/dev/i2c-{bus}")))),
        [vec![2, 3], vec![23, 24], vec![]]
    );
    assert_eq!([1, 8].map(|bus| sysfs.machine().has_i2c(bus)), [true, false]);

    // The very first Pi has bus 0 on its header.
    sysfs.strings("aliases/i2c", "/soc/i2c@4");
    assert!(sysfs.admitted_buses().contains(&4) && !sysfs.admitted_buses().contains(&3));
}

#[test]
fn elsewhere_an_i2c_bus_is_judged_by_its_number_and_its_name() {
    let pc = without_tree();
    pc.add_i2c(3, "pci", None);
    pc.write("devices/pci/i2c-3/name", "SMBus I801 adapter at efa0");
    assert_eq!(pc.admitted_buses()[..8], [1, 4, 5, 6, 7, 8, 9, 15]);
    assert_eq!(
        ["/dev/i2c-1", "/dev/i2c-4", "other"].map(|path| pc.machine().i2c_pins(Path::new(path))),
        [vec![2, 3], vec![], vec![]]
    );
    // Another board numbers its buses otherwise, and has none of the Pi's pins.
    let other_board = Sysfs::of("pine64,rock64");
    other_board.add_i2c(0, "ff150000.i2c", Some("i2c@ff150000"));
    assert_eq!(other_board.admitted_buses().len(), 30);
    assert_eq!(Sysfs::of(PI_5).machine().i2c_pins(Path::new("/dev/i2c-1")), []);
}

#[test]
fn an_i2c_clock_above_100_khz_is_warned_of() {
    let sysfs = Sysfs::of(PI_4);
    sysfs.add_i2c(1, "1.i2c", Some("soc/i2c@1"));
    sysfs.cells("soc/i2c@1/clock-frequency", &[100_000]);
    assert_eq!(sysfs.warnings(i2c("/dev/i2c-1")), "");
    sysfs.cells("soc/i2c@1/clock-frequency", &[400_000]);
    assert!(sysfs.warnings(i2c("/dev/i2c-1")).starts_with("i2c: /dev/i2c-1 runs at 400 kHz"));
}

#[test]
fn a_console_bluetooth_and_what_is_no_tty_are_refused_by_any_name() {
    let sysfs = broadcom_pi(PI_4, [9, 10, 11]);
    sysfs.add_uart("ttyAMA7", "arm,pl011", 30, &[32, 33]);
    sysfs.add_uart("ttyAMA8", "arm,pl011", 31, &[14, 15]);
    sysfs.add_uart("ttyAMA9", "arm,pl011", 32, &[4, 5]);
    sysfs.write("class/tty/console/active", "tty1 ttyAMA8");
    symlink("/dev/ttyAMA8", sysfs.path("serial0")).unwrap();
    let refusal = |path: &Path| sysfs.machine().admit_node(path).err().unwrap_or_default();
    for (path, wanted) in [
        (Path::new("/dev/tty63"), "is a console"),
        (Path::new("/dev/console"), "is a console"),
        (&sysfs.path("serial0"), "is the kernel's console"),
        (Path::new("/dev/ttyAMA7"), "Bluetooth"),
        (&sysfs.path("class/tty/console/active"), "is no serial port"),
    ] {
        assert!(refusal(path).contains(wanted), "{path:?}: {}", refusal(path));
    }
    assert_eq!([Path::new("/dev/ttyAMA9"), Path::new("/dev/null"), &sysfs.path("tty")].map(refusal), ["", "", ""]);
    assert_eq!(sysfs.machine().bus_pins(&tty("/dev/ttyAMA9", Parity::None)), [4, 5]);
    assert!(sysfs.warnings(tty("/dev/ttyAMA8", Parity::None)).starts_with("tty: /dev/ttyAMA8 is the kernel's console"));

    sysfs.link("dev/char/1:3", "devices/null");
    sysfs.link("devices/null/subsystem", "class/tty");
    assert_eq!(refusal(Path::new("/dev/null")), "");
    fs::remove_file(sysfs.path("devices/null/subsystem")).unwrap();
    sysfs.link("devices/null/subsystem", "class/watchdog");
    assert!(refusal(Path::new("/dev/null")).contains("is no serial port"));
}

#[test]
fn parity_on_the_mini_uart_is_warned_of() {
    let sysfs = broadcom_pi(PI_4, [9, 10, 11]);
    sysfs.add_uart("ttyS77", "brcm,bcm2835-aux-uart", 30, &[14, 15]);
    sysfs.add_uart("ttyS0", "arm,pl011", 31, &[4, 5]);
    let is_warned = |sysfs: &Sysfs, path, parity| sysfs.warnings(tty(path, parity)).contains("mini UART");
    assert!(is_warned(&sysfs, "/dev/ttyS77", Parity::Odd) && !is_warned(&sysfs, "/dev/ttyS77", Parity::None));
    assert!(!is_warned(&sysfs, "/dev/ttyS0", Parity::Odd));
    assert!(
        is_warned(&without_tree(), "/dev/ttyS0", Parity::Even)
            && !is_warned(&without_tree(), "/dev/ttyUSB0", Parity::Even)
    );
    assert!(!is_warned(&Sysfs::of("pine64,rock64"), "/dev/ttyS0", Parity::Even));
}

#[test]
fn the_ports_are_listed_with_their_usb_names_and_a_display_without_one_gets_advice() {
    let sysfs = without_tree();
    for (device, id, product) in [
        ("1-1", "0403:6001", "FT232R"),
        ("1-2", "1208:0780", "DM-D110"),
        ("1-3", "1504:0011", "BCD"),
        ("1-4", "0aa7:0200", "BA63"),
        ("1-5", "046d:c077", "Mouse"),
    ] {
        sysfs.link(&format!("bus/usb/devices/{device}"), &format!("devices/usb1/{device}"));
        for (name, text) in [("idVendor", &id[..4]), ("idProduct", &id[5..]), ("product", product)] {
            sysfs.write(&format!("devices/usb1/{device}/{name}"), text);
        }
    }
    sysfs.add_tty("ttyUSB0", "usb1/1-1/1-1:1.0/ttyUSB0");
    sysfs.add_tty("ttyUSB1", "usb1/1-3/1-3:1.0/ttyUSB1");
    for (name, kind) in [("ttyS0", "4"), ("ttyS1", "0")] {
        sysfs.add_tty(name, "serial8250");
        sysfs.write(&format!("class/tty/{name}/type"), kind);
    }
    sysfs.write("class/tty/tty1/dev", "4:1");
    let link = sysfs.path("by-id/usb-FTDI");
    symlink("../../ttyUSB0", &link).unwrap();
    let first = format!("/dev/ttyUSB0, which is FT232R (0403:6001); name it as {}", link.display());
    assert_eq!(
        sysfs.machine().serial_ports(&sysfs.path("by-id")),
        ["/dev/ttyS0", &first, "/dev/ttyUSB1, which is BCD (1504:0011)"]
    );
    let [epson, wincor] = &sysfs.machine().displays_without_tty()[..] else { panic!() };
    assert!(epson.starts_with("DM-D110 (1208:0780) has no tty yet") && epson.contains("echo 1208 0780 | sudo tee"));
    assert_eq!(wincor, "BA63 (0aa7:0200) is no serial port, so vfdd cannot drive it");
}
