//! The models against other people's drivers, and against faults that they must catch.
//!
//! The streams were traced from the source of the drivers that `docs/chips.md` credits.

#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

use vfd_drivers::image::Outputs;
use vfd_sim::Simulator;
use vfdd_board::{Board, Transfer};
use vfdd_testkit::{Rig, SPI, display, every_wiring};

/// How a host clocks a stream.
#[derive(Clone, Copy)]
struct Host {
    lsb_first: bool,
    hz: u32,
    byte_gap: u64,
    hold: u64,
    deselect: u64,
    power_up: u64,
}

const GENTLE: Host =
    Host { lsb_first: true, hz: 100_000, byte_gap: 16_000, hold: 24_000, deselect: 2_000, power_up: 260_000_000 };
const GENTLE_MSB: Host = Host { lsb_first: false, ..GENTLE };

/// Plays hex frames that are separated by `|`, in which `00*9` is nine zero bytes. `5ms` is a pause.
fn play(table: &str, host: Host, stream: &str) -> Rig {
    let rig = Rig::on_spi(table);
    let mut bench = rig.bench();
    bench.wait(host.power_up);
    for frame in stream.split('|') {
        if let Some(pause) = frame.trim().strip_suffix("ms") {
            bench.wait(pause.parse::<u64>().unwrap() * 1_000_000);
            continue;
        }
        bench.spi_select(true);
        let mut gap = 0;
        for word in frame.split_whitespace() {
            let (byte, count) = word.split_once('*').unwrap_or((word, "1"));
            let byte = u8::from_str_radix(byte, 16).unwrap();
            for _ in 0..count.parse().unwrap() {
                bench.wait(std::mem::replace(&mut gap, host.byte_gap));
                bench.spi_transfer(&[if host.lsb_first { byte.reverse_bits() } else { byte }], host.hz, 0);
            }
        }
        bench.wait(host.hold);
        bench.spi_select(false);
        bench.wait(host.deselect);
    }
    drop(bench);
    rig
}

/// Checks that a stream is legal and shows `text`, and that our own driver lights the same for that text.
fn assert_shows(table: &str, host: Host, stream: &str, text: &str) -> Rig {
    let mut theirs = play(table, host, stream);
    assert_eq!(theirs.bench().violations(), [""; 0]);
    theirs.write(text);
    assert_eq!(theirs.shown(), text);
    let mut ours = Rig::on_spi(table);
    ours.round_trip(text);
    assert_eq!(ours.picture().rows, theirs.picture().rows);
    theirs
}

const PT6314: &str = "chip = 'pt6314'\ncolumns = 20\nrows = 2";
const ZEPHYR: &str = "F8 3C | F8 0C | F8 01 | FA 48 | FA 69";
const PT6302: &str = "chip = 'pt6302'\ncolumns = 16";
const NBOX: &str = "41 | 60 | 57 | 70 | 10 20*16";
const PANEL_A: &str = "chip = 'pt6315-s'\npanel = 'emsy-pt6315s'";
const EMSY: &str = "05 | 40 | C0 | 8F | 40 | C0 00*29 | 40 | \
                    C0 00 00 00 08 0F 00 0C 06 04 0C 04 00 00*6 0C 04 00 0C 0D 04 00 00 00 | 8F";
const CU_U: &str = "chip = 'cu-u'\ncolumns = 20\nrows = 4";
const NORITAKE: &str = "F8 30 | F8 30 | F8 30 | F8 30 | F8 30 | FA 00 | F8 0C | F8 06 | F8 01 | 5ms | FA 48 | FA 69";
const EIGHT_MD: &str = "chip = '8-md-06inkm'";
const KUDELTA: &str = "E0 07 | E4 32 | 20 20*8 | E8 | EC | 20 48 65 6C 6C 6F 21 20 20";
const LED_AND_KEY: &str = "chip = 'tm1638'\npanel = 'led-and-key'";
const MCAUSER: &str = "40 | C0 00*16 | 8F | 40 | C0 76 | C2 79 | C4 38 | C6 38 | C8 3F | 40 | C1 01";

#[test]
fn the_pt6314_decodes_the_zephyr_and_adafruit_drivers() {
    for stream in [ZEPHYR, "F8 38 | F8 06 | F8 80 | F8 0C | F8 01 | F8 02 | FA 48 | FA 69"] {
        let lights = assert_shows(PT6314, GENTLE_MSB, stream, "Hi").bench().lights();
        assert_eq!((lights.level, lights.cursor), (4, None));
    }
}

#[test]
fn the_pt6314_shifts_and_wraps_as_its_datasheet_draws() {
    let after = |commands: &str| play(PT6314, GENTLE_MSB, &format!("{ZEPHYR} | {commands}")).shown();
    assert_eq!(after("F8 18"), "i");
    assert_eq!(after("F8 A7 | FA 58 | FA 59 | F8 1C"), "XHi| Y");
    assert_eq!(after("F8 04 | F8 85 | FA 61 | FA 62"), "Hi  ba");
    assert_eq!(after("F8 10 | FA 6F | F8 14 | FA 21"), "Ho !");
    assert_eq!(after("F8 07 | FA 21"), "i!");
}

#[test]
fn the_pt6302_decodes_the_proximus_and_nbox_drivers() {
    let stream = "41 | 70 | 67 | 56 | 10 20*15 | 13 41 42 43 44 45 46 47 48 49 4A 4B 4C";
    let rig = assert_shows("chip = 'pt6302'\npanel = 'proximus-v4'", GENTLE, stream, "ABCDEFGHIJKL");
    assert!(rig.picture().icons.values().all(|lit| !lit));
    let lights = rig.bench().lights();
    assert_eq!((lights.level, lights.ports, lights.characters[0].len()), (7, 1, 15));
    let lights = assert_shows(PT6302, GENTLE, NBOX, "").bench().lights();
    assert_eq!((lights.level, lights.characters[0].len()), (8, 16));
}

#[test]
fn real_hello_streams_read_as_hello_on_their_panels() {
    assert_shows(PANEL_A, GENTLE, EMSY, "HELLO");
    // This driver does not clear the RAM, so its sixth grid is cleared for it.
    let ysard = "02 | 8F | 40 | 40 | C0 07 E1 43 A5 02 24 02 24 46 64 | CA 00 00";
    assert_shows("chip = 'pt6312'\npanel = 'dvd-et16312'", GENTLE, ysard, "HELLO");
    let dvf = "0B | 40 | C0 00*35 | 8F | 40 | DE E0 31 | 40 | DB C2 61 | 40 | D8 40 60 | 40 | D5 40 60 | 40 | D2 62 70";
    assert_shows("chip = 'pt6311'\npanel = 'kenwood-dvf3060'", GENTLE, dvf, "HELLO");
    let ccy = "40 | 40 | C0 00*24 | 04 | 8F | 40 | C0 F0 43 00 E1 52 00 20 12 00 20 12 00 31 13 00 00*9 | 04 | 8F";
    assert_shows("chip = 'pt6315'\npanel = 'aotom-20070'", GENTLE, ccy, "HELLO");
}

#[test]
fn the_pt6313_s_decodes_the_one_known_sketch() {
    let rig = play("chip = 'pt6313-s'\ncolumns = 6", GENTLE, "40 | C0 00*14 | C0 FF*14 | 02 | 8F | 88");
    let lights = rig.bench().lights();
    assert_eq!((lights.level, lights.outputs), (1, vec![Outputs::first(10); 6]));
    assert_eq!(rig.bench().violations(), [""; 0]);
}

#[test]
fn the_tm1638_decodes_the_micropython_driver_for_led_and_key() {
    let rig = assert_shows(LED_AND_KEY, GENTLE, MCAUSER, "HELLO");
    let lit: Vec<String> = rig.picture().icons.into_iter().filter(|(_, lit)| *lit).map(|(name, _)| name).collect();
    assert_eq!(lit, ["led1"]);
}

#[test]
fn the_tm1638_decodes_tm1638plus_for_the_qyf_board() {
    let segments = ["C0 48", "C2 88", "C4 88", "C6 78", "C8 F8", "CA F8", "CC C0", "CE 00"];
    let stream = format!("8F | 8A | 40 | C0 00*16 | 44 | {}", segments.join(" | 44 | "));
    let rig = assert_shows("chip = 'tm1638'\npanel = 'qyf-tm1638'", GENTLE, &stream, "HELLO");
    assert_eq!(rig.bench().lights().level, 3);
}

#[test]
fn the_chips_answer_with_each_key_where_their_datasheets_draw_it() {
    let cases: [(_, _, _, &[u8]); 11] = [
        ("pt6313-s", 8, 2, &[0, 0x80]),
        ("pt6315-s", 8, 2, &[0, 0, 0x80]),
        ("pt6311", 12, 4, &[0, 0, 0, 0, 0, 0x80]),
        ("pt6312", 6, 4, &[0, 0, 0x80]),
        ("pt6315", 16, 2, &[0, 0, 0, 0x80]),
        ("tm1638", 1, 3, &[0x01, 0, 0, 0]),
        ("tm1638", 1, 1, &[0x04, 0, 0, 0]),
        ("tm1638", 8, 2, &[0, 0, 0, 0x20]),
        ("tm1628", 1, 2, &[0x02, 0, 0, 0, 0]),
        ("tm1628", 4, 1, &[0, 0x08, 0, 0, 0]),
        ("tm1628", 10, 2, &[0, 0, 0, 0, 0x10]),
    ];
    for (chip, source, input, expected) in cases {
        let rig = play(&format!("chip = '{chip}'\ncolumns = 7"), GENTLE, "8F");
        let mut bench = rig.bench();
        bench.set_key(source, input, true);
        bench.wait(40_000_000);
        bench.spi_select(true);
        bench.spi_transfer(&[0x42_u8.reverse_bits()], GENTLE.hz, 2_000);
        let answer = bench.spi_transfer(&vec![0xFF; expected.len()], GENTLE.hz, 0);
        assert_eq!(answer.into_iter().map(u8::reverse_bits).collect::<Vec<_>>(), expected, "{chip} KS{source}K{input}");
    }
}

#[test]
fn a_tm1628_has_no_sg11_and_gives_up_a_segment_for_each_grid() {
    for (mode, grids, lit) in [("00", 4, 0x3BFF), ("01", 5, 0x1BFF), ("02", 6, 0x0BFF), ("03", 7, 0x03FF)] {
        let rig = play("chip = 'tm1628'\ncolumns = 4", GENTLE, &format!("{mode} | 40 | C0 FF*14 | 8F"));
        assert_eq!(rig.bench().lights().outputs, vec![Outputs(lit); grids]);
    }
}

#[test]
fn the_futaba_decodes_the_arduino_and_micropython_drivers() {
    assert_eq!(assert_shows(EIGHT_MD, GENTLE, KUDELTA, "Hello!").bench().lights().level, 50);
    // This driver counts on a reset for blank RAM, so the rest of the row is cleared for it.
    let reboot93 = "E0 07 | E4 FF | E8 00 | 20 48 | 21 69 | 22 20*6";
    assert_eq!(assert_shows(EIGHT_MD, GENTLE, reboot93, "Hi").bench().lights().level, 240);
}

#[test]
fn the_futaba_runs_on_through_its_ram_and_is_dark_in_standby() {
    let after = |commands: &str| play(EIGHT_MD, GENTLE, &format!("{KUDELTA} | {commands}")).shown();
    assert_eq!(after("37 58 59"), "Yello!");
    assert_eq!(after("47 00*5 7F 40 40 40 40 | 20 00"), "Lello!");
    assert_eq!([after("ED"), after("EA"), after("E4 00"), after("ED | EC")], ["", "", "", "Hello!"]);
}

#[test]
fn the_cu_u_decodes_noritake_s_library_and_keeps_its_rows() {
    let lights = assert_shows(CU_U, GENTLE_MSB, NORITAKE, "Hi").bench().lights();
    assert_eq!((lights.level, lights.characters.len()), (4, 2));
    let rows = |table, addresses: [&str; 3]| {
        let writes = format!("F8 {} | FA 32 | F8 {} | FA 33 | F8 {} | FA 34", addresses[0], addresses[1], addresses[2]);
        play(table, GENTLE_MSB, &format!("{NORITAKE} | {writes}")).shown()
    };
    assert_eq!(rows(CU_U, ["C0", "94", "D4"]), "Hi|2|3|4");
    assert_eq!(rows("chip = 'cu20045-uw4j'", ["A0", "C0", "E0"]), "Hi|2|3|4");
}

#[test]
fn a_cu_u_takes_one_byte_straight_after_function_set_for_its_brightness() {
    let after = |table, commands: &str| {
        let rig = play(table, GENTLE_MSB, &format!("{NORITAKE} | {commands}"));
        let level = rig.bench().lights().level;
        (rig.shown(), level)
    };
    assert_eq!(after(CU_U, "F8 38 | FA 22 | FA 21"), ("Hi!".into(), 2));
    assert_eq!(after(CU_U, "F8 3B | F8 06 | FA 21"), ("Hi!".into(), 4));
    assert_eq!(after(PT6314, "F8 3B | FA 22"), ("Hi\"".into(), 1));
}

#[test]
fn our_own_driver_is_held_to_the_longer_wait_after_a_cu_u_s_clear() {
    let hasty = play(CU_U, GENTLE_MSB, &NORITAKE.replace("5ms", "2ms")).bench().violations().join("\n");
    assert!(hasty.contains("the time after Clear") && hasty.ends_with("at least 2300000 ns"), "{hasty}");
    for table in every_wiring().filter(|table| display(table).chip.name.starts_with("cu")) {
        let mut ours = Rig::new(&table, 0);
        ours.round_trip("Hi");
        assert_eq!(ours.bench().violations(), [""; 0], "{table}");
    }
}

#[test]
fn seeded_faults_are_caught() {
    let cases = [
        (PT6314, GENTLE, ZEPHYR, "1F is not a start byte"),
        (PT6302, GENTLE_MSB, NBOX, "test mode"),
        (PANEL_A, GENTLE_MSB, EMSY, "no display mode"),
        (PT6302, Host { byte_gap: 0, hz: 1_000_000, ..GENTLE }, NBOX, "the gap between bytes"),
        (PT6302, Host { hold: 15_000, ..GENTLE }, NBOX, "hold time"),
        (PT6302, Host { hz: 1_200_000, ..GENTLE }, NBOX, "the clock cycle"),
        (PT6314, Host { deselect: 400, ..GENTLE_MSB }, ZEPHYR, "the time between frames"),
        (PT6314, GENTLE_MSB, "F8 01 | F8 38", "not Function Set"),
        (PT6314, GENTLE_MSB, "FA 48 69", "a frame had 3 bytes"),
        (PANEL_A, Host { power_up: 1_000_000, ..GENTLE }, EMSY, "from power to a command"),
        (PANEL_A, Host { hz: 2_000_000, ..GENTLE }, EMSY, "the clock's low time"),
        (PANEL_A, GENTLE, "42 FF FF FF | C0 01", "not set to write"),
        (PANEL_A, Host { byte_gap: 0, hz: 1_000_000, ..GENTLE }, "42 FF FF FF", "the wait before a read"),
        ("chip = 'pt6313-s'\ncolumns = 7", GENTLE, &EMSY.replace("05 |", "03 |"), "no RAM address 10"),
        (CU_U, GENTLE_MSB, ZEPHYR, "the time after Clear"),
        (CU_U, Host { power_up: 100_000_000, ..GENTLE_MSB }, NORITAKE, "from power to a command"),
        (EIGHT_MD, GENTLE, NBOX, "there is no command 10"),
        (EIGHT_MD, GENTLE, "E9", "all lights on"),
        (EIGHT_MD, GENTLE, "E0 87", "URAM"),
        (EIGHT_MD, Host { byte_gap: 0, hz: 300_000, ..GENTLE }, KUDELTA, "the gap between bytes"),
        (EIGHT_MD, Host { hz: 600_000, ..GENTLE }, KUDELTA, "the clock cycle"),
        (LED_AND_KEY, GENTLE, "03", "there is no command 03"),
        (LED_AND_KEY, GENTLE, "41 00", "not a user function"),
        (LED_AND_KEY, Host { hz: 1_200_000, ..GENTLE }, MCAUSER, "the clock cycle"),
        (LED_AND_KEY, Host { byte_gap: 1_000, hz: 1_000_000, ..GENTLE }, "42 FF*4", "the wait before a read"),
        (LED_AND_KEY, GENTLE, "42 FF*5", "past the chip's 4 bytes"),
    ];
    for (table, host, stream, expected) in cases {
        let violations = play(table, host, stream).bench().violations().join("\n");
        assert!(violations.contains(expected), "{expected}: {violations}");
    }
}

#[test]
fn the_other_chips_ram_map_shows_as_garbage() {
    let linear = "40 | C0 00*30 | C0 00 00 F8 00 6C 01 4C 00 4C 00 DC 01 | 8F";
    let read = |chip: &str, mode: &str| {
        let mut rig = play(&PANEL_A.replace("pt6315-s", chip), GENTLE, &format!("{mode} | {linear}"));
        rig.write("HELLO");
        rig.shown()
    };
    assert_eq!(read("pt6313-s", "03"), "HELLO");
    assert_ne!(read("pt6315-s", "05"), "HELLO");
}

#[test]
fn a_parallel_strobe_without_its_delays_is_caught() {
    let rig = Rig::new(&format!("{PT6314}\nwiring = {{ bus = 'm68', rs = 0, e = 1, data = [4, 5, 6, 7] }}"), 0);
    let mut bench = rig.bench();
    bench.wait(1_000_000);
    for (line, level) in [(0, true), (4, true), (1, true), (1, false)] {
        bench.set_line(line, Some(level));
    }
    let violations = bench.violations().join("\n");
    for expected in ["address set-up", "write strobe", "data set-up", "a data line floated"] {
        assert!(violations.contains(expected), "{expected}: {violations}");
    }
}

#[test]
fn the_controller_has_the_limits_of_a_pi() {
    let config = display(&format!("{SPI}\n{PT6314}"));
    let wiring = config.wiring.spi().unwrap();
    let mut spi = Simulator::new("pt6314", &config.wiring, 0).unwrap().spi(wiring).unwrap();
    let transfer = Transfer { bytes: &[0xF8, 0x08], speed_hz: 1_000_000, delay_us: 1, cs_change: true };
    assert!(spi.message(&[transfer; 32], &mut []).is_ok());
    assert!(spi.message(&[transfer; 33], &mut []).is_err());
}

#[test]
fn a_chip_powers_up_dark_with_junk_in_its_ram() {
    assert_eq!(Rig::on_spi(PT6302).bench().lights().level, 0);
    assert_ne!(play(PT6302, GENTLE, "70").shown(), "");
    assert_ne!(play(PT6314, GENTLE_MSB, "F8 0C").shown(), "");
    assert_ne!(play(PANEL_A, GENTLE, "8F").shown(), "");
}

#[test]
fn a_key_is_latched_once_in_a_cycle_of_one_or_two_frames() {
    const STEP: u64 = 100_000;
    for (chip, columns, cycle) in [("pt6313-s", 8, 4_500_000), ("pt6315-s", 8, 9_000_000), ("pt6311", 16, 17_000_000)] {
        let mut rig = Rig::on_spi(&format!("chip = '{chip}'\ncolumns = {columns}"));
        rig.show().unwrap();
        let seen_at = [true, false, true].map(|down| {
            rig.bench().set_key(1, 1, down);
            while (rig.connection.read_keys().unwrap().unwrap().0 != 0) != down {
                rig.bench().wait(STEP);
            }
            rig.bench().now()
        });
        assert!((seen_at[2] - seen_at[1]).abs_diff(cycle) < 3 * STEP, "{chip}: {seen_at:?}");
    }
}

#[test]
fn the_leds_of_a_pt6315_are_lit_at_power_on_and_those_of_a_pt6311_are_not() {
    let leds = |chip| Rig::on_spi(&format!("chip = '{chip}'\ncolumns = 8")).bench().lights().ports;
    assert_eq!(["pt6315", "pt6311"].map(leds), [0b1111, 0]);
}
