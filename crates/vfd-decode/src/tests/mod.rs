//! Captures that the tests make themselves: traces of our own drivers, and the waveforms of sloppier ones.

mod chips;
mod waveform;

use std::io::Cursor;

use serde_json::Value;
use vfdd_board::BusWiring;
use vfdd_core::picture::TerminalStyle;
use vfdd_testkit::{Rig, SPI, display, every_wiring, join};
use waveform::{CAREFUL, Habits, Waveform};

use super::*;

/// What is printed, and the summary.
fn run(file: &[u8], table: &str, style: Style) -> (String, String) {
    let config = display(&format!("{table}\n{}", if table.contains("wiring") { "" } else { SPI }));
    let reader = DisplayReader::new(config.chip, (*config.panel).clone(), (*config.rom).clone());
    let capture = Capture::open(Cursor::new(file)).unwrap();
    let mut out = Vec::new();
    let summary = match &config.wiring.bus {
        BusWiring::Tty(tty) => transcribe_till(ByteSource::Wires(capture), tty.settings, &reader, style, &mut out),
        BusWiring::I2c(i2c) => transcribe_backpack(ByteSource::Wires(capture), i2c.backpack, &reader, style, &mut out),
        BusWiring::Serial(_) | BusWiring::Parallel(_) => {
            let pins = Pins::find(capture.channels(), &[]).unwrap();
            transcribe(capture, &pins, &reader, style, &mut out)
        }
    };
    (String::from_utf8(out).unwrap(), summary.unwrap())
}

fn words(file: &[u8], table: &str) -> String {
    let (out, summary) = run(file, table, Style::Words(TerminalStyle { width: 100, ..TerminalStyle::default() }));
    out + &summary
}

/// The last line of JSON, its text, and the summary.
fn last_view(file: &[u8], table: &str) -> (Value, String, String) {
    let (out, summary) = run(file, table, Style::Json);
    let view: Value = serde_json::from_str(out.lines().last().unwrap()).unwrap();
    let lines: Vec<String> = serde_json::from_value(view["lines"].clone()).unwrap();
    (view, join(&lines), summary)
}

/// What is printed when no chip is given.
fn verdicts(file: &[u8]) -> Result<String, Error> {
    let capture = Capture::open(Cursor::new(file)).unwrap();
    let (pins, mut out) = (Pins::find(capture.channels(), &[]).unwrap(), Vec::new());
    tell_fits(capture, &pins, Style::Words(TerminalStyle::default()), &mut out)?;
    Ok(String::from_utf8(out).unwrap())
}

fn fits(habits: Habits, stream: &str) -> String {
    verdicts(&Waveform::of_frames(habits, stream).file()).unwrap()
}

const TM1638: &str = "chip = 'tm1638'\npanel = 'led-and-key'";
const HELLO: &str = "40 | C0 76 00 79 00 38 00 38 00 3F 00 00 00 06 00 6D 00 | 8F";
const PT6302: &str = "chip = 'pt6302'\ncolumns = 9";
const HI: &str = "61 | 57 | 10 48 69 20 20 20 20 20 20 20 | 70";
const CU_U: &str = "chip = 'cu-u'\ncolumns = 8\nrows = 2";
const MSB_FIRST: Habits = Habits { lsb_first: false, ..CAREFUL };
const LCD: &str = "chip = 'pt6314'\ncolumns = 8\nrows = 2";

#[test]
fn the_trace_of_every_chip_on_every_bus_gives_back_its_text_and_its_keys() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("bus.vcd");
    for table in every_wiring() {
        let mut rig = Rig::new(&table, 0);
        rig.record(std::fs::File::create(&path).unwrap());
        rig.round_trip("8888");
        let text = if rig.config.panel.has_dots() { "Győr" } else { "HELP" };
        rig.round_trip(text);
        let key = rig.config.keys.last().cloned();
        if let Some((source, input)) = rig.config.chip.key_places().pop().filter(|_| key.is_some()) {
            rig.bench().set_key(source, input, true);
            rig.bench().wait(20_000_000);
            rig.connection.read_keys().unwrap();
        }
        let (view, seen, summary) = last_view(&std::fs::read(&path).unwrap(), &table);
        assert_eq!(seen, text, "{table}");
        assert_eq!(view["keys"], Value::from(Vec::from_iter(key.map(|key| key.name))), "{table}");
        assert!(summary.ends_with("No violations.") && !summary.contains("assumed"), "{table}\n{summary}");
    }
}

#[test]
fn each_frame_is_told_in_words_and_the_summary_has_the_mode_and_what_is_in_use() {
    let mut bus = Waveform::serial(4_000_000);
    bus.frames(CAREFUL, "02 | 40 | C0 76 01 00 00 79 08 00 00 00 00 00 00 | 8A | 42 00 10 00");
    let told = words(&bus.file(), "chip = 'pt6312'\ncolumns = 3\nkeypad = true");
    for expected in [
        "   0.000120  mode: 6 grids of 16 segments  [02]\n",
        "  display on, duty 4/16  [8A]\n",
        "  read the keys: KS4K1 down  [42 < 00 10 00]\n",
        "│H E│",
        "also lit: G1.9 G3.12\n",
        "  mode      6 grids of 16 segments\n  grids     G1, G3\n  outputs   SG1-SG7, SG9, SG12\n  keys      KS4K1\n",
        "No violations.",
    ] {
        assert!(told.contains(expected), "{expected}\n{told}");
    }
}

#[test]
fn a_low_clock_a_stray_edge_and_a_start_in_mid_frame_are_taken_as_a_chip_takes_them() {
    for idles_high in [true, false] {
        let habits = Habits { idles_high, ..CAREFUL };
        // It starts within a frame, whose last byte would switch the display off. Then a reset shakes the lines.
        let mut bus = Waveform::new(&["STB", "CLK", "DIO"], 0b110, 1_000_000);
        bus.frames(habits, &format!("00 80 | + + + | | {} | 42 01 00 00 00", HELLO.replace("| 8F", "+")));
        let (view, text, summary) = last_view(&bus.file(), TM1638);
        assert_eq!((text.as_str(), &view["keys"][0]), ("HELLO 15", &"S1".into()));
        let violations = summary.split_once("Violations\n").unwrap().1;
        assert!(
            violations.starts_with("  a frame that ends within a byte, once;") && violations.lines().count() == 2,
            "{summary}"
        );
        assert_eq!(summary.contains("The clock idles low"), !idles_high);
        assert!(summary.contains("it is taken to be on"));
    }
}

#[test]
fn a_time_is_a_violation_only_where_the_sample_rate_proves_it() {
    let summary = |hz, habits| {
        let mut bus = Waveform::serial(hz);
        bus.frames(habits, HI);
        let (_, text, summary) = last_view(&bus.file(), PT6302);
        assert_eq!(text, "Hi");
        summary
    };
    // The chip needs 16 µs after the last edge. This driver gives it 15, and then one gives it just that.
    let (hasty, exact) = (
        Habits { pause: 10_000, half_period: 5_000, ..CAREFUL },
        Habits { pause: 11_000, half_period: 5_000, ..CAREFUL },
    );
    let proven = summary(4_000_000, hasty);
    let expected = "Violations\n  the chip select's hold time is too short, 4 times; at worst 15 µs at 0.000210 s, and must be 16 µs\n    \
                    To mend it, wait between the last clock edge and the end of the frame.";
    assert!(proven.ends_with(expected), "{proven}");
    assert!(summary(400_000, hasty).ends_with("No violations."));
    for hz in [230_000, 400_000, 999_000, 24_000_000] {
        assert!(summary(hz, exact).ends_with("No violations."), "{hz}");
    }
}

/// A frame of two bytes takes 24 µs.
const BRISK: Habits = Habits { half_period: 500, pause: 2_000, ..MSB_FIRST };

#[test]
fn a_captured_cu_u_needs_only_the_specified_time_after_clear() {
    let summary = |wait, has_reset: bool| {
        let mut bus = Waveform::new(&["STB", "CLK", "DIO", "RST"], 0b0111 | u32::from(!has_reset) << 3, 8_000_000);
        bus.set(3, true, 0);
        bus.frames(BRISK, "F8 38 | FA 00 | F8 01");
        bus.now += wait;
        bus.frames(BRISK, "F8 0C");
        words(&bus.file(), CU_U)
    };
    for has_reset in [false, true] {
        assert!(summary(75_000, has_reset).ends_with("No violations."));
        let hasty = summary(60_000, has_reset);
        assert!(hasty.contains("after Clear is too short, once; at worst 86 µs") && hasty.contains("must be 100 µs"));
    }
}

#[test]
fn a_cu_u_that_says_that_it_is_ready_is_believed() {
    for (status, is_ready) in [("00", true), ("80", false)] {
        let serial = Waveform::of_frames(BRISK, &format!("F8 01 | FC {status} | F8 0C"));
        let parallel = |bits| Waveform::parallel(bits, &format!("i01 s{status} i0C"));
        for bus in [serial, parallel(4), parallel(8)] {
            let told = words(&bus.file(), CU_U);
            assert_eq!(told.ends_with("No violations."), is_ready, "{told}");
        }
    }
}

#[test]
fn ram_that_was_never_written_is_unknown() {
    let mut bus = Waveform::serial(4_000_000);
    bus.frames(CAREFUL, "12 48 69 00 | 17 55 AA");
    let (_, text, summary) = last_view(&bus.file(), PT6302);
    assert_eq!(text, "░░Hi░░░Uª");
    assert!(summary.contains("9 grids; assumed") && summary.contains("░ is unknown"), "{summary}");

    let mut bus = Waveform::serial(4_000_000);
    bus.frames(CAREFUL, "C2 55 | C4 AA | C6 00");
    let (view, text, _) = last_view(&bus.file(), TM1638);
    assert_eq!((text.chars().map(|c| c == '░').filter(|is| *is).count(), &view["icons"]), (5, &Value::from([""; 0])));
}

#[test]
fn four_bits_are_followed_from_power_on_and_from_the_middle_of_a_byte() {
    for start in ["F 3 3 3 2 28", "3 3 2 28", "2 28", "33 32 28", "d 8 65 6C i", "d 65 6C i", "8", "0C"] {
        let bus = Waveform::nibbles(&format!("{start} 0C 01 d 48 69 i C1 d 21"));
        let (_, text, summary) = last_view(&bus.file(), LCD);
        assert_eq!(text, "Hi| !", "{start}");
        assert!(summary.ends_with("No violations."), "{summary}");
    }
    // Text whose place the capture has missed is not put anywhere.
    assert_eq!(last_view(&Waveform::nibbles("d 48 69 i C0 d 21").file(), LCD).1, "░░░░░░░░|!░░░░░░░");
}

#[test]
fn a_reset_line_gives_the_state_that_the_datasheet_promises() {
    let mut bus = Waveform::new(&["CS", "CLK", "DIN", "RST"], 0b0111, 4_000_000);
    bus.set(3, true, 3_000_000);
    bus.frames(CAREFUL, "E0 07 | E4 FF | E8 00 | 20 48 | 21 69");
    assert_eq!(last_view(&bus.file(), "chip = '8-md-06inkm'").1, "Hi");
}

#[test]
fn a_capture_that_is_sampled_too_slowly_fits_no_chip_and_says_why() {
    let mut bus = Waveform::serial(300_000);
    bus.frames(CAREFUL, &[HELLO; 4].join("|"));
    let advice = "end within a byte; check that these are the right channels, and sample at least four times";
    assert!(words(&bus.file(), TM1638).lines().last().unwrap().contains(advice));
    let capture = Capture::open(Cursor::new(bus.file())).unwrap();
    let pins = Pins::find(capture.channels(), &[]).unwrap();
    assert!(tell_fits(capture, &pins, Style::Json, &mut Vec::new()).unwrap_err().to_string().contains(advice));
    assert!(fits(CAREFUL, &["61 + | 57 + | 70 +"; 4].join("|")).starts_with("pt6302        fits"));
}

#[test]
fn the_whole_bytes_of_a_frame_that_the_capture_cuts_off_are_shown() {
    let mut bus = Waveform::serial(8_000_000);
    bus.frames(CAREFUL, &format!("{HI} | 10 4F 68 + + +"));
    bus.steps.pop();
    let told = words(&bus.file(), PT6302);
    assert!(
        told.contains("cut off by the end of the capture: ") && told.contains("│Oh") && told.contains("No violations"),
        "{told}"
    );
}

#[test]
fn text_with_no_known_address_is_explained() {
    let told = words(&Waveform::nibbles("d48").file(), LCD);
    assert!(
        told.contains("which took 1 frame\n") && told.contains("the capture starts after the address was set"),
        "{told}"
    );
    assert!(!words(&Waveform::nibbles("i80 d48").file(), LCD).contains("never shows"));
}

#[test]
fn what_is_skipped_at_the_start_is_mentioned() {
    let serial = |first_levels, stream: &str| {
        let mut bus = Waveform::new(&["STB", "CLK", "DIO"], first_levels, 8_000_000);
        bus.frames(MSB_FIRST, &format!("{stream} | F8 80 | FA 48"));
        bus
    };
    let mut within_a_strobe = Waveform::parallel(8, "i01 i80 d48");
    let first_strobe = within_a_strobe.steps.iter().position(|(_, levels)| levels & 0b10 != 0).unwrap();
    within_a_strobe.steps.drain(..first_strobe);
    for (bus, expected) in [
        (serial(0b000, "F8 01"), Some("The first frame is skipped, since STB is already low")),
        (serial(0b110, "+ + +"), Some("The first frame is skipped, since STB is already low")),
        (within_a_strobe, Some("The first strobe is skipped, since it is under way")),
        (Waveform::parallel(4, "d8 d65 i80 d48"), Some("The first strobe is skipped, since it is only half a byte")),
        // The lines only take their idle levels.
        (serial(0b000, ""), None),
        (serial(0b111, "F8 01"), None),
        (Waveform::parallel(4, "d65 i80 d48"), None),
    ] {
        for told in [words(&bus.file(), LCD), verdicts(&bus.file()).unwrap()] {
            assert!(expected.map_or(!told.contains("skipped"), |note| told.contains(note)), "{expected:?}\n{told}");
        }
    }
}

#[test]
fn a_code_that_the_rom_leaves_blank_is_a_space() {
    let pt6302 = |rom| format!("{PT6302}\nrom = '{rom}'");
    for (table, habits, stream, expected) in [
        ("chip = '8-md-06inkm'".into(), CAREFUL, "20 10 48 FF", " H "),
        ("chip = '16-sd-13gink'".into(), CAREFUL, "20 7F 10 9D", " П "),
        (pt6302("002"), CAREFUL, "10 A0 48 FF", " H "),
        (pt6302("003"), CAREFUL, "10 10 20 10", " 0 "),
        (pt6302("006"), CAREFUL, "10 40 48 40", " H "),
        (pt6302("007"), CAREFUL, "10 10 48 1F", " H "),
        (LCD.into(), MSB_FIRST, "F8 80 | FA A0 | FA 48 | FA FE", " H "),
        (CU_U.into(), MSB_FIRST, "F8 80 | FA A0 | FA 48 | FA FE", " H "),
        // This one lights something that the map does not name.
        (pt6302("001"), CAREFUL, "10 20 A0 20", " \u{FFFD} "),
    ] {
        let (_, text, summary) = last_view(&Waveform::of_frames(habits, stream).file(), &table);
        assert!(text.starts_with(expected) && summary.contains("grids     G2\n"), "{table}: {text}\n{summary}");
    }
}
