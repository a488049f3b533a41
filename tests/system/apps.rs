//! `vfdctl playing`, `spectrum` and `system`, on stand-ins for what they follow. `players.rs` has real programs.

use std::collections::BTreeSet;
use std::fs;

use rustix::process::Signal;
use vfdd_testkit::SPI;

use crate::support::*;

pub const PLAYER_KEYS: &str =
    "input = []\nkeys = { KEY_PLAY = 'play', KEY_NEXT = 'Next', KEY_PREVIOUS = 'previous', KEY_STOP = 'stop' }\n";

/// From the largest display to eight digits. Nothing scrolls on them.
fn displays() -> [String; 5] {
    [
        "chip = 'cu-u'\ncolumns = 20\nrows = 4",
        "chip = 'pt6314'\ncolumns = 20\nrows = 2",
        "chip = 'pt6302'\ncolumns = 16",
        "chip = '8-md-06inkm'",
        "chip = 'pt6315-s'\ncolumns = 8",
    ]
    .map(|hardware| format!("[display.front]\n{hardware}\n{SPI}\ntext = {{ scroll = 'clip' }}\n"))
}

fn reload(world: &World, config: &str) {
    world.site.configure(config);
    world.sh("vfdctl reload");
}

/// Waits until the display has been asked to show something that `fits`.
#[track_caller]
pub fn expect_where(world: &World, fits: impl Fn(&str) -> bool) {
    until(|| Some(world.client.text(FRONT, "Display.Lines")).filter(|text| !fits(text)), None);
}

pub fn player(world: &World, name: &str, bus: &str, lines: &[&str]) -> Process {
    let script = repository("tests/system/mpris.py");
    let mut player =
        world.site.spawn(&format!("DBUS_SESSION_BUS_ADDRESS={bus} exec /usr/bin/python3 {} {name}", script.display()));
    lines.iter().for_each(|line| player.type_line(line));
    player
}

pub const AIR: [&str; 3] = [
    "Metadata {'xesam:title': <'Air'>, 'xesam:artist': <['Bach']>, 'mpris:length': <uint64 300000000>}",
    "Position 150000000",
    "PlaybackStatus 'Paused'",
];

#[test]
fn the_track_suits_each_display_and_follows_a_reload_and_a_restart() {
    let displays = displays();
    let mut world = World::new(&displays[0]);
    let _playing = world.site.spawn("exec vfdctl playing --mpd ./none");
    let _player = player(&world, "one", &world.site.address, &AIR);
    let wanted = [
        "Air|Bach|⏸ 2:30          5:00|██████████",
        "Air - Bach|⏸ 2:30 ████     5:00",
        "⏸ Air - Bac 2:30",
        "⏸Air - B",
        "PAUSE",
    ];
    for (hardware, text) in displays.iter().zip(wanted) {
        reload(&world, hardware);
        world.expect(FRONT, text);
    }
    world.daemon.signal(Signal::KILL);
    world.site.configure(&displays[1]);
    world.restart(SIMULATE);
    world.expect(FRONT, wanted[1]);
}

#[test]
fn players_on_both_buses_come_and_go_and_the_keys_work_the_one_that_shows() {
    let (world, session) = (World::new(&format!("{DOTS}{PLAYER_KEYS}")), Site::new());
    world.client.write(FRONT, "base");
    let mut first = player(&world, "one", &world.site.address, &[AIR[0], AIR[1], "PlaybackStatus 'Playing'"]);
    let _playing =
        world.site.spawn(&format!("DBUS_SESSION_BUS_ADDRESS={} exec vfdctl playing --mpd ./none", session.address));
    expect_where(&world, |text| text.starts_with("Air - Bach|▶ 2:3") && !text.contains("2:30"));

    let stream =
        ["Metadata {'xesam:url': <'http://radio.example/a'>, 'xesam:artist': <3>}", "PlaybackStatus 'Playing'"];
    let mut second = player(&world, "two", &session.address, &stream);
    expect_where(&world, |text| text.starts_with("radio.example|▶ 0:0") && text.ends_with(char::is_numeric));
    second.type_line(r"Metadata {'xesam:title': <'{bar}\n\u001b[2J$(x)'>}");
    expect_where(&world, |text| text.starts_with("{bar}  [2J$(x)|▶"));
    second.type_line("Volume 0.5");
    world.expect(FRONT, "Volume        50|████████");
    world.work("play Next previous stop");
    until(|| second.output(), "PlayPause\nNext\nPrevious\nStop\n");

    drop(second);
    expect_where(&world, |text| text.starts_with("Air - Bach|▶"));
    first.type_line("PlaybackStatus 'Stopped'");
    world.expect(FRONT, "base");
    world.work("play");
    until(|| first.output(), "PlayPause\n");
}

#[test]
fn a_panel_s_own_icons_tell_the_state_and_a_format_the_rest() {
    let world = World::new(&format!("[display.front]\nchip = 'pt6312'\npanel = 'dvd-vfd1'\n{SPI}"));
    let _playing = world.site.spawn("exec vfdctl playing --mpd ./none --format '{remaining}'");
    let mut player = player(&world, "one", &world.site.address, &AIR);
    let lit = || {
        let (.., icons): vfdd_core::picture::WirePicture = world.client.get(FRONT, "Simulator.Glass");
        Vec::from_iter(icons.into_iter().filter(|(_, is_lit)| *is_lit).map(|(name, _)| name))
    };
    world.expect(FRONT, "2.30");
    until(lit, ["pause"]);
    player.type_line("PlaybackStatus 'Playing'");
    until(lit, ["disc", "play"]);
    assert!(world.site.shell("vfdctl playing --format '{titel}'").unwrap_err().contains("there is no field"));
}

#[test]
fn each_format_is_a_row() {
    let world = World::new(DOTS);
    let _playing = world.site.spawn("exec vfdctl playing --mpd ./none --format {icon} --format=-{remaining}");
    let _player = player(&world, "one", &world.site.address, &AIR);
    world.expect(FRONT, "⏸|-2:30");
}

#[test]
fn a_built_in_panel_s_own_keys_work_the_player() {
    let world =
        World::new(&format!("[display.front]\nchip = 'pt6311'\npanel = 'kenwood-dvf3060'\nkeypad = true\n{SPI}"));
    let _playing = world.site.spawn("exec vfdctl playing --mpd ./none --format 1");
    let player = player(&world, "one", &world.site.address, &AIR);
    world.expect(FRONT, "1");
    world.work("prev");
    player.wait_for_output("Previous");
}

#[test]
fn the_spectrum_shows_the_newest_frame_hides_in_silence_and_outlives_the_daemon() {
    let mut world = World::new(DOTS);
    world.client.write(FRONT, "base");
    let mut spectrum = world.site.spawn("exec vfdctl spectrum --max 16");
    spectrum.type_line("1;2;\n".repeat(5000) + "\u{1}\u{2}binary\n0;4;9;16;\r");
    world.expect(FRONT, "        ▁▁▁▁████|    ▄▄▄▄████████");
    spectrum.wait_for_output("set cava's output to `method = raw`");
    spectrum.type_line("0;0;");
    world.expect(FRONT, "base");

    world.daemon.signal(Signal::KILL);
    spectrum.type_line("16;");
    world.restart(SIMULATE);
    let all_steps = || {
        spectrum.type_line("1;2;3;4;5;6;7;8;9;10;11;12;13;14;15;16;");
        world.client.text(FRONT, "Simulator.Lines")
    };
    until(all_steps, "        ▁▂▃▄▅▇▇█|▁▂▃▄▅▇▇█████████");
    assert_eq!(spectrum.finish(), Some(0));
    assert!(world.site.shell("echo junk | vfdctl spectrum").unwrap_err().contains("without a frame"));
}

#[test]
fn the_machine_shows_in_turns_with_the_clock_and_under_a_track() {
    let displays = displays();
    let world = World::new(&displays[0]);
    world.sh("mkdir -p sys/class/{thermal/thermal_zone0,hwmon/hwmon1} && cd sys/class && \
              echo 48312 > thermal/thermal_zone0/temp && echo rpi_volt > hwmon/hwmon1/name");
    let _system = world.site.spawn("exec vfdctl system --sysfs sys");
    let host: String = world.sh("uname -n").chars().take(8).collect();
    expect_where(&world, |text| text.contains(&host));
    expect_where(&world, |text| text.contains("48°C|Disk ") && text.contains("Load ") && text.ends_with('%'));

    reload(&world, &displays[1].replace("scroll = 'clip'", "turn_ms = 200"));
    let _clock = world.site.spawn("exec vfdctl clock --format noon");
    let mut seen = BTreeSet::new();
    let collect = || {
        let text = world.client.text(FRONT, "Display.Lines");
        seen.extend([host.as_str(), "48°C", "noon"].into_iter().filter(|word| text.contains(word)));
        seen.len()
    };
    until(collect, 3);

    let _playing = world.site.spawn("exec vfdctl playing --mpd ./none");
    let _player = player(&world, "one", &world.site.address, &AIR);
    expect_where(&world, |text| text.starts_with("Air - Bach"));
    assert!(world.client.get::<String>(FRONT, "Display.Reason").contains("alone has the highest priority"));
    fs::write(world.site.path("sys/class/hwmon/hwmon1/in0_lcrit_alarm"), "1\n").unwrap();
    world.expect(FRONT, "   Under-voltage!|  Check the supply");
}
