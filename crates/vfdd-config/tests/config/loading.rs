//! What a right config gives: the shipped ones, names, files and defaults.

use std::fs;
use std::path::Path;

use evdev::KeyCode;
use vfdd_board::GpioChip;
use vfdd_config::*;
use vfdd_testkit::{SPI, display};

use super::{assert_alike, read};

#[test]
fn every_shipped_config_loads_and_the_installed_one_drives_nothing() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../config");
    for file in fs::read_dir(&folder).unwrap().map(|file| file.unwrap().path()) {
        if file.ends_with("cava.conf") {
            continue;
        }
        let displays = Config::load(&file).unwrap().displays;
        assert!(displays.iter().all(|display| display.device == Some("/dev/vfd0".into())), "{file:?}");
        let chips: Vec<&str> = displays.iter().map(|display| display.chip.name).collect();
        let name = file.file_stem().unwrap().to_str().unwrap().trim_end_matches("-parallel");
        assert_eq!(chips, Vec::from_iter((name != "vfdd").then_some(name)));
    }
    let template = fs::read_to_string(folder.join("vfdd.toml")).unwrap();
    let edited: Vec<&str> =
        template.lines().filter(|line| !line.starts_with("# ")).map(|line| line.trim_start_matches('#')).collect();
    assert_eq!(read(&edited.join("\n")).unwrap().displays[0].device, Some("/dev/vfd0".into()));
}

#[test]
fn the_gpio_chip_is_a_label_or_a_path() {
    let chip = |line: &str| {
        display(&format!("chip = 'pt6302'\ncolumns = 8\n[display.test.wiring]\nbus = 'spi'\nspi = 's'\n{line}"))
            .wiring
            .gpiochip
    };
    assert_eq!(chip(""), GpioChip::PiHeader);
    assert_eq!(chip("gpiochip = 'pinctrl-rp1'"), GpioChip::Label("pinctrl-rp1".into()));
    assert_eq!(chip("gpiochip = '/dev/gpiochip4'"), GpioChip::Path("/dev/gpiochip4".into()));
}

#[test]
fn keys_take_their_names_from_the_config_then_the_panel_then_their_place() {
    let keys = "keys = { ks1k3 = 'start', KS1K4 = { code = 'key_ejectcd' } }";
    let config = display(&format!("chip = 'pt6311'\npanel = 'kenwood-dvf3060'\n{keys}\n{SPI}"));
    let keys: Vec<_> = config.keys[1..5].iter().map(|key| (key.name.as_str(), key.code)).collect();
    assert_eq!(keys, [("KS1K2", None), ("start", None), ("eject", Some(KeyCode::KEY_EJECTCD)), ("next", None)]);
    assert_eq!(display(&format!("chip = 'pt6314'\ncolumns = 8\nkeypad = false\nkeys.KS1K1 = 'a'\n{SPI}")).keys, []);
}

#[test]
fn panel_and_rom_files_are_found_beside_the_config_in_any_encoding() {
    let folder = tempfile::tempdir().unwrap();
    let utf16: Vec<u8> = "\u{FEFF}cells = [2, 1]\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    fs::write(folder.path().join("panel.toml"), utf16).unwrap();
    fs::write(folder.path().join("rom.txt"), b"10 U+0020 \xE9\r\n").unwrap();
    let path = folder.path().join("vfdd.toml");
    fs::write(&path, format!("[display.a]\nchip = 'pt6302'\npanel = 'panel.toml'\nrom = 'rom.txt'\n{SPI}")).unwrap();
    let config = Config::load(&path).unwrap().displays.remove(0);
    assert_eq!((config.panel.columns(), config.rom.code('é')), (2, Some(0x11)));
}

#[test]
fn a_chip_with_one_data_pin_is_read_on_din_and_its_board_names_its_keys() {
    let board = "chip = 'tm1638'\npanel = 'led-and-key'\nkeypad = true";
    let config = display(&format!("{board}\nwiring = {{ cs = 17, clk = 27, din = 22 }}"));
    assert_eq!(config, display(&format!("{board}\nwiring = {{ cs = 17, clk = 27, din = 22, dout = 22 }}")));
    let place = |name| config.keys.iter().find(|key| key.name == name).unwrap().source.to_string();
    assert_eq!(["S1", "S2", "S4", "S5", "S8"].map(place), ["KS1K3", "KS3K3", "KS7K3", "KS2K3", "KS8K3"]);
}

#[test]
fn a_module_s_name_gives_its_size_and_its_rom() {
    assert_alike(
        SPI,
        &[
            ("chip = '8-MD-06INKM'", "chip = '8-md-06inkm'\ncolumns = 8\nrom = 2"),
            ("chip = 'CU20045-UW5J'", "chip = 'cu-u'\ncolumns = 20\nrows = 4\nrom = 'Katakana'"),
            ("chip = 'CU20045-UW5J'\nsize = '16 X 2'", "chip = 'cu-u'\ncolumns = 16\nrows = 2"),
            ("chip = 'CU16025-UW6J'\ncolumns = 16", "chip = 'cu-u'\ncolumns = 16\nrows = 2"),
            ("chip = '016SD013GINK'", "chip = '16-sd-13gink'\ncolumns = 16\nrom = '07'"),
            ("chip = '000FV959IN'", "chip = '8-md-06inkm'\ncolumns = 6\nrom = 'ASCII'"),
            ("chip = '000FV959IN'\nrom = '02'", "chip = '8-md-06inkm'\ncolumns = 6"),
        ],
    );
}

#[test]
fn the_page_on_which_display_gives_configs_that_load() {
    let mut configs = 0;
    for row in include_str!("../../../../docs/which-display.md").lines() {
        let lines: Vec<&str> = row.split('`').skip(1).step_by(2).filter(|text| text.contains(" = ")).collect();
        if let Some(name) = lines.first().and_then(|line| line.split('"').nth(1)) {
            let wiring = vfdd_config::usual_wiring(name.parse::<vfdd_core::marking::Marking>().unwrap().chip);
            display(&format!("{}\nwiring = {{ {wiring} }}", lines.join("\n")));
            configs += 1;
        }
    }
    assert_eq!(configs, 14);
}

#[test]
fn events_of_input_devices_follow_the_matrix_and_do_not_turn_it_on() {
    let keys = |lines: &str| {
        let config = display(&format!("chip = 'pt6315-s'\ncolumns = 8\ninput = '/dev/input/event0'\n{lines}\n{SPI}"));
        let last = config.keys.last().unwrap();
        (config.scans_keys(), format!("{} {}", last.source, last.name))
    };
    assert_eq!(keys("keys.key_up = 'up'"), (false, "KEY_UP up".into()));
    assert_eq!(keys("keys = { 'REL_X+' = 'up', KS1K1 = 'up' }"), (true, "REL_X+ up".into()));
    assert_eq!(keys("keypad = false\nkeys = { KS1K1 = 'up', BTN_0.code = 'KEY_A' }"), (false, "BTN_0 BTN_0".into()));
}
