//! What is special to the till displays.

use proptest::collection::vec;
use proptest::prelude::{Strategy, any};
use vfd_drivers::description::Transport;
use vfd_drivers::{Chip, RepairProgress};
use vfdd_core::screen::{Pattern, ScreenId, big_digit};
use vfdd_testkit::{Rig, for_any, from_hex};

use crate::{assert_right, take_cost};

fn tills() -> impl Iterator<Item = Chip> {
    Chip::all().filter(|chip| chip.interface.transports.has(Transport::Uart))
}

fn till(chip: impl std::fmt::Display, lines: &str) -> Rig {
    Rig::on_usual_bus(&format!("chip = '{chip}'\n{lines}"))
}

fn full_screen(rig: &Rig, letter: &str) -> String {
    vec![letter.repeat(20); rig.config.panel.rows.len()].join("\n")
}

#[test]
fn every_character_of_every_code_page_shows_without_a_glyph() {
    for (chip, page) in tills().flat_map(|chip| chip.rom_names().map(move |page| (chip, page))) {
        let mut rig = till(chip, &format!("rom = '{page}'\nglyphs = false"));
        let characters = Vec::from_iter((0x21..=0xFF).filter_map(|code| rig.config.rom.character(code)));
        assert!(characters.len() >= if page == "ascii" { 94 } else { 150 }, "{chip} {page}");
        for character in characters {
            rig.write(&character.to_string());
            rig.show().unwrap();
            assert_right(&mut rig, &format!("{character} in {page} on the {chip}"));
        }
        assert_eq!(rig.bench().glyph_definitions(), 0);
    }
}

#[test]
fn it_starts_from_whatever_another_program_has_left() {
    let redefined_a = "1B2601414105FFFFFFFFFF1B2501";
    for (chip, left) in [
        ("escpos", &*format!("1F021B52021B74101F45FF{redefined_a}1B3D00")),
        ("cd5220", &format!("1B121B66471B5F01{redefined_a}1B514148690D1B3D00")),
        ("logic-controls", "12130341FFFFFFFF070420"),
        ("ba63", "1B52021B5235"),
    ] {
        let mut rig = till(chip, "");
        rig.bench().uart_write(&from_hex(left).unwrap(), 0);
        assert_eq!(rig.round_trip("A[ü]@\nThe very last cell: Z"), "A[ü]@|The very last cell:", "{chip}");
        assert_eq!(rig.round_trip(&full_screen(&rig, "A")), full_screen(&rig, "A").replace('\n', "|"), "{chip}");
        assert_right(&mut rig, chip);
    }
}

#[test]
fn no_text_becomes_a_command() {
    // Controls, the letters of commands, and the characters that stand for the ROM's bare codes.
    let symbol = (any::<u8>(), any::<bool>())
        .prop_map(|(code, is_bare)| char::from_u32(u32::from(code) + if is_bare { 0xF000 } else { 0 }).unwrap());
    for (seed, chip) in (0..).zip(tills()) {
        for_any(vec(vec(symbol.clone(), 0..60), 1..6), 40, seed, |texts| {
            let mut rig = till(chip, "");
            for text in texts {
                rig.write(&String::from_iter(text));
                rig.show().unwrap();
            }
            assert_eq!(rig.round_trip("[Still here]\n~"), "[Still here]|~");
            assert_right(&mut rig, chip.name);
        });
    }
}

#[test]
fn only_what_has_changed_is_sent() {
    for (chip, one_cell, every_cell, blank) in [
        ("escpos", 5, 45, 1),
        ("cd5220", 5, 45, 1),
        ("logic-controls", 3, 44, 44),
        ("ba63", 8, 48, 4),
        ("ba66", 8, 92, 4),
    ] {
        let mut rig = till(chip, "");
        let full = full_screen(&rig, "8");
        let costs = ["", "", "\n            8", "", &full, ""].map(|text| {
            rig.round_trip(text);
            take_cost(&rig)
        });
        assert_eq!(
            [costs[1], costs[2], costs[4], costs[5]],
            [(0, 0), (1, one_cell), (1, every_cell), (1, blank)],
            "{chip}"
        );
    }
}

#[test]
fn no_step_of_a_repair_holds_up_a_frame_and_together_they_heal() {
    for chip in tills() {
        let mut rig = till(chip, "");
        rig.round_trip("");
        rig.round_trip(&full_screen(&rig, "0"));
        take_cost(&rig);
        rig.round_trip(&full_screen(&rig, "1"));
        let (_, frame_bytes) = take_cost(&rig);
        for is_busy in [true, false] {
            rig.bench().noise();
            for step in 2.. {
                rig.write(&full_screen(&rig, &(if is_busy { step % 10 } else { 1 }).to_string()));
                let image = rig.image();
                let progress = rig.connection.repair_step(&image).unwrap();
                assert!(take_cost(&rig).1 <= frame_bytes + 6 && step < 12, "{chip}");
                if progress == RepairProgress::Finished {
                    break;
                }
            }
            assert_right(&mut rig, chip.name);
        }
    }
}

#[test]
fn a_glyph_that_a_power_cut_has_taken_is_a_plain_letter_until_the_400th_repair() {
    let mut rig = till("escpos", "");
    assert_eq!(rig.round_trip("Győr, Kraków, Brno"), "Győr, Kraków, Brno");
    rig.bench().brown_out();
    for _ in 0..400 {
        rig.repair().unwrap();
        assert_eq!(rig.shown(), "Gyor, Kraków, Brno");
    }
    assert_eq!(rig.bench().glyph_definitions(), 1);
    for _ in 0..10 {
        rig.repair().unwrap();
        assert_eq!(rig.shown(), "Győr, Kraków, Brno");
    }
    assert_eq!(rig.bench().glyph_definitions(), 2);
}

#[test]
fn an_animation_gets_64_new_glyphs_and_then_one_a_minute() {
    let mut rig = till("cd5220", "");
    let animate = |rig: &mut Rig, frames: std::ops::Range<u16>| {
        for frame in frames {
            let rows = [1, (frame % 32) as u8, (frame / 32) as u8];
            rig.model.edit(ScreenId::BASE, |content| content.define_glyph("x", &rows)).unwrap();
            rig.round_trip("x");
            rig.wait(1000);
        }
        rig.bench().glyph_definitions()
    };
    assert_eq!(animate(&mut rig, 0..59), 59);
    assert_eq!(animate(&mut rig, 59..601), 64 + 10);
    assert_eq!(animate(&mut rig, 601..602), 74);
    assert_eq!(rig.image().codes[0][0], b'x');
}

#[test]
fn without_glyphs_bars_accents_and_the_lamp_test_degrade() {
    for (chip, lines) in [("ba63", ""), ("escpos", "glyphs = 'none'")] {
        let mut rig = till(chip, lines);
        // In five columns of seven dots, the half block is the same shape as ▋, and the underscore as ▁.
        assert_eq!(rig.round_trip("Győr ██▊\n▁▃▅▇ ♥"), "Gyor ██▋|▁▄▄█ *");
        let lamp_test = rig.model.edit(ScreenId::BASE, |content| Ok(content.pattern.replace(Pattern::AllOn)));
        assert!(lamp_test.is_ok());
        assert_eq!(rig.image().codes, [[0xDB; 20]; 2]);
    }
}

#[test]
fn with_nothing_but_ascii_big_digits_are_drawn_in_lines() {
    let mut rig = till("escpos", "glyphs = 'none'\nrom = 'ascii'");
    let row = |row: usize| String::from_iter("2047".chars().map(|digit| big_digit(digit, 2).swap_remove(row)));
    rig.round_trip(&format!("{}\n{}", row(0), row(1)));
    let shown = Vec::from_iter(rig.image().codes.iter().map(|codes| String::from_utf8_lossy(codes).into_owned()));
    assert_eq!(shown, [" =||-||_| -|        ", "|_ |_|  |  |        "]);
}

#[test]
fn on_logic_controls_the_characters_that_glyphs_replace_are_drawn_too() {
    let mut rig = till("logic-controls", "");
    assert_eq!((rig.round_trip("`~^"), rig.bench().glyph_definitions()), ("`~^".into(), 0));
    for text in ["äöüß", "`~^é", "~", "plain"] {
        assert_eq!(rig.round_trip(text), text);
    }
    // There are four slots, and one more letter than that.
    assert_eq!(rig.round_trip("äöüéè").chars().filter(char::is_ascii).count(), 1);
}

#[test]
fn on_logic_controls_a_bar_spends_no_glyph() {
    let mut rig = till("logic-controls", "");
    for bar in ["▏", "▍", "▋", "▊", "█", "██▍", "▁▃▅▇"] {
        rig.round_trip(bar);
    }
    assert_eq!((rig.round_trip("██ ~"), rig.bench().glyph_definitions()), ("## ~".into(), 0));
}

#[test]
fn the_400th_repair_also_brings_back_a_glyph_that_does_not_show_just_then() {
    let mut rig = till("escpos", "");
    rig.round_trip("Győr");
    rig.round_trip("Brno");
    rig.bench().brown_out();
    for _ in 0..=400 {
        rig.repair().unwrap();
    }
    assert_eq!(rig.round_trip("Győr"), "Győr");
}
