//! The ready-made screens, and how screens get on together.

use super::{reload, screen_ids, start};
use crate::apps::{AIR, expect_where, player};
use crate::support::*;

#[test]
fn written_text_comes_before_the_clock_at_once_and_then_takes_turns_with_it() {
    let (world, _apps) = start(&format!("{DOTS}text.turn_ms = '1h'\n[[screen]]\nshow = 'clock'\nformat = 'noon'"));
    world.expect(FRONT, "      noon");
    assert_eq!(world.sh("vfdctl text Hello 2>&1"), "");
    world.expect(FRONT, "Hello");
    world.sh("vfdctl clear");
    world.expect(FRONT, "      noon");

    reload(&world, &format!("{DOTS}text.turn_ms = 200\n[[screen]]\nshow = 'clock'\nformat = 'night'"));
    world.sh("vfdctl text Again");
    for text in ["     night", "Again", "     night"] {
        world.expect(FRONT, text);
    }
}

#[test]
fn the_clock_has_the_date_in_the_owner_s_language_or_big_digits() {
    const DAYS: [&str; 7] = ["Montag", "Dienstag", "Mittwoch", "Donnerstag", "Freitag", "Samstag", "Sonntag"];
    let wide = DOTS.replace("16", "40");
    let (world, _apps) = start(&format!("locale = 'de_DE'\n{wide}[[screen]]\nshow = 'clock'"));
    let today = || DAYS[vfdd_terminal::wall_clock().weekday().to_monday_zero_offset() as usize];
    expect_where(&world, |text| text.matches(':').count() == 2 && text.contains(&format!(" {} ", today())));

    reload(&world, &format!("{DOTS}[[screen]]\nshow = 'clock'\nbig = true\nformat = '10:47'"));
    world.expect(FRONT, "   ▌▐🮂▌•▐▂▌ 🮂▌|   ▌▐▂▌•  ▌  ▌");
}

#[test]
fn a_printed_layout_shows_what_the_ready_made_screen_does() {
    let config = format!("{}[player]\nmpd = './none'\n", DOTS.replace("16", "20"));
    let (world, _apps) = start(&format!("{config}[[screen]]\nshow = 'playing'"));
    let _player = player(&world, "one", &world.site.address, &AIR);
    world.expect(FRONT, "Air - Bach|⏸ 2:30 ████     5:00");
    reload(&world, &format!("{config}{}", world.sh("vfdctl template playing").replace("' - '", "' / '")));
    world.expect(FRONT, "Air / Bach|⏸ 2:30 ████     5:00");
    for name in ["clock", "clock --big", "system", "spectrum"] {
        world.sh(&format!("vfdctl template {name} > other.toml && vfdctl check -c other.toml"));
    }
}

#[test]
fn the_words_can_be_changed() {
    let (world, _apps) = start(&format!("{DOTS}[words]\ndisk = 'SD'\n[[screen]]\nshow = 'system'\nturn = 0.1"));
    expect_where(&world, |text| text.contains("|SD "));
}

#[test]
fn another_disk_shows_and_a_missing_one_is_told() {
    let config = |disk: &str| {
        format!(
            "{DOTS}[[screen]]\nshow = 'system'\ndisk = '{disk}'\nrows = ['{{{{ disk is number }}}}']\nalign = 'left'"
        )
    };
    let (world, _apps) = start(&config("state"));
    expect_where(&world, |text| text.eq_ignore_ascii_case("true"));
    assert!(reload(&world, &config("typo")).contains("typo: No such file"));
}

#[test]
fn a_ticking_part_does_not_restart_the_row_that_it_scrolls_in() {
    let row = "Start of a row {{ n }} which goes on for a long way before THE END";
    let (world, _apps) = start(&format!(
        "{DOTS}text = {{ scroll_step_ms = 50, scroll_pause_ms = 500 }}\n[value.n]\ncommand = 'date +%N'\nevery = 0.1\n\
         [[screen]]\nrows = ['{row}']"
    ));
    expect_where(&world, |text| text.contains("THE END"));
}

#[test]
fn a_new_track_shows_at_once_during_the_spectrum_s_turn() {
    let (world, _apps) = start(&format!(
        "{DOTS}text.turn_ms = '1h'\n[[screen]]\nshow = 'spectrum'\nmax = 1\n\
         command = 'while sleep 0.1; do echo \"1;\"; done'\n[[screen]]\nshow = 'playing'"
    ));
    world.expect(FRONT, &["█".repeat(16), "█".repeat(16)].join("|"));
    let _player = player(&world, "one", &world.site.address, &AIR);
    expect_where(&world, |text| text.starts_with("Air - Bach"));
}

#[test]
fn a_hundred_screens_run_and_rows_beyond_the_display_make_another_page() {
    let screen = |number| format!("[[screen]]\nname = 'many'\nrows = ['{number}']\npriority = 'background'\n");
    let screens: String = (0..100).map(screen).collect();
    let (world, _apps) = start(&format!("{DOTS}{screens}[[screen]]\nrows = ['a', 'b', 'c']\nturn = 0.2"));
    until(|| screen_ids(&world, "many").len(), 100);
    world.expect(FRONT, "a|b");
    world.expect(FRONT, "c");
}
