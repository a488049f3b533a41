//! Every chip on every bus that it has.

use rustix::process::Signal;
use vfd_drivers::Chip;
use vfdd_core::picture::from_wire;
use vfdd_testkit::{SPI, display};

use super::{GPIO, REAL, pressed, reply, start};
use crate::support::*;

/// The display, and a text that needs all eight glyph slots where it fits them.
type DotCase = (&'static str, &'static str);

pub const PRINCETON_DOTS: [DotCase; 2] = [
    ("chip = 'pt6302'\ncolumns = 16", "ăćčďěğłń Hello!"),
    ("chip = 'pt6314'\ncolumns = 40\nrows = 2", "Hello|ăćčďěğłń"),
];

const MODULES: [DotCase; 4] = [
    ("chip = '8-md-06inkm'", "ăćčďěğłń"),
    ("chip = '16-sd-13gink'", "ăćčďěğłń Привет!"),
    ("chip = 'cu-u'\ncolumns = 20\nrows = 4", "Hello|ăćčďěğłń|third|fourth"),
    ("chip = 'cu20045-uw4j'", "first|second|third|fourth"),
];

/// The display, an answer in which two keys are down, and their names.
type SegmentCase = (&'static str, &'static [u8], [&'static str; 2]);

pub const PRINCETON_SEGMENTS: [SegmentCase; 5] = [
    ("chip = 'pt6313-s'\ncolumns = 8", &[0x01, 0x80], ["KS1K1", "KS8K2"]),
    ("chip = 'pt6315-s'\ncolumns = 8", &[0x01, 0xFF, 0x80], ["KS1K1", "KS8K2"]),
    ("chip = 'pt6311'\ncolumns = 8", &[0x01, 0, 0, 0, 0, 0x80], ["KS1K1", "KS12K4"]),
    ("chip = 'pt6312'\ncolumns = 8", &[0x01, 0, 0x80], ["KS1K1", "KS6K4"]),
    ("chip = 'pt6315'\ncolumns = 8", &[0x01, 0, 0, 0x80], ["KS1K1", "KS16K2"]),
];

const LED_BOARDS: [SegmentCase; 3] = [
    ("chip = 'tm1638'\npanel = 'led-and-key'", &[0x01, 0, 0, 0x10], ["S1", "S8"]),
    ("chip = 'tm1638'\npanel = 'qyf-tm1638'", &[0x04, 0, 0, 0x20], ["S1", "S16"]),
    ("chip = 'tm1628'\ncolumns = 7", &[0x01, 0, 0, 0, 0x10], ["KS1K1", "KS10K2"]),
];

fn chip_of(glass: &str) -> Chip {
    display(&format!("{glass}\n{SPI}")).chip
}

pub fn assert_dots_show(cases: &[DotCase]) {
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
    for (glass, text) in cases {
        let has_parallel = chip_of(glass).interface.has_parallel;
        for wiring in serial.iter().chain(parallel.iter().filter(|_| has_parallel)) {
            let (world, mut probe) = start(&format!("{glass}\nwiring = {{ {wiring} }}"));
            world.client.write(FRONT, &text.replace('|', "\n"));
            probe.expect(text);
            // What `vfdctl watch` draws of a real display is what its wires said.
            world.client.call(FRONT, "Display.Sync", &()).unwrap();
            let drawn = from_wire(world.client.get(FRONT, "Display.Glass"));
            until(|| probe.picture(), drawn);
        }
    }
}

pub fn assert_segments_work(cases: &[SegmentCase]) {
    let joined = "wiring = { bus = 'gpio', cs = 8, clk = 11, din = 9, dout = 9 }";
    for (glass, answer, keys) in cases {
        for wiring in [SPI, GPIO, joined] {
            let (world, mut probe) = start(&format!("{glass}\nkeypad = true\n{wiring}"));
            reply(answer);
            until(|| pressed(&world), *keys);
            world.client.write(FRONT, "HELP 1.2");
            probe.expect("HELP 1.2");
        }
    }
}

#[test]
#[ignore = "needs a real kernel; run tests/run-slow kernel"]
fn the_dot_chips_show_text_on_every_bus() {
    assert_dots_show(&PRINCETON_DOTS);
    assert_dots_show(&MODULES);
}

#[test]
#[ignore = "needs a real kernel; run tests/run-slow kernel"]
fn the_segment_chips_show_text_and_read_keys_on_every_bus() {
    assert_segments_work(&PRINCETON_SEGMENTS);
    assert_segments_work(&LED_BOARDS);
}

#[test]
#[ignore = "needs a real kernel; run tests/run-slow kernel"]
fn the_trace_of_a_real_bus_gives_back_the_text_and_the_keys() {
    let (glass, answer, _) = LED_BOARDS[0];
    for wiring in [SPI, GPIO] {
        reply(answer);
        let config = format!("[display.front]\n{glass}\nkeypad = true\ngreeting = 'HELP'\n{wiring}");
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

#[test]
fn no_chip_is_left_out() {
    let dots = PRINCETON_DOTS.into_iter().chain(MODULES).map(|(glass, _)| glass);
    let segments = PRINCETON_SEGMENTS.into_iter().chain(LED_BOARDS).map(|(glass, ..)| glass);
    let tried: Vec<Chip> = dots.chain(segments).map(chip_of).collect();
    assert_eq!(Chip::all().find(|chip| !tried.contains(chip)), None);
}
