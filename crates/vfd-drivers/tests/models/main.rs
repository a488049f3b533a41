//! The real drivers and buses against the models, for every chip on every bus.

#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod backpacks;
mod display;
mod hal;
mod histories;
mod tills;

use vfd_drivers::image::{Character, Cursor, Lights};
use vfd_drivers::{Chip, KeySet};
use vfd_sim::SimulatedFault;
use vfdd_core::screen::ScreenId;
use vfdd_testkit::{CHIPS, Rig, every_display, every_wiring};

/// Two frames of a PT6311 with 16 grids, in nanoseconds.
const LONGEST_KEY_CYCLE: u64 = 17_000_000;

fn glows(lights: &Lights) -> bool {
    let is_lit = |cell: &Character| *cell != Character::Letter(' ');
    lights.characters.iter().flatten().any(is_lit) || lights.outputs.iter().any(|outputs| outputs.0 != 0)
}

fn assert_right(rig: &mut Rig, context: &str) {
    let mut wanted = rig.image().lights();
    if !rig.bench().is_powered() {
        wanted = Lights::default();
    }
    let mut seen = rig.bench().lights();
    // A segment chip that has to scan its keys is dark with its display on and its RAM blank, as is a till display.
    if wanted.level == 0 && !glows(&seen) {
        seen = Lights { ports: seen.ports, ..Lights::default() };
    }
    assert_eq!(rig.config.viewer().picture(&seen), rig.config.viewer().picture(&wanted), "{context}");
    assert_eq!((seen.ports, seen.outputs), (wanted.ports, wanted.outputs), "{context}");
    assert_eq!(rig.bench().violations(), [""; 0], "{context}");
}

/// Checks that the display has shown nothing but what it shows now, or darkness, since the last check.
fn assert_never_garbled(rig: &Rig, context: &str) {
    let history = rig.bench().take_history();
    let lit = history.iter().skip_while(|lights| lights.level > 0).filter(|lights| lights.level > 0);
    assert!(lit.map(|lights| rig.config.viewer().picture(lights)).eq([rig.picture()]), "{context}");
}

#[test]
fn start_up_from_any_state_lights_nothing_but_the_text() {
    for (table, seed) in every_wiring().flat_map(|table| (0..6).map(move |seed| (table.clone(), seed))) {
        let mut rig = Rig::new(&table, seed);
        if seed > 0 {
            rig.bench().noise();
        }
        rig.bench().take_history();
        assert_eq!(rig.round_trip("HELLO"), "HELLO", "{table}");
        assert_right(&mut rig, &table);
        // A chip that a crash left lit shows its junk until the first command that it understands.
        // A till display cannot be kept dark, and shows each character as it comes.
        if seed == 0 && !rig.config.chip.repairs_in_steps() {
            assert_never_garbled(&rig, &table);
        }
    }
}

#[test]
fn one_repair_heals_any_state_and_revives_the_keys() {
    for table in every_wiring() {
        let mut rig = Rig::new(&table, 7);
        rig.round_trip("Ő12:3");
        for round in 0..24 {
            rig.model.set_brightness([100, 30, 0][round % 3]).unwrap();
            rig.show().unwrap();
            if round % 4 == 0 {
                rig.bench().brown_out()
            } else {
                rig.bench().noise()
            }
            rig.repair().unwrap();
            assert_right(&mut rig, &table);
            if !rig.config.keys.is_empty() {
                rig.bench().set_key(1, 1, true);
                rig.bench().wait(LONGEST_KEY_CYCLE);
                assert_eq!(rig.connection.read_keys(), Ok(Some(KeySet(1))), "{table}");
            }
        }
    }
}

#[test]
fn a_repair_cannot_be_seen_on_a_healthy_chip() {
    for table in every_wiring() {
        let mut rig = Rig::new(&table, 0);
        rig.model.set_brightness(60).unwrap();
        rig.round_trip("Ő12:3");
        rig.bench().take_history();
        rig.repair().unwrap();
        assert_eq!(rig.bench().take_history().len(), 1, "{table}");
        rig.model.set_brightness(0).unwrap();
        rig.show().unwrap();
        rig.bench().take_history();
        rig.repair().unwrap();
        assert!(!rig.bench().take_history().iter().any(glows), "{table}");
    }
}

/// The writes to I2C or a serial port since the last call, and their bytes.
fn take_cost(rig: &Rig) -> (usize, usize) {
    let mut bench = rig.bench();
    (std::mem::take(&mut bench.writes), std::mem::take(&mut bench.written_bytes))
}

/// The SPI messages and bytes that it takes to go from one text to another.
fn cost(rig: &mut Rig, from: &str, to: &str) -> (usize, usize) {
    rig.round_trip(from);
    if rig.config.chip.keys.is_some() {
        rig.connection.read_keys().unwrap();
    }
    let counters = |rig: &Rig| {
        let bench = rig.bench();
        (bench.spi_messages, bench.spi_bytes)
    };
    let before = counters(rig);
    rig.round_trip(to);
    (counters(rig).0 - before.0, counters(rig).1 - before.1)
}

#[test]
fn only_changed_cells_are_sent() {
    for (_, table) in every_display().filter(|(chip, _)| chip.spi_hz().is_some()) {
        let mut rig = Rig::on_spi(&table);
        assert_eq!(cost(&mut rig, "12345", "12345"), (0, 0), "{table}");
        // Where each grid is a segment, a cell has a bit in each of seven.
        let most = if table.contains("qyf") { 15 } else { 5 };
        for to in ["82345", "12845", "12348"] {
            let (messages, bytes) = cost(&mut rig, "12345", to);
            assert!(messages == 1 && (2..=most).contains(&bytes), "{messages}, {bytes}: {table}");
        }
    }
    assert_eq!(cost(&mut Rig::on_spi(CHIPS[0]), &"a".repeat(20), &"b".repeat(20)), (1, 42));
}

#[test]
fn typing_at_the_cursor_costs_no_more_than_any_cell() {
    let mut rig = Rig::on_spi(CHIPS[0]);
    for (column, text) in (1..).zip(["a", "ab"]) {
        let cursor = Cursor { column, underline: true, ..Cursor::default() };
        rig.model
            .edit(ScreenId::BASE, |content| content.set_text(text).map(|()| content.cursor = Some(cursor)))
            .unwrap();
        rig.bench().spi_bytes = 0;
        rig.show().unwrap();
        assert_eq!(rig.bench().lights().cursor, Some(cursor));
    }
    assert_eq!(rig.bench().spi_bytes, 2);
}

#[test]
fn brightness_spreads_evenly_over_the_levels() {
    for (table, expected) in [
        (CHIPS[0], [1, 1, 1, 2, 2, 3, 4, 4]),
        ("chip = 'CU20045-UW5J'", [1, 1, 1, 2, 2, 3, 4, 4]),
        (CHIPS[3], [1, 2, 2, 3, 4, 5, 8, 8]),
        (CHIPS[8], [1, 2, 2, 3, 4, 5, 8, 8]),
    ] {
        let mut rig = Rig::on_spi(table);
        let mut level = |brightness| {
            rig.model.set_brightness(brightness).unwrap();
            rig.show().unwrap();
            rig.bench().lights().level
        };
        assert_eq!([1, 13, 25, 26, 50, 51, 88, 100].map(&mut level), expected, "{table}");
        assert_eq!(level(0), 0);
    }
}

#[test]
fn every_key_and_switch_is_read_at_its_place() {
    for table in every_wiring().filter(|table| table.contains("keypad = true")) {
        let mut rig = Rig::new(&table, 0);
        rig.show().unwrap();
        for (index, (source, input)) in rig.config.chip.key_places().into_iter().enumerate() {
            assert!(rig.bench().set_key(source, input, true));
            rig.bench().wait(LONGEST_KEY_CYCLE);
            assert_eq!(rig.connection.read_keys(), Ok(Some(KeySet(1 << index))), "{table}");
            rig.bench().set_key(source, input, false);
        }
        if rig.config.chip.switches > 0 {
            rig.bench().set_switches(0b0110);
            assert_eq!(rig.connection.read_switches(), Ok(0b0110));
        }
        assert_eq!(rig.round_trip("1234"), "1234");
        rig.bench().set_broken(SimulatedFault::Floating, true);
        assert_eq!(rig.connection.read_keys(), Ok(None), "{table}");
        assert_eq!(rig.bench().violations(), [""; 0], "{table}");
    }
}

#[test]
fn readback_notices_a_missing_chip_and_its_return() {
    for table in every_wiring().filter(|table| table.contains("readback = true")) {
        let mut rig = Rig::new(&table, 0);
        rig.round_trip("Here");
        rig.bench().set_broken(SimulatedFault::Floating, true);
        rig.bench().take_history();
        assert!(rig.repair().is_err() && rig.repair().is_err(), "{table}");
        assert_eq!(rig.bench().take_history().len(), 1, "a bad read path must not blink the display: {table}");
        rig.bench().set_broken(SimulatedFault::Floating, false);
        rig.bench().set_broken(SimulatedFault::NoChip, true);
        assert_eq!(rig.repair().unwrap_err().key, "readback", "{table}");
        rig.bench().set_broken(SimulatedFault::NoChip, false);
        rig.repair().unwrap();
        assert_eq!(rig.shown(), "Here");
    }
}

#[test]
fn the_power_drops_even_if_the_chip_cannot_be_darkened() {
    let mut rig = Rig::new(&format!("{}\nwiring = {{ bus = 'spi', spi = 's', power = 7 }}", CHIPS[0]), 0);
    rig.round_trip("Lit");
    rig.model.set_power(false);
    rig.bench().fail_after(Some(0));
    assert!(rig.show().is_err() && !rig.bench().is_powered());
}

#[test]
fn the_power_line_drops_when_off_and_the_chip_starts_afresh() {
    for table in every_wiring().filter(|table| table.contains("power =")) {
        let mut rig = Rig::new(&table, 0);
        rig.round_trip("1234");
        rig.model.set_power(false);
        assert_eq!((rig.round_trip("4321"), rig.bench().is_powered()), (String::new(), false), "{table}");
        rig.model.set_power(true);
        rig.bench().take_history();
        rig.show().unwrap();
        assert_eq!(rig.shown(), "4321");
        assert_never_garbled(&rig, &table);
        assert_right(&mut rig, &table);
    }
}

#[test]
fn a_pt6314_is_reset_only_briefly_since_that_drives_every_output() {
    for table in every_wiring().filter(|table| table.contains("pt6314") && table.contains("reset = 6")) {
        let mut rig = Rig::new(&table, 0);
        rig.round_trip("1234");
        assert_eq!(rig.bench().longest_reset, 50_000, "{table}");
        assert_right(&mut rig, &table);
    }
}

#[test]
fn the_power_stays_off_for_its_time_and_no_longer() {
    const MS: u64 = 1_000_000;
    let wiring = "wiring = { bus = 'spi', spi = 's', power = { pin = 7, off_ms = 800 } }";
    for (pause, wait) in [(0, 800), (300, 500), (2000, 0)] {
        let mut rig = Rig::new(&format!("{}\n{wiring}", CHIPS[3]), 0);
        rig.round_trip("Lit");
        rig.model.set_power(false);
        rig.show().unwrap();
        rig.bench().wait(pause * MS);
        let start = rig.bench().now();
        rig.model.set_power(true);
        assert_eq!(rig.round_trip("Lit"), "Lit");
        // The PT6302's start takes 30 ms.
        assert_eq!((rig.bench().now() - start) / MS, wait + 30);
    }
}

#[test]
fn a_dark_chip_still_scans_its_keys_and_is_switched_off_where_its_datasheet_allows() {
    for chip in Chip::all().filter(|chip| chip.keys.is_some()) {
        let mut rig = Rig::on_spi(&format!("chip = '{}'\ncolumns = 4", chip.name));
        rig.model.set_power(false);
        rig.show().unwrap();
        rig.bench().set_key(1, 1, true);
        rig.bench().wait(LONGEST_KEY_CYCLE);
        assert_eq!(rig.connection.read_keys(), Ok(Some(KeySet(1))), "{chip}");
        let is_off = rig.bench().lights().level == 0;
        assert_eq!(is_off, vfd_sim::segment_datasheet(chip.name).unwrap().scans_while_off, "{chip}");
    }
}

#[test]
fn a_futaba_s_brightness_looks_even_from_one_step_to_all_240() {
    let mut rig = Rig::on_spi("chip = '8-md-06inkm'");
    let mut levels = Vec::new();
    for brightness in 0..=100 {
        rig.model.set_brightness(brightness).unwrap();
        rig.show().unwrap();
        levels.push(rig.bench().lights().level);
        assert!(u32::from(rig.picture().brightness).abs_diff(brightness) <= 4, "{brightness}");
    }
    assert_eq!([0, 1, 10, 25, 50, 75, 100].map(|brightness| levels[brightness]), [0, 1, 3, 15, 60, 135, 240]);
    assert!(levels.is_sorted());
}

#[test]
fn a_futaba_takes_a_row_with_eight_new_glyphs_in_one_message_and_a_repair_in_another() {
    let mut rig = Rig::on_spi("chip = '16-sd-13gink'");
    assert_eq!(cost(&mut rig, "", "ăxćxčxďxěxğxłxńx"), (1, 8 * 6 + 17));
    let before = rig.bench().spi_messages;
    rig.repair().unwrap();
    assert_eq!(rig.bench().spi_messages - before, 1);
}
