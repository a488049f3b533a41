//! Displays on a serial port or on I2C.

use std::fs;

use vfd_drivers::bus::{Backpack, Parity, UartSettings};
use vfdd_board::{BusWiring, I2cWiring, TtyWiring};
use vfdd_config::Config;
use vfdd_testkit::display;
use vfdd_text::toml_reader::Document;

use super::read;

#[test]
fn a_till_display_and_a_backpack_need_only_their_node() {
    let bus = |table: &str| display(table).wiring.bus;
    let tty = |baud, parity| {
        BusWiring::Tty(TtyWiring { path: "/dev/ttyUSB0".into(), settings: UartSettings { baud, parity } })
    };
    assert_eq!(bus("chip = 'DM-D110'\nwiring.tty = 'ttyUSB0'"), tty(9600, Parity::None));
    assert_eq!(bus("chip = 'BA63'\nwiring.tty = '/dev/ttyUSB0'"), tty(9600, Parity::Odd));
    assert_eq!(
        bus("chip = 'ba66'\nwiring = { tty = 'ttyUSB0', baud = '19200', parity = 'None' }"),
        tty(19200, Parity::None)
    );
    let i2c = |address, backpack| BusWiring::I2c(I2cWiring { path: "/dev/i2c-1".into(), address, backpack });
    assert_eq!(bus("chip = 'LCD1602'\nwiring.i2c = 1"), i2c(0x27, Backpack::PCF8574));
    assert_eq!(bus("chip = 'LCD1602'\nwiring = { i2c = 'I2C1', address = '3f' }"), i2c(0x3F, Backpack::PCF8574));
    assert_eq!(
        bus("chip = 'LCD1602'\nwiring = { i2c = 'i2c-1', backpack = 'Adafruit' }"),
        i2c(0x20, Backpack::MCP23008)
    );
    assert_eq!(display("chip = 'ba66'\nrom = 866\nwiring.tty = 'a'").rom.page, Some(0x35));
}

#[test]
fn each_mistake_with_a_tty_or_a_backpack_is_refused_with_what_to_write() {
    let (till, lcd) = ("chip = 'escpos'\n", "chip = 'LCD1602'\n");
    for (text, expected) in [
        (format!("{till}wiring.spi = '0.0'"), "the ESCPOS has no SPI; write `tty = \"/dev/ttyUSB0\"` instead"),
        (format!("{lcd}wiring.bus = 'tty'"), "the HD44780 has no serial port; use \"m68\" or \"i2c\""),
        (format!("{lcd}wiring.bus = 'i80'"), "has no i80 bus"),
        (till.into(), "with `tty = \"/dev/ttyUSB0\"`"),
        (format!("{till}wiring.baud = 9600"), "tty = \"/dev/ttyUSB0\""),
        (format!("{till}wiring = {{ tty = 'a', baud = 9601 }}"), "must be one of 1200, 2400"),
        (format!("{till}wiring.tty = 'COM3'"), "a path like \"/dev/ttyUSB0\""),
        (format!("{till}wiring.tty = '/dev/console'"), "is a console"),
        (format!("{till}wiring.tty = '/dev/tty1'"), "is a console"),
        (format!("{till}wiring.tty = '/dev/./tty'"), "is a console"),
        (
            format!("{till}wiring.tty = 'a'\ndevice = '/dev/ttyUSB0'"),
            "not the bus; write `device = \"/dev/vfd0\"` here, and `tty =",
        ),
        (format!("{till}wiring.tty = 'a'\n[display.b]\n{till}wiring.tty = './a'"), "is used twice"),
        (format!("{till}wiring.tty = 'a'\nrom = 'cp999'"), "cp437, katakana"),
        (format!("{lcd}wiring = {{ i2c = 1, address = 27 }}"), "write `address = 0x27`"),
        (format!("{lcd}wiring = {{ i2c = 1, address = 0x7E }}"), "write `address = 0x3F`"),
        (format!("{lcd}wiring = {{ i2c = 1, address = 0x50 }}"), "it is at 0x20 to 0x27, or 0x38 to 0x3F"),
        (format!("{lcd}wiring = {{ i2c = 1, address = 0x3F, backpack = 'mcp23008' }}"), "it is at 0x20 to 0x27"),
        (format!("{lcd}wiring.i2c = 0x27"), "must name a bus"),
        (format!("{lcd}wiring.i2c = 10"), "is a bus of the board itself"),
        (
            format!("{lcd}wiring.i2c = 1\n[display.b]\n{lcd}wiring.i2c = '/dev/./i2c-1'"),
            "0x27 on /dev/./i2c-1 is used twice",
        ),
        (
            format!("{lcd}wiring.i2c = 1\n[display.b]\n{lcd}wiring = {{ rs = 3, e = 4, data = [5, 6, 7, 8] }}"),
            "GPIO 3 belongs to the bus of display a",
        ),
    ] {
        let error = read(&format!("[display.a]\n{text}")).unwrap_err().to_string();
        assert!(error.contains(expected), "{text}\n{error}");
    }
    assert!(
        read(&format!("[display.a]\n{lcd}wiring.i2c = 1\n[display.b]\n{lcd}wiring = {{ i2c = 1, address = 0x26 }}"))
            .is_ok()
    );
    assert!(read(&format!("[display.a]\n{lcd}wiring.i2c = 1\n[display.b]\n{lcd}wiring.i2c = 3")).is_ok());
}

#[test]
fn a_backpack_is_warned_of_until_its_levels_are_vouched_for() {
    let hazards = |lines: &str| {
        Vec::from_iter(read(&format!("[display.a]\n{lines}")).unwrap().hazards.iter().map(ToString::to_string))
    };
    assert!(hazards("chip = 'LCD1602'\nwiring.i2c = 1")[0].contains("pulls SDA and SCL up to its 5 V"));
    assert_eq!(hazards("chip = 'LCD1602'\nwiring = { i2c = 1, levels = 'shifted' }"), [""; 0]);
    assert!(
        hazards("chip = 'CU20024-UX3J'\nwiring = { i2c = 1, levels = 'shifted' }")[0].contains("has no parallel bus")
    );
}

#[test]
fn a_rom_file_may_not_name_a_till_display_s_commands() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("rom.txt"), "1F A U+0020").unwrap();
    let config = Document::new("vfdd.toml", "[display.a]\nchip = 'escpos'\nrom = 'rom.txt'\nwiring.tty = 'a'");
    let error = Config::read(&config, folder.path()).unwrap_err().to_string();
    assert!(error.ends_with("rom.txt: the ESCPOS has no character at code 1F; write -- for it"), "{error}");
}
