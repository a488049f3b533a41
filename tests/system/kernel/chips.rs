//! Every chip on every bus that it has.

use rustix::process::Signal;
use vfd_drivers::Chip;
use vfd_drivers::description::Transport;
use vfdd_core::picture::from_wire;
use vfdd_testkit::SPI;

use super::{GPIO, REAL, pressed, reply, start};
use crate::support::*;

const LED_AND_KEY: &str = "chip = 'tm1638'\npanel = 'led-and-key'";

/// The chip on as wide a display as it can drive with all its rows, as lines of a display's table.
fn widest(chip: Chip) -> String {
    let rows = *chip.rows().end();
    format!("chip = '{}'\nrows = {rows}\ncolumns = {}", chip.name, chip.columns(rows).end())
}

pub fn assert_dots_show(chip: Chip) {
    let serial = [
        "bus = 'spi', spi = '/dev/spidev0.0', reset = 25, power = { pin = 24, off_ms = 5 }",
        "bus = 'spi', spi = '/dev/spidev0.1', cs = 5",
        "bus = 'gpio', cs = 8, clk = 11, din = 10, gpiochip = '/dev/gpiochip0'",
    ];
    let parallel = [
        "bus = 'm68', rs = 1, e = 2, data = [14, 15, 16, 17]",
        "bus = 'm68', rs = 1, e = 2, rw = 3, cs = 4, data = [20, 21, 22, 23, 14, 15, 16, 17]",
        "bus = 'i80', rs = 1, wr = 2, rd = 3, data = [17, 16, 15, 14]",
        "bus = 'i80', rs = 1, wr = 2, data = [20, 21, 22, 23, 14, 15, 16, 17], gpiochip = 'pinctrl-bcm2711'",
    ];
    // The first row needs all eight glyph slots.
    let text = ["ăćčďěğłń", "second", "third", "fourth"][..*chip.rows().end()].join("|");
    let transports = chip.interface.transports;
    let serial = serial.iter().filter(|_| transports.has(Transport::Serial));
    let suits = |wiring: &&&str| transports.parallel.is_some_and(|parallel| parallel.has_i80 || wiring.contains("m68"));
    let i2c = ["i2c = 1", "i2c = 1, backpack = 'mcp23008'"].iter().filter(|_| transports.has(Transport::I2c));
    for wiring in serial.chain(parallel.iter().filter(suits)).chain(i2c) {
        let (world, mut probe) = start(&format!("{}\nwiring = {{ {wiring} }}", widest(chip)));
        world.client.write(FRONT, &text.replace('|', "\n"));
        probe.expect(&text);
        // What `vfdctl watch` draws of a real display is what its wires said.
        world.client.call(FRONT, "Display.Sync", &()).unwrap();
        let drawn = from_wire(world.client.get(FRONT, "Display.Glass"));
        until(|| probe.picture(), drawn);
    }
}

/// Shows text while the chip answers with `answer`, in which `keys` are down.
fn assert_text_and_keys(table: &str, answer: &[u8], keys: [&str; 2]) {
    let joined = "wiring = { bus = 'gpio', cs = 8, clk = 11, din = 9, dout = 9 }";
    for wiring in [SPI, GPIO, joined] {
        let (world, mut probe) = start(&format!("{table}\nkeypad = true\n{wiring}"));
        reply(answer);
        until(|| pressed(&world), keys);
        world.client.write(FRONT, "HELP 1.2");
        probe.expect("HELP 1.2");
    }
}

/// With the first and the last key down, where the chip's model has them.
pub fn assert_segments_work(chip: Chip) {
    let datasheet = vfd_sim::segment_datasheet(chip.name).unwrap();
    let (source, input) = datasheet.matrix;
    let answer = (datasheet.key_bit(1, 1) | datasheet.key_bit(source, input)).to_le_bytes();
    assert_text_and_keys(&widest(chip), &answer[..datasheet.key_bytes], ["KS1K1", &format!("KS{source}K{input}")]);
}

#[test]
#[ignore = "needs a real kernel; run tests/run-slow kernel"]
fn the_dot_chips_show_text_on_every_bus() {
    Chip::all().filter(|chip| chip.dots().is_some()).for_each(assert_dots_show);
}

#[test]
#[ignore = "needs a real kernel; run tests/run-slow kernel"]
fn the_segment_chips_show_text_and_read_keys_on_every_bus() {
    Chip::all().filter(|chip| chip.dots().is_none()).for_each(assert_segments_work);
    assert_text_and_keys(LED_AND_KEY, &[0x01, 0, 0, 0x10], ["S1", "S8"]);
    assert_text_and_keys("chip = 'tm1638'\npanel = 'qyf-tm1638'", &[0x04, 0, 0, 0x20], ["S1", "S16"]);
}

#[test]
#[ignore = "needs a real kernel; run tests/run-slow kernel"]
fn the_trace_of_a_real_bus_gives_back_the_text_and_the_keys() {
    for wiring in [SPI, GPIO] {
        reply(&[0x01, 0, 0, 0x10]);
        let config = format!("[display.front]\n{LED_AND_KEY}\nkeypad = true\ngreeting = 'HELP'\n{wiring}");
        let mut world = World::start(Site::new(), &config, &format!("{REAL} --trace bus.vcd"));
        until(|| pressed(&world), ["S1", "S8"]);
        world.daemon.signal(Signal::TERM);
        assert_eq!(world.daemon.finish(), Some(0));
        let told = world.sh("vfdctl decode bus.vcd --chip tm1638 --panel led-and-key");
        assert!(
            told.contains("│HELP│") && told.contains("keys      S1, S8") && told.ends_with("No violations."),
            "{told}"
        );
    }
}
