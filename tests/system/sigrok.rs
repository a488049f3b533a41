//! Our traces as Debian's `sigrok-cli` reads them, and its files as we read them. It shares nothing with us.

use rustix::process::Signal;
use vfd_drivers::Chip;
use vfd_drivers::bus::BitOrder;

use crate::decode::{TRACED, texts};
use crate::support::*;

/// Frames that, by the datasheets, show HELP and light the display. A chip that is not here still has to be read alike
/// by sigrok and by us, and to show HELP on its model.
const MEANT: [(&str, &[&str]); 13] = [
    ("pt6302", &["10 48 45 4C 50 20 20 20 20 20", "30 00 00 00 00 00 00 00 00 00", "61", "57", "70"]),
    ("pt6314", &["F8 80", "FA 48", "FA 45", "FA 4C", "FA 50", "FA 20", "FA 20", "F8 0C"]),
    ("cu-u", &["F8 38", "FA 00", "F8 06", "F8 80", "FA 48", "FA 45", "FA 4C", "FA 50"]),
    ("cu20045-uw4j", &["FA 50", "FA 20", "FA 20", "F8 A0"]),
    ("pt6313-s", &["40", "C0 76 00 79 00 38 00 73 00 00 00 00 00", "02", "8F"]),
    ("pt6315-s", &["40", "C0 06 07 00 09 07 00 08 03 00 03 07 00", "D2 00 00 00 00 00 00", "04", "8F"]),
    (
        "pt6311",
        &["41 FF", "40", "C0 76 00 00 79 00 00 38 00 00 73 00 00 00 00 00 00 00 00 00 00 00 00 00 00", "00", "8F"],
    ),
    ("pt6312", &["41 FF", "40", "C0 76 00 79 00 38 00 73 00 00 00 00 00", "02", "8F"]),
    ("pt6315", &["41 FF", "40", "C0 76 00 00 79 00 00 38 00 00 73 00 00 00 00 00 00 00 00", "02", "8F"]),
    ("tm1638", &["40", "C0 76 00 79 00 38 00 73 00 00 00 00 00 00 00 00 00", "8F"]),
    ("tm1628", &["40", "C0 76 00 79 00 38 00 73 00 00 00 00 00", "02", "8F"]),
    ("8-md-06inkm", &["EC", "E0 05", "E4 F0", "20 48 45 4C 50 20 20", "E8"]),
    ("16-sd-13gink", &["EC", "E0 05", "E4 F0", "20 48 45 4C 50 20 20", "60 00 00 00 00 00 00", "E8"]),
];

/// Leaves in `bus.vcd` the trace of a daemon that has shown HELP.
fn trace(chip: &str, wiring: &str) -> World {
    let hardware = format!("chip = '{chip}'\ncolumns = 6\ngreeting = 'HELP'\nhealing = false");
    let mut world = World::start(Site::new(), &format!("[display.front]\n{hardware}\nwiring = {{ {wiring} }}"), TRACED);
    world.expect(FRONT, "HELP");
    world.daemon.signal(Signal::TERM);
    assert_eq!(world.daemon.finish(), Some(0));
    world
}

#[test]
#[ignore = "needs sigrok-cli; run tests/run-slow sigrok"]
fn sigrok_decodes_every_chip_s_trace_to_the_bytes_that_we_meant() {
    for (chip, timing) in Chip::all().filter_map(|chip| Some((chip.name, chip.interface.transports.serial?))) {
        let order = if timing.order == BitOrder::MsbFirst { "msb-first" } else { "lsb-first" };
        for wiring in ["spi = '0.0'", "spi = '0.0', cs = 5", "cs = 8, clk = 11, din = 10"] {
            let world = trace(chip, wiring);
            let decoder = format!("spi:cs=cs:clk=clk:mosi=din:cpol=1:cpha=1:bitorder={order}");
            let printed =
                world.sh(&format!("sigrok-cli -I vcd:compress=1000 -i bus.vcd -P {decoder} -A spi=mosi-transfer"));
            let theirs: Vec<&str> = printed.lines().map(|line| line.trim_start_matches("spi-1: ")).collect();
            if let Some((_, meant)) = MEANT.into_iter().find(|(name, _)| *name == chip) {
                assert!(theirs.windows(meant.len()).any(|frames| frames == meant), "{chip} on {wiring}: {theirs:?}");
            }

            let told = world.sh(&format!("vfdctl decode bus.vcd --chip {chip}"));
            let ours: Vec<&str> = told.lines().filter_map(|line| line.strip_suffix(']')?.rsplit('[').next()).collect();
            assert_eq!(ours, theirs, "{chip} on {wiring}");
            assert!(
                texts(&world.site, &format!("bus.vcd --chip {chip}")).contains(&"HELP".into()),
                "{chip} on {wiring}"
            );
        }
    }
}

#[test]
#[ignore = "needs sigrok-cli; run tests/run-slow sigrok"]
fn each_file_that_sigrok_writes_gives_back_the_text() {
    for (chip, wiring) in [("pt6302", "spi = '0.0'"), ("pt6314", "rs = 1, e = 2, data = [4, 5, 6, 7]")] {
        let world = trace(chip, wiring);
        world.sh("sigrok-cli -I vcd:compress=200 -i bus.vcd -o bus.sr");
        for format in
            ["srzip", "vcd", "csv", "csv:time=true", "csv:time=true:dedup=true:label=channel", "csv:label=off"]
        {
            world.sh(&format!("rm -f copy; sigrok-cli -i bus.sr -O {format} -o copy"));
            assert!(texts(&world.site, &format!("copy --chip {chip}")).contains(&"HELP".into()), "{chip} as {format}");
            assert!(
                world.sh(&format!("vfdctl decode copy --chip {chip}")).ends_with("No violations."),
                "{chip} as {format}"
            );
        }
    }
}

#[test]
#[ignore = "needs sigrok-cli; run tests/run-slow sigrok"]
fn sigrok_decodes_the_traces_of_a_serial_port_and_of_i2c() {
    let decoded = |chip: &str, wiring: &str, decoder: &str, rows: &str| {
        let printed =
            trace(chip, wiring).sh(&format!("sigrok-cli -I vcd:downsample=10 -i bus.vcd -P {decoder} -A {rows}"));
        Vec::from_iter(printed.lines().map(|line| line.rsplit(": ").next().unwrap())).join(" ")
    };
    let uart = decoded(
        "ba63",
        "tty = 'ttyUSB0'",
        "uart:tx=tx:baudrate=9600:parity=odd",
        "uart=tx-data:tx-warnings:tx-parity-err",
    );
    assert!(uart.contains("1B 52 00 1B 52 30 1B 5B 31 3B 31 48 48 45 4C 50 20") && !uart.contains("error"), "{uart}");
    let i2c = decoded("hd44780", "i2c = 1", "i2c:scl=scl:sda=sda", "i2c=address-write:data-write:nack");
    assert!(
        i2c.contains("27 30 34 30") && i2c.contains("41 45 41 85 81 45 41 55 51") && !i2c.contains("NACK"),
        "{i2c}"
    );
}
