//! Configs as people write them, right and wrong.

#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod advice;
mod ports;

use std::fs;
use std::path::Path;

use evdev::KeyCode;
use vfd_drivers::Chip;
use vfdd_board::GpioChip;
use vfdd_config::*;
use vfdd_testkit::{SPI, display};
use vfdd_text::toml_reader::{Document, Result};

fn read(text: &str) -> Result<Config> {
    Config::read(&Document::new("vfdd.toml", text), Path::new("/nonexistent"))
}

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
fn letter_case_and_the_marking_on_the_chip_do_not_matter() {
    let plain = display(&format!("chip = 'pt6302'\ncolumns = 8\nrom = '003'\n{SPI}"));
    assert_eq!(
        display("Chip = 'PT6302'\nCOLUMNS = 8\nrom = 'PT6302LQ-003'\nWiring = { Bus = 'SPI', spi = '/dev/spidev0.0' }"),
        plain
    );
    assert_eq!(display(&format!("chip = 'pt6302'\n\n\ncolumns = 8\nrom = 3\n{SPI}")), plain);
    for lines in ["chip = 'PT6302LQ-003'", "chip = 'PT6302-003'\nrom = '003'"] {
        assert_eq!(display(&format!("{lines}\ncolumns = 8\n{SPI}")), plain);
    }
    assert_alike(
        &format!("columns = 8\n{SPI}"),
        &[("chip = 'HT16512'", "chip = 'pt6312'"), ("chip = 'HT16514-001'", "chip = 'pt6314'\nrom = '002'")],
    );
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
fn an_error_gives_the_line_the_key_and_the_fix() {
    let (dots, segments) = ("chip = 'pt6314'\ncolumns = 20\n", "chip = 'pt6313-s'\ncolumns = 8\n");
    let gpio = "[display.a.wiring]\nbus = 'gpio'\ncs = 1\nclk = 2\n";
    let cases = [
        (format!("{dots}brigtness = 2\n{SPI}"), "4: display.a.brigtness: unknown key; did you mean `brightness`?"),
        (format!("{dots}Columns = 2\n{SPI}"), "4: display.a.Columns: is given twice"),
        (format!("columns = 2\n{SPI}"), "1: display.a.chip: is missing; add a line like `chip = \"pt6314\"`"),
        (
            "chip = 'ssd1306'".into(),
            "2: display.a.chip: \"ssd1306\" is not a chip that vfdd drives; use one of: pt6302,",
        ),
        (
            "chip = 'pt6314'\ncolumns = 'twenty'".into(),
            "3: display.a.columns: must be a whole number from 1 to 80, not the string",
        ),
        (
            "chip = 'pt6314'\ncolumns = 41\nrows = 2".into(),
            "3: display.a.columns: the PT6314 cannot drive 41 columns on two rows; use 1 to 40",
        ),
        ("chip = 'pt6302'\ncolumns = 17".into(), "cannot drive 17 columns; use 1 to 16"),
        ("chip = 'pt6315-s'\ncolumns = 9".into(), "cannot drive 9 columns; use 1 to 8"),
        ("chip = '8-md-06inkm'\ncolumns = 5".into(), "the 8-MD-06INKM cannot drive 5 columns; use 6 to 16"),
        ("chip = '8-md-06inkm'\nwiring = { spi = '0.0', EN = 24 }".into(), "EN: unknown key; write `power = 24`"),
        ("chip = 'cu-u'\ncolumns = 24\nrows = 4".into(), "cannot drive 24 columns on four rows; use 1 to 20"),
        ("chip = 'cu-u'\ncolumns = 41".into(), "cannot drive 41 columns; use 1 to 40"),
        ("chip = 'pt6314'\nsize = '20x4'".into(), "3: display.a.size: the PT6314 cannot drive 4 rows; use 1 to 2"),
        ("chip = 'cu-u'\nsize = '24x4'".into(), "cannot drive 24 columns on four rows; use 1 to 20"),
        ("chip = 'cu-u'\nsize = 20".into(), "must be columns and rows like \"20x2\""),
        (format!("{segments}rows = 2"), "4: display.a.rows: the PT6313-S cannot drive 2 rows"),
        (dots.into(), "1: display.a: has no wiring; add a table `[display.a.wiring]`"),
        (format!("{segments}wiring.bus = 'm68'"), "4: display.a.wiring.bus: the PT6313-S has no parallel bus"),
        (
            format!("{dots}wiring = {{ bus = 'spi', spi = '/dev/spidev10.0' }}"),
            "4: display.a.wiring.spi: /dev/spidev10.0 is a Pi 5's boot flash, which vfdd never touches; add `dtparam",
        ),
        (format!("{dots}{gpio}din = 'pin 11'"), "8: display.a.wiring.din: must be a BCM number like 17"),
        (format!("{dots}wiring.spi = 0"), "write `spi = \"/dev/spidev0.0\"`"),
        (format!("{dots}wiring.spi = '10.0'"), "is a Pi 5's boot flash"),
        (format!("{dots}device = '/dev/spidev0.0'\n{SPI}"), "and `spi = '/dev/spidev0.0'` in the wiring"),
        (format!("chip = 'PT6302-003'\ncolumns = 8\nrom = '001'\n{SPI}"), "`chip` says that the ROM is 003; remove"),
        (format!("chip = 'PT6314-016'\ncolumns = 8\n{SPI}"), "no map of the PT6314's ROM 016; add `rom`"),
        (format!("{dots}{gpio}"), "4: display.a.wiring.din: is missing"),
        (
            format!("{dots}{gpio}din = 2"),
            "8: display.a.wiring.din: pin 2 is used twice, also at vfdd.toml:7: display.a.wiring.clk",
        ),
        (format!("{dots}{gpio}din = 3\nspi = 'x'"), "9: display.a.wiring.spi: unknown key; use one of: bus, cs, clk"),
        (format!("{dots}{gpio}din = 3\nspeed_hz = 3000000"), "from 10000 to 2000000, not 3000000"),
        (format!("{dots}wiring = {{ bus = 'i80', rs = 1, wr = 2, data = [3, 4, 5] }}"), "lists 3 pins; give 4"),
        (format!("{segments}keypad = true\n{gpio}din = 3"), "4: display.a.keypad: keys are read through DOUT"),
        (format!("{dots}readback = true\n{gpio}din = 3"), "4: display.a.readback: needs a read path"),
        (format!("{dots}keypad = true\n{SPI}"), "the PT6314 has no key matrix"),
        (format!("{dots}keys.KEY_UP = 'up'\n{SPI}"), "KEY_UP: is an event of an input device; name that"),
        (format!("{dots}input = 'b'\n{SPI}"), "input: only the events that the `keys` table names are read"),
        (format!("{dots}input = ['b', 'b']\nkeys.KEY_UP = 'up'\n{SPI}"), "b is used twice"),
        (format!("{dots}input = 17\nkeys.KEY_UP = 'up'\n{SPI}"), "a path like"),
        (format!("{dots}input = 'b'\nKEY_UP = 'up'\n{SPI}"), "under `[display.a.keys]`"),
        (format!("{dots}input = 'b'\nkeys.up = 'KEY_UP'\n{SPI}"), "write `KEY_UP = \"up\"`"),
        (format!("{dots}input = 'b'\nkeys.KEY_UPP = 'up'\n{SPI}"), "\"KEY_UPP\" is not an event"),
        (format!("{dots}input = 'b'\nkeys.rel_x = 'up'\n{SPI}"), "write `\"REL_X+\" = \"right\"`"),
        (format!("{dots}input = 'b'\nkeys.ABS_X = 'up'\n{SPI}"), "add `relative_axis=1`"),
        (
            format!("{segments}keys.KS1K1.code = 'KEY_NOPE'\n{SPI}"),
            "4: display.a.keys.KS1K1.code: \"KEY_NOPE\" is not a key code",
        ),
        (
            format!("{segments}keys.KS1K1 = 'a'\nkeys.KS2K1 = 'a'\n{SPI}"),
            "5: display.a.keys.KS2K1: KS1K1 and KS2K1 are both called",
        ),
        (format!("{segments}keys.KS1K1 = \"a\\nb\"\n{SPI}"), r#""a\nb" must be one word"#),
        (format!("{dots}rom = '003'\n{SPI}"), "neither a ROM of the PT6314 (001, 002, 007, 008)"),
        (format!("{segments}panel = 'x'\n{SPI}"), "give a file, or one of: aotom-20070"),
        (format!("{dots}brightness = 101\n{SPI}"), "from 0 to 100, not 101"),
        (format!("{dots}lcdproc = '0.0.0.0:13666'\n{SPI}"), "add `lcdproc_remote = true`"),
        (format!("{dots}care.night = '25:00-7:00'\n{SPI}"), "two times like"),
        (format!("{dots}charset = 'shift_jis'\n{SPI}"), "a code page with one byte for each character"),
        (format!("{dots}care.clock_format = '%!'\n{SPI}"), "use a format like"),
        (format!("{dots}{SPI}\n[display.b]\n{dots}{SPI}"), "8: display.b.wiring.spi: /dev/spidev0.0 is used twice"),
        (format!("{dots}{SPI}\n[display.b-2]"), "5: display.b-2: a display's name goes into a D-Bus path"),
    ];
    for (text, expected) in cases {
        let error = read(&format!("[display.a]\n{text}")).unwrap_err().to_string();
        assert!(error.starts_with("vfdd.toml:") && error.contains(expected), "{text}\n{error}");
    }
}

#[test]
fn no_default_clock_is_above_the_1_mhz_of_the_look_alikes() {
    for chip in Chip::all().filter(|chip| chip.spi_hz().is_some()) {
        let config = display(&format!("chip = '{}'\ncolumns = 7\n{SPI}", chip.name));
        assert!(config.wiring.spi().unwrap().speed_hz <= 1_000_000, "{chip}");
    }
}

#[test]
fn a_pin_that_spi_needs_is_refused_and_an_unused_miso_is_not() {
    let problem = |chip: &str, wiring: &str, other: &str| {
        let text = format!("[display.a]\nchip = {chip}\ncolumns = 8\nwiring = {{ bus = 'spi', {wiring} }}\n{other}");
        read(&text).err().map(|error| error.to_string()).unwrap_or_default()
    };
    let (writes, reads, verifies) = ("'pt6302'", "'pt6311'\nkeypad = true", "'pt6314'\nreadback = true");
    let second = "[display.b]\nchip = 'pt6302'\ncolumns = 8\nwiring = { bus = 'gpio', cs = 5, clk = 6, din = 10 }";
    for (chip, wiring, other, expected) in [
        (writes, "spi = '/dev/spidev0.0', reset = 11", "", "4: display.a.wiring.reset: GPIO 11 is SPI0's clock"),
        (writes, "spi = '/dev/spidev0.1', power = { pin = 10 }", "", "GPIO 10 is SPI0's MOSI"),
        (writes, "spi = '/dev/spidev0.0', cs = 11, gpiochip = 'pinctrl-rp1'", "", "GPIO 11 is SPI0's clock"),
        (writes, "spi = '/dev/spidev0.0', cs = 11, gpiochip = 'gpiochip0'", "", "GPIO 11 is SPI0's clock"),
        (writes, "spi = '/dev/spidev1.0', reset = 21", "", "GPIO 21 is SPI1's clock"),
        (writes, "spi = '/dev/spidev0.0'", second, "display.b.wiring.din: GPIO 10 is SPI0's MOSI, which display a"),
        (writes, "spi = '/dev/spidev0.0', cs = 8", "", "drives by itself; remove this line"),
        (writes, "spi = '/dev/spidev0.1', reset = 7", "", "GPIO 7 is the chip select of /dev/spidev0.1"),
        (reads, "spi = '/dev/spidev0.0', reset = 9", "", "GPIO 9 is SPI0's MISO"),
        (verifies, "spi = '/dev/spidev0.0', reset = 9", "", "GPIO 9 is SPI0's MISO"),
    ] {
        let problem = problem(chip, wiring, other);
        assert!(problem.contains(expected), "{wiring}: {problem}");
    }
    for (chip, wiring) in [
        (writes, "spi = '/dev/spidev0.0', reset = 9"),
        ("'pt6311'", "spi = '/dev/spidev0.0', reset = 9"),
        (writes, "spi = '/dev/spidev1.0', reset = 11"),
        (writes, "spi = '/dev/spidev0.0', reset = 11, gpiochip = 'mcp23017'"),
    ] {
        assert_eq!(problem(chip, wiring, ""), "");
    }
}

/// Checks that each pair of lines gives the same display.
fn assert_alike(start: &str, pairs: &[(&str, &str)]) {
    for (written, plain) in pairs {
        assert_eq!(display(&format!("{start}\n{written}")), display(&format!("{start}\n{plain}")), "{written}");
    }
}

#[test]
fn values_load_as_people_write_them() {
    assert_alike(
        &format!("chip = 'pt6315-s'\n{SPI}"),
        &[
            ("columns = '8'\nbrightness = '50%'", "columns = 8\nbrightness = 50"),
            ("columns = 8\nkeypad = 'Yes'\nhealing = 0", "columns = 8\nkeypad = true\nhealing = false"),
            ("columns = 8\ncare.dim_after_s = '5 min'", "columns = 8\ncare.dim_after_s = 300"),
            ("columns = 8\ntext.turn_ms = '2.5s'", "columns = 8\ntext.turn_ms = 2500"),
            ("columns = 8\nlcdproc = 13666", "columns = 8\nlcdproc = '127.0.0.1:13666'"),
        ],
    );
    let on_spi = "bus = 'spi'\nspi = '/dev/spidev0.1'";
    assert_alike(
        "chip = 'pt6314'\ncolumns = 8\n[display.test.wiring]",
        &[
            ("spi = '0.1'", on_spi),
            ("spi = 0.1", on_spi),
            ("spi = 'spidev0.1'", on_spi),
            ("spi = 'SPI0.1'", on_spi),
            ("spi = '0.0'\nspeed_hz = '100 kHz'", "spi = '/dev/spidev0.0'\nspeed_hz = 100000"),
            (
                "cs = 'GPIO17'\nclk = '27'\ndin = 'bcm 22'\ndout = 'GPIO22'\npower.pin = 'gpio04'\ngpiochip = 0",
                "bus = 'gpio'\ncs = 17\nclk = 27\ndin = 22\ndout = 22\npower = 4\ngpiochip = '/dev/gpiochip0'",
            ),
            ("rs = 1\ne = 2\ndata = ['GPIO3', '4', 5, 6]", "bus = 'm68'\nrs = 1\ne = 2\ndata = [3, 4, 5, 6]"),
        ],
    );
}

#[test]
fn spaces_from_a_web_page_load_and_those_in_a_sound_file_are_kept() {
    let pasted = format!("\u{A0}\u{A0}chip\u{A0}=\u{202F}'pt6314'\u{200B}\ncolumns = 8\u{3000}\n{SPI}");
    assert_eq!(display(&pasted), display(&format!("chip = 'pt6314'\ncolumns = 8\n{SPI}")));
    assert_eq!(
        display(&format!("chip = 'pt6314'\ncolumns = 8\ngreeting = 'a\u{A0}b'\n{SPI}")).settings.greeting,
        "a\u{A0}b"
    );
}

#[test]
fn a_slip_gets_the_line_to_write() {
    let hardware = "chip = 'pt6311'\ncolumns = 8\n";
    let start = format!("[display.a]\n{hardware}");
    let wired = format!("{start}[display.a.wiring]\n");
    let cases = [
        (format!("{start}greeting = “Hi”"), "write `greeting = \"Hi\"`"),
        (format!("{start}brightness = 50% # dim"), "write `brightness = \"50%\"`"),
        (format!("{start}keypad = True"), "write `keypad = true`"),
        (format!("{start}rows: 1"), "write `rows = 1`"),
        (format!("{wired}spi = /dev/spidev0.0"), "write `spi = \"/dev/spidev0.0\"`"),
        (format!("{wired}bus = 'gpio'\nSTB = 17"), "6: display.a.wiring.STB: unknown key; write `cs = 17`"),
        (format!("{wired}cs = 1\nsck = 'GPIO2'"), "write `clk = 'GPIO2'`"),
        (format!("{wired}device = '/dev/spidev0.1'"), "unknown key; write `spi = '/dev/spidev0.1'`"),
        (format!("{wired}spi = '0.0'\nstb = 7"), "remove this line, and for GPIO 7 write `spi = \"/dev/spidev0.1\"`"),
        (format!("{wired}spi = 'SPI0'"), "write `spi = \"/dev/spidev0.0\"`"),
        (format!("{wired}spi = '/dev/spi0.0'"), "write `spi = \"/dev/spidev0.0\"`"),
        (format!("{wired}spi = '/dev/spidev0'"), "write `spi = \"/dev/spidev0.0\"`"),
        (
            format!("{wired}spi = '0.0'\npower = 24\nactive_low = true"),
            "write `power = { pin = 24, active = \"low\" }`",
        ),
        (format!("{start}keys.power = 'KS1K2'"), "the place comes first; write `KS1K2 = \"power\"`"),
        (format!("{start}care.clock = true\n{SPI}"), "care.clock: unknown key; use one of: dim_after_s"),
        (format!("{start}text.speed = 30\n{SPI}"), "text.speed: unknown key; use one of: align"),
        (format!("{start}brightness = 1.0\n{SPI}"), "must be a whole number from 0 to 100, not this float"),
        (format!("{wired}spi = '0.0'\nstb = 5"), "write `cs = 5`"),
        (format!("{wired}bus = 'spi'\nclk = 11"), "SPI has this pin of itself; remove this line"),
        ("[display.a]\ncontroller = 'pt6311'".into(), "write `chip = 'pt6311'`"),
        (
            format!("{wired}spi = '0.0'\ngreeting = 'Hi'"),
            "is in the wrong table; write `greeting = 'Hi'` under `[display.a]`",
        ),
        (format!("{start}spi = '0.0'"), "write `spi = '0.0'` under `[display.a.wiring]`"),
        (format!("{start}rst = 25"), "write `reset = 25` under `[display.a.wiring]`"),
        (format!("{start}KS1K1 = 'up'"), "write `KS1K1 = 'up'` under `[display.a.keys]`"),
        (format!("{start}[display.a.keys]\nsleep_after_s = 9"), "under `[display.a.care]`"),
        (format!("{start}[wiring]\nspi = '0.0'"), "has the wrong heading; write `[display.a.wiring]`"),
        (format!("{start}[display.wiring]\nspi = '0.0'"), "has the wrong heading; write `[display.a.wiring]`"),
        (format!("{start}[display.b.wiring]\nspi = '0.0'"), "if this is for display a, write `[display.a.wiring]`"),
        (format!("[front]\n{hardware}"), "write `[display.front]`"),
        (format!("[display]\n{hardware}"), "write `chip = 'pt6311'` under `[display.front]`"),
        (format!("#{start}"), "2: chip: the heading on line 1 is still a comment; write `[display.a]` there"),
        (format!("{start}# [display.a.wiring]\nspi = '0.0'"), "line 4 is still a comment; write `[display.a.wiring]`"),
        (format!("{start}# [display.a.wiring]\n# spi = '0.0'"), "has no wiring; the heading on line 4 is still"),
        ("#[display.a]\n[display.a.wiring]\nspi = '0.0'".into(), "has no chip; the heading on line 1 is still"),
        (format!("{start}#[display.b]\n{hardware}"), "line 4 is still a comment; write `[display.b]`"),
    ];
    for (text, expected) in cases {
        let error = read(&text).unwrap_err().to_string();
        assert!(error.contains(expected), "{text}\n{error}");
    }
}

#[test]
fn a_file_that_the_service_cannot_see_says_where_to_put_it() {
    let read = |line: &str| read(&format!("[display.a]\nchip = 'pt6302'\ncolumns = 2\n{line}\n{SPI}"));
    for (line, expected) in [
        (
            "panel = '/home/pi/panel.toml'",
            "under /home; run `sudo install -m 644 /home/pi/panel.toml /etc/vfdd/panel.toml`",
        ),
        ("panel = '~/panel.toml'", "644 ~/panel.toml /etc/vfdd/panel.toml`, and write `panel = \"panel.toml\"`"),
        ("rom = '/root/no-such/rom.txt'", "and write `rom = \"rom.txt\"`"),
    ] {
        let error = read(line).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
    let folder = tempfile::tempdir_in("/tmp").unwrap();
    let panel = folder.path().join("panel.toml");
    fs::write(&panel, "cells = [1, 2]").unwrap();
    let problems = read(&format!("panel = '{}'", panel.display())).unwrap().files_out_of_reach();
    assert!(problems[0].to_string().contains("4: display.a.panel: the service cannot read files under /tmp; run"));

    let own = Document::new("own.toml", format!("[display.a]\nchip = 'pt6302'\npanel = 'panel.toml'\n{SPI}"));
    assert_eq!(Config::read(&own, folder.path()).unwrap().files_out_of_reach(), []);
}

#[test]
fn a_place_on_the_header_in_place_of_a_bcm_number_gives_a_warning() {
    let config = read("[display.a]\nchip = 'pt6302'\ncolumns = 8\nwiring = { spi = '0.0', reset = 37 }").unwrap();
    assert!(config.pin_warnings()[0].to_string().contains("reset: GPIO 37 is inside the Pi and not on its header"));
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

#[test]
fn what_two_displays_cannot_share_is_known_under_any_spelling() {
    let folder = tempfile::tempdir().unwrap();
    for (link, target) in [("spi", "/dev/spidev0.0"), ("gpio", "/dev/gpiochip7"), ("knob", "event3"), ("here", ".")] {
        std::os::unix::fs::symlink(target, folder.path().join(link)).unwrap();
    }
    let is_refused = |first: &str, second: &str| {
        let table = |name: &str, bus: u8, lines: &str| {
            let wiring = if lines.contains("wiring") { String::new() } else { format!("wiring.spi = '0.{bus}'") };
            format!("[display.{name}]\nchip = 'pt6302'\ncolumns = 8\n{wiring}\n{lines}\n")
        };
        let text = (table("a", 0, first) + &table("b", 1, second)).replace('@', folder.path().to_str().unwrap());
        let error = Config::read(&Document::new("vfdd.toml", text), folder.path()).err();
        error.inspect(|error| assert!(error.to_string().contains("is used twice"), "{error}")).is_some()
    };
    let reset_on = |bus: u8, chip: &str| format!("wiring = {{ spi = '0.{bus}', reset = 5, gpiochip = '{chip}' }}");
    let input = |path: &str| format!("input = '{path}'\nkeys.KEY_UP = 'up'");
    for (first, second) in [
        ("wiring.spi = '0.0'", "wiring.spi = '@/spi'"),
        ("wiring = { spi = '0.0', cs = 5 }", "wiring.spi = '/dev/../dev/spidev0.0'"),
        ("wiring.spi = '@/node'", "wiring.spi = '@/here/node'"),
        (&reset_on(0, "gpiochip7"), &reset_on(1, "@/gpio")),
        (&reset_on(0, "pinctrl-rp1"), &reset_on(1, "/dev/./gpiochip0")),
        (&reset_on(0, "expander"), &reset_on(1, "expander")),
        ("device = 'vfd'", "device = 'here/vfd'"),
        (&input("event3"), &input("knob")),
        (&input("event3"), "device = 'here/event3'"),
        ("lcdproc = 13666", "lcdproc = '0.0.0.0:13666'\nlcdproc_remote = true"),
        ("lcdproc = '[::]:13666'\nlcdproc_remote = true", "lcdproc = 13666"),
    ] {
        assert!(is_refused(first, second), "{first} | {second}");
    }
    for (first, second) in [
        ("wiring = { spi = '0.0', cs = 5 }", "wiring = { spi = '@/spi', cs = 6 }"),
        (&reset_on(0, "gpiochip7"), &reset_on(1, "gpiochip0")),
        ("device = 'event3'", "device = 'knob'"),
        (&input("event3"), &input("event4")),
        ("lcdproc = 13666", "lcdproc = '0.0.0.0:13667'\nlcdproc_remote = true"),
        ("lcdproc = '[::1]:13666'", "lcdproc = '0.0.0.0:13666'\nlcdproc_remote = true"),
    ] {
        assert!(!is_refused(first, second), "{first} | {second}");
    }
    let device = |path: &str| read(&format!("[display.a]\nchip = 'pt6302'\ncolumns = 8\ndevice = '{path}'\n{SPI}"));
    assert!(device("/dev/../dev//spidev0.0").unwrap_err().to_string().contains("not the bus"));
    assert!(device("/dev/../dev/vfd0").unwrap().displays[0].has_device_in_dev());
}

/// The hazards of a display with these lines, on SPI unless they have a wiring.
fn hazards(lines: &str) -> String {
    let wiring = if lines.contains("wiring") { "" } else { SPI };
    let config = read(&format!("[display.a]\ncolumns = 6\n{lines}\n{wiring}")).unwrap();
    config.hazards.iter().map(ToString::to_string).collect()
}

const PARALLEL: &str = "wiring = { rs = 1, e = 2, rw = 3, data = [4, 5, 6, 7] }";

#[test]
fn a_chip_on_5_volts_that_answers_gives_a_warning_until_the_owner_has_seen_to_it() {
    for (lines, expected) in [
        ("chip = 'pt6314'\nreadback = true", "4: display.a.readback: the PT6314 runs on 5 V, and its answers would"),
        (&format!("chip = 'cu-u'\nreadback = true\n{PARALLEL}"), "a level shifter that works both ways"),
        ("chip = 'HT16512'\nkeypad = true", "4: display.a.keypad: the PT6312 runs on 5 V"),
        ("chip = 'pt6312'\nkeys.KS1K1 = 'up'", "a level shifter before MISO, such as a 74LVC125"),
        ("chip = 'tm1638'\nkeypad = true", "put its VCC on 3.3 V, and add `levels = \"3.3V\"`"),
        ("chip = 'PT6964'\nkeypad = true", "level shifter"),
    ] {
        assert!(hazards(lines).contains(expected), "{lines}: {}", hazards(lines));
    }
    for lines in [
        &format!("chip = 'pt6314'\n{PARALLEL}"),
        "chip = 'pt6312'\ninput = 'knob'\nkeys.KEY_UP = 'up'",
        "chip = 'pt6315-s'\nkeypad = true",
        "chip = 'FD628'\nkeypad = true",
        "chip = 'pt6314'\nreadback = true\nwiring = { spi = '0.0', levels = 'shifted' }",
        "chip = 'tm1638'\nkeypad = true\nwiring = { spi = '0.0', levels = '3.3v' }",
    ] {
        assert_eq!(hazards(lines), "", "{lines}");
    }
}

#[test]
fn a_module_that_lacks_the_bus_gives_a_warning() {
    let on_gpio = "wiring = { cs = 1, clk = 2, din = 3 }";
    for (module, wiring, expected) in [
        ("CU20045-UW7J", SPI, "3: display.a.chip: the CU20045-UW7J has no serial bus; wire it in parallel"),
        ("CU40025-UW6A", on_gpio, "has no serial bus"),
        ("CU16024-UX3J", PARALLEL, "has no parallel bus; wire it to SPI"),
        ("CU20024-UX3J", PARALLEL, "has no parallel bus"),
    ] {
        assert!(hazards(&format!("chip = '{module}'\n{wiring}")).contains(expected), "{module}");
    }
    for (module, wiring) in [("CU20045-UW7J", PARALLEL), ("CU20045-UW5J", SPI), ("CU16024-UX3J", on_gpio)] {
        assert_eq!(hazards(&format!("chip = '{module}'\n{wiring}")), "", "{module}");
    }
}

#[test]
fn a_module_with_boost_is_sent_its_rated_brightness_unless_more_is_asked_for() {
    // A CU-U's four levels end at 100 %, or with boost at 200 %.
    let level = |lines: &str| {
        let mut rig = vfdd_testkit::Rig::on_spi(lines);
        rig.model.set_backlight(true);
        rig.image().level
    };
    assert_eq!(
        ["CU16025-UX6J", "cu20024-ux3j", "CU16025-UW6J"].map(|name| level(&format!("chip = '{name}'"))),
        [2, 2, 4]
    );
    assert_eq!(level("chip = 'CU16025-UX6J'\nbrightness = 0"), 2);
    assert_eq!(level("chip = 'CU16025-UX6J'\nbrightness = 100"), 4);
    assert!(hazards("chip = 'CU16025-UX6J'\nbrightness = 51").ends_with("write `brightness = 50`"));
    assert_eq!(hazards("chip = 'CU16025-UX6J'\nbrightness = 50"), "");
}
