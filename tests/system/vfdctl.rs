//! The command-line client.

use serde_json::{Value, json};

use crate::support::*;

#[test]
fn options_may_follow_text_that_starts_with_a_minus() {
    let world = World::new(DOTS);
    world.sh("vfdctl text Out -5°C --display front --wait now --align=left -- -x");
    world.expect(FRONT, "Out -5°C now -x");
    assert!(world.site.shell("vfdctl text -5°C --dispaly front").unwrap_err().contains("'--dispaly'"));
}

#[test]
fn a_display_that_has_gone_is_not_said_to_be_offline() {
    let world = World::new(DOTS);
    let mut pipe = world.site.spawn("exec vfdctl --display front bar");
    pipe.type_line("0\nno number");
    pipe.wait_for_output("is not a number");
    world.site.configure(SEGMENTS);
    world.sh("vfdctl reload");
    assert_eq!(pipe.finish(), Some(1));
    assert!(pipe.errors().ends_with("the display is gone\n"), "{}", pipe.errors());
}

#[test]
fn text_comes_from_arguments_or_line_by_line() {
    let world = World::new(DOTS);
    world.sh("vfdctl text Hello world && vfdctl line 1 -5°C");
    world.expect(FRONT, "Hello world|-5°C");
    let mut pipe = world.site.spawn("exec vfdctl text --align right");
    pipe.type_line("\u{FEFF}\x1B[1;32mfirst\x1B[0m\r");
    world.expect(FRONT, "           first");
    pipe.type_line("x".repeat(100_000));
    pipe.type_line(b"caf\xE9\0");
    assert_eq!(pipe.finish(), Some(0));
    world.expect(FRONT, "            café");
    assert_eq!(pipe.errors(), "vfdctl: a line is cut to 16384 bytes\n");
    world.sh("vfdctl line 0 --left '▶ ' --right -0:41 Time");
    world.expect(FRONT, "▶      Time-0:41");
    world.sh("vfdctl clear");
    world.expect(FRONT, "");
}

#[test]
fn brightness_is_read_set_and_changed_within_its_range() {
    let world = World::new(DOTS);
    assert_eq!(
        world.sh("for b in 55 +10 -20 10%- 5%+ +200 -999; do vfdctl brightness $b; vfdctl brightness; done"),
        "55\n65\n45\n35\n40\n100\n0"
    );
    assert_eq!(world.site.shell("vfdctl brightness 101").unwrap_err(), "vfdctl: brightness is from 0 to 100, not 101");
    assert!(world.site.shell("vfdctl test 0").unwrap_err().contains("front is dark"));
}

#[test]
fn it_finds_the_daemon_and_the_display_or_says_how() {
    let world = World::new(&format!("{DOTS}{SEGMENTS}"));
    let empty = Site::new();
    assert_eq!(world.sh(&format!("DBUS_SYSTEM_BUS_ADDRESS={} vfdctl -d FRONT brightness", empty.address)), "100");
    assert!(empty.shell("vfdctl status").unwrap_err().contains("vfdd is not running"));
    assert!(world.site.shell("vfdctl clear").unwrap_err().ends_with("choose with --display: front, keys"));
    assert!(world.site.shell("vfdctl -d back clear").unwrap_err().ends_with("use one of: front, keys"));
    world.sh("export VFDD_DISPLAY=keys; vfdctl text 1 && vfdctl -d front text 2");
    world.expect(KEYS, "1");
    world.expect(FRONT, "2");
    assert!(world.site.shell("VFDD_DISPLAY= vfdctl clear").unwrap_err().contains("choose with --display"));
    assert!(world.site.shell("VFDD_DISPLAY=back vfdctl clear").unwrap_err().contains("which VFDD_DISPLAY names"));
    assert!(world.site.shell("vfdctl -d front keys").unwrap_err().contains("no keypad"));
}

#[test]
fn keys_are_printed_as_they_come() {
    let world = World::new(&format!("{DOTS}{SEGMENTS}"));
    let [plain, json, mut once] =
        ["", "--json", "--once"].map(|flag| world.site.spawn(&format!("exec vfdctl keys {flag}")));
    world.tap_until("menu", || {
        plain.output().contains("press menu\nrelease menu\n") && !json.output().is_empty() && once.has_ended()
    });
    assert_eq!((once.finish(), once.output()), (Some(0), "press menu\n".into()));
    let event: Value = serde_json::from_str(json.output().lines().next().unwrap()).unwrap();
    assert!(event["name"] == "menu" && event["display"] == "keys" && event["monotonic_usec"].is_u64());
    assert!(world.site.shell("vfdctl keys --once --timeout 0.05").unwrap_err().contains("no key was pressed"));
}

#[test]
fn status_keeps_users_text_as_text() {
    let world = World::new(DOTS);
    let hostile = options([("name", "\x1B[2J\u{9B}\n".into()), ("text", "\"q\" \\\x1B".into())]);
    world.client.call(FRONT, "Display.CreateScreen", &hostile).unwrap();
    assert!(!world.sh("vfdctl status; vfdctl status --json").contains(['\x1B', '\u{9B}']));
    let status: Value = serde_json::from_str(&world.sh("vfdctl status --json")).unwrap();
    assert_eq!(
        (&status[0]["lines"][0], &status[0]["screens"][1]["name"]),
        (&json!("\"q\" \\           "), &json!("\x1B[2J\u{9B}\n"))
    );
}

#[test]
fn the_lamp_test_lasts_as_long_as_the_command() {
    let world = World::new(SEGMENTS);
    world.sh("vfdctl text 1");
    let test = world.site.spawn("exec vfdctl test 600");
    world.expect(KEYS, &"8.".repeat(8));
    drop(test);
    world.expect(KEYS, "1");
}

#[test]
fn bars_and_the_clock_are_drawn() {
    let world = World::new(DOTS);
    world.sh("vfdctl text Volume && vfdctl bar --label Vol 55");
    world.expect(FRONT, "Volume|Vol ██████▌");
    assert!(
        world.sh(r"printf '10\nnonsense\n100%%\n' | vfdctl bar --row 0 2>&1").contains("\"nonsense\" is not a number")
    );
    world.expect(FRONT, &format!("{}|Vol ██████▌", "█".repeat(16)));
    world.sh(r"vfdctl bar --label $(printf 'Caf\351') 0");
    world.expect(FRONT, &format!("{}|Café", "█".repeat(16)));
    let _clock = world.site.spawn(r"exec vfdctl clock --format $(printf '%%C%%n\351t')");
    world.expect(FRONT, "       20|       ét");
}

#[test]
fn icons_and_fields_go_by_name() {
    let world = World::new(&DOTS.replace("'pt6314'\ncolumns = 16\nrows = 2", "'pt6302'\npanel = 'proximus-v4'"));
    world.sh("vfdctl icon REC && vfdctl icon fm && vfdctl icon fm off && vfdctl field seconds 1");
    assert_eq!(world.client.get::<Vec<String>>(FRONT, "Simulator.Outputs"), ["G3.10", "G3.13", "G3.29"]);
    assert!(world.site.shell("vfdctl icon nope").unwrap_err().contains("use one of: am, antenna, ch,"));
}

#[test]
fn the_rom_is_paged_beside_each_known_map() {
    let world = World::new(&format!("{DOTS}rom = '007'"));
    let mut pages = world.site.spawn("exec vfdctl rom");
    world.expect(FRONT, "БДЖЗИЙЛΠУЦЧШЩЪЫЭ");
    pages.wait_for_output("007    Б  Д  Ж");
    pages.type_line("30");
    world.expect(FRONT, "0123456789:;<=>?");
    pages.type_line("");
    world.expect(FRONT, "@ABCDEFGHIJKLMNO");
    assert_eq!(pages.finish(), Some(0));
}

#[test]
fn watch_follows_the_display_and_snapshot_is_svg() {
    let world = World::new(SEGMENTS);
    let watch = world.site.spawn("exec vfdctl watch");
    watch.wait_for_output("╭─ keys ─");
    world.sh("vfdctl text 47");
    watch.wait_for_output("│ ┃  ┃    ┃");
    let svg = world.sh("vfdctl snapshot");
    let document = roxmltree::Document::parse(&svg).unwrap();
    let lit = document.descendants().find(|node| node.has_attribute("filter")).unwrap();
    assert_eq!(lit.children().count(), 4 + 3);
    assert!(world.site.shell("vfdctl snapshot x.PNG").unwrap_err().contains("a snapshot is SVG; name it x.svg"));
    assert_eq!(world.sh("vfdctl snapshot x.svg && echo x.*"), "x.svg");
}

#[test]
fn whatever_is_on_or_off_can_be_toggled() {
    let world = World::new(&DOTS.replace("'pt6314'\ncolumns = 16\nrows = 2", "'pt6302'\npanel = 'proximus-v4'"));
    for (toggle, look, expected) in [
        ("power toggle", "power", "off\non"),
        ("port p1 Toggle", "port | grep P1", "P1 off\nP1 on"),
        ("icon REC toggle", "icon | grep rec", "rec on\nrec off"),
    ] {
        assert_eq!(world.sh(&format!("for _ in 1 2; do vfdctl {toggle}; vfdctl {look}; done")), expected);
    }
}

#[test]
fn a_time_may_have_its_unit() {
    let world = World::new(SEGMENTS);
    world.sh("vfdctl text --align centre --scroll-step-ms 0.5s 1 && vfdctl keys --timeout 10ms && vfdctl test 10ms");
    assert_eq!(world.client.get::<u32>(KEYS, "Screen.ScrollStepMs"), 500);
    world.sh("vfdctl notify --timeout 10ms 2 && vfdctl notify --timeout 1h 3 && vfdctl notify -t 10 4");
    world.expect(KEYS, "3");
    assert!(world.site.shell("vfdctl keys --timeout 2kg").unwrap_err().contains("give a time like"));
}

#[test]
fn the_clock_is_in_the_zone_of_its_caller() {
    let world = World::new(DOTS);
    world.sh("cp /usr/share/zoneinfo/Asia/Kathmandu zone");
    for (zone, shown) in [("Asia/Tokyo", "+0900"), ("XYZ+3", "-0300"), ("$PWD/zone", "+0545"), ("", "+0000")] {
        let _clock = world.site.spawn(&format!("TZ={zone} exec vfdctl clock --format %z"));
        world.expect(FRONT, &format!("     {shown}"));
    }
    assert!(world.site.shell("vfdctl clock --format %!").unwrap_err().contains("the format is bad"));
}

#[test]
fn a_new_time_zone_shows_without_a_restart() {
    let site = Site::new();
    site.shell("ln -s /usr/share/zoneinfo/Asia/Tokyo localtime").unwrap();
    let config = format!("{DOTS}\n[display.front.care]\nclock_after_s = 1\nclock_format = '%z'");
    let world = World::start(site, &config, &format!("TZ=$PWD/localtime {SIMULATE}"));
    world.expect(FRONT, "     +0900");
    world.sh("ln -sf /usr/share/zoneinfo/Asia/Kathmandu localtime");
    world.expect(FRONT, "     +0545");
}

#[test]
fn one_pipe_fills_two_rows_or_carries_text_and_a_bar() {
    let world = World::new(DOTS);
    world.sh(r"printf 'Pink Floyd\tTime\n' | vfdctl text --separator '\t'");
    world.expect(FRONT, "Pink Floyd|Time");
    let mut pipe = world.site.spawn("exec vfdctl bar --separator ' ; ' --priority info");
    for (line, shown) in [
        ("Copying ; 25", "Copying|████"),
        ("50", "Copying|████████"),
        ("", "Pink Floyd|Time"),
        ("Volume ; 3/4 ; 75%", "Volume|3/4 █████████"),
        ("Playing ; Part Ⅲ ; 100", "Playing|Part III ███████"),
        ("Copying ; a very long file name ; 100", "Copying|a very long ████"),
    ] {
        pipe.type_line(line);
        world.expect(FRONT, shown);
    }
    assert_eq!((pipe.finish(), pipe.errors().as_str()), (Some(0), ""));
}

#[test]
fn text_says_when_another_screen_hides_it() {
    let world = World::new(DOTS);
    assert_eq!(world.sh("vfdctl text seen 2>&1"), "");
    let clock = world.site.spawn("exec vfdctl clock --priority foreground --format clock");
    world.expect(FRONT, "     clock");
    let warning = format!(
        "vfdctl: on front this is behind the screen \"clock\" of vfdctl[{}], and shows once that goes",
        clock.pid()
    );
    for command in [
        "vfdctl text a",
        "vfdctl line 1 b",
        "vfdctl bar 5",
        "seq 3 | vfdctl text",
        "echo c | vfdctl text -p background",
    ] {
        assert_eq!(world.sh(&format!("{command} 2>&1")).lines().next().unwrap(), warning, "{command}");
    }
    for priority in ["foreground", "alert", "hidden"] {
        assert_eq!(world.sh(&format!("echo d | vfdctl text -p {priority} 2>&1")), "", "{priority}");
    }
}

#[test]
fn the_advice_for_hidden_text_makes_it_show() {
    let world = World::new(DOTS);
    let advice = || -> Vec<String> {
        world.sh("vfdctl text mine 2>&1").split('`').skip(1).step_by(2).map(String::from).collect()
    };
    for priority in ["info", "foreground"] {
        let other = world.site.spawn(&format!("exec vfdctl text --priority {priority} other"));
        world.expect(FRONT, "other");
        let [raise_text] = &advice()[..] else { panic!("not one command") };
        let text = world.site.spawn(&format!("exec {raise_text} raised"));
        world.expect(FRONT, "raised");
        drop((text, other));
        world.expect(FRONT, "mine");
    }
    world.sh("vfdctl notify --timeout 1h note");
    world.sh(&advice()[0]);
    world.expect(FRONT, "mine");
}

#[test]
fn four_rows_work_from_the_command_line_to_the_snapshot() {
    let world = World::new(&DOTS.replace("pt6314", "cu-u").replace("16\nrows = 2", "20\nrows = 4"));
    world.sh("vfdctl text --separator / one/two/three/four && vfdctl line 3 --right 4th last");
    world.expect(FRONT, "one|two|three|last             4th");
    assert!(world.site.shell("vfdctl line 4 fifth").unwrap_err().contains("row"));
    let drawn = world.sh("vfdctl watch --once");
    // Within its frame, a row is two lines of Braille, or four of blocks in a wide terminal.
    assert!([2 + 4 * 2, 2 + 4 * 4].contains(&drawn.lines().count()), "{drawn}");
    world.sh("vfdctl snapshot display.svg");
    let svg = std::fs::read_to_string(world.site.path("display.svg")).unwrap();
    assert_eq!(svg.matches("<use ").count(), 20 * 4 * 5 * 8);
}

#[test]
fn notifications_are_dismissed_and_those_that_a_reload_drops_are_logged() {
    let world = World::new(DOTS);
    world.sh("vfdctl text base; for tag in a b c; do vfdctl notify --timeout 1h --tag $tag $tag; done");
    world.sh("vfdctl notify --dismiss --tag a");
    world.expect(FRONT, "b");
    world.sh("vfdctl notify --dismiss");
    world.expect(FRONT, "base");
    assert!(world.site.shell("vfdctl notify --dismiss text").unwrap_err().contains("cannot be used with"));

    world.sh(r"vfdctl notify --timeout 1h $'Door\nopen'");
    world.site.configure(&DOTS.replace("16", "20"));
    world.sh("vfdctl reload");
    world.daemon.wait_for_output(r#"display front: the notification "Door\nopen" is dropped, since the display stops"#);
    assert_eq!(world.daemon.errors().matches("notification").count(), 1);
}

#[test]
fn press_taps_the_keys_of_a_matrix_and_of_input_devices() {
    let world = World::new(&format!("{DOTS}{MENU_KEYS}{SEGMENTS}care = {{ sleep_after_s = 1, wake_only = true }}"));
    world.client.listen();
    let refusal = world.site.shell("vfdctl -d front press up nope").unwrap_err();
    assert!(refusal.contains("there is no key \"nope\"; use one of: "), "{refusal}");
    world.sh("vfdctl -d front press DOWN key_enter");
    until(|| world.client.keys(FRONT, "Keypad.Key").join(", "), "press down, release down, press enter, release enter");

    until(|| world.client.get::<bool>(KEYS, "Display.Asleep"), true);
    world.sh("vfdctl -d keys press up up KS1K1");
    until(|| world.client.keys(KEYS, "Keypad.Key").join(", "), "press up, release up, press menu, release menu");
}
