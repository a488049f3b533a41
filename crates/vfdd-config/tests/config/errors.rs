//! Configs that are refused, and what each error says.

use std::fs;

use vfdd_config::*;
use vfdd_testkit::SPI;
use vfdd_text::toml_reader::Document;

use super::read;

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
