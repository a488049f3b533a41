//! `vfdd --trace` and `vfdctl decode`.

use std::fs;

use rustix::process::Signal;
use serde_json::Value;
use vfdd_testkit::join;

use crate::support::*;

pub const TRACED: &str = "exec vfdd --config vfdd.toml --simulate --trace bus.vcd";

/// Each text that a capture shows, with its rows joined by `|`.
pub fn texts(site: &Site, arguments: &str) -> Vec<String> {
    let lines = site.shell(&format!("vfdctl decode --json {arguments}")).unwrap();
    let text = |line: &str| {
        let mut view: Value = serde_json::from_str(line).unwrap();
        join(&serde_json::from_value::<Vec<String>>(view["lines"].take()).unwrap())
    };
    lines.lines().map(text).collect()
}

#[test]
fn a_trace_is_whole_while_the_daemon_runs_and_after_it_is_killed() {
    let mut world = World::start(Site::new(), DOTS, TRACED);
    for text in ["Grüße|aus Köln", "Bye"] {
        world.sh(&format!("vfdctl text --separator '|' '{text}'"));
        until(|| texts(&world.site, "bus.vcd --chip pt6314").pop(), Some(text.to_string()));
    }
    world.daemon.signal(Signal::KILL);
    world.daemon.finish();
    let told = world.sh("vfdctl decode bus.vcd --chip PT6314-001 --columns 16");
    assert!(told.contains("write: \"B\"  [FA 42]") && told.ends_with("No violations."), "{told}");
    assert!(world.sh("vfdctl decode bus.vcd").starts_with("pt6314        fits\n"));
    assert!(world.sh("cat bus.vcd | vfdctl decode /dev/stdin --chip pt6314 | head -n 1").contains("function set"));
}

#[test]
fn each_display_has_a_file_that_goes_on_over_a_reload_unless_its_wires_change() {
    let config = format!("{DOTS}greeting = 'One'\n{SEGMENTS}greeting = 'HELP'");
    let world = World::start(Site::new(), &config, TRACED);
    let rewired = config.replace("One", "Two").replace("spidev0.1'", "spidev0.1', reset = 5").replace("HELP", "PLAY");
    world.site.configure(&rewired);
    world.sh("vfdctl reload");
    let front = texts(&world.site, "bus.vcd --chip pt6314");
    assert!(front.contains(&"One".into()) && front.contains(&"Two".into()), "{front:?}");
    assert!(texts(&world.site, "bus-keys.vcd --chip pt6315-s").contains(&"HELP".into()));
    assert!(texts(&world.site, "bus-keys-2.vcd --chip pt6315-s").contains(&"PLAY".into()));
}

#[test]
fn a_trace_that_cannot_be_made_stops_the_start_and_one_that_fills_the_disk_only_warns() {
    let site = Site::new();
    site.configure(DOTS);
    let errors = site.shell(&TRACED.replace("bus.vcd", "none/bus.vcd")).unwrap_err();
    assert!(errors.contains("cannot write the trace none/bus.vcd: No such file"), "{errors}");
    let errors = site.shell("vfdd --config vfdd.toml --simulate --trace vfdd.toml").unwrap_err();
    assert!(errors.contains("it exists, and only a file named *.vcd is replaced"), "{errors}");
    assert!(site.shell("cat vfdd.toml").unwrap().starts_with("[display"));
    let world = World::start(site, DOTS, &TRACED.replace("bus.vcd", "/dev/full"));
    world.daemon.wait_for_output("the trace /dev/full ends here, since it cannot be written");
    world.sh("vfdctl text Still");
    world.expect(FRONT, "Still");
}

#[test]
fn a_trace_that_cannot_be_made_in_a_reload_stops_its_display_until_the_next() {
    let world = World::start(Site::new(), DOTS, TRACED);
    world.site.configure(&format!("{DOTS}{SEGMENTS}"));
    world.sh("mkdir bus-keys.vcd");
    assert!(world.site.shell("vfdctl reload").unwrap_err().contains("cannot write the trace"));
    world.daemon.wait_for_output("that display is stopped until the next reload");
    world.sh("rmdir bus-keys.vcd && vfdctl reload && vfdctl --display keys text 8");
    world.expect(KEYS, "8");
}

#[test]
fn an_error_names_the_file_and_what_to_change() {
    let site = Site::new();
    fs::write(site.path("a.csv"), "Time [s],Channel 0,Channel 1,Channel 2\n0,1,1,1\n0.1,1,0,1\n").unwrap();
    for (arguments, expected) in [
        ("none.sr", "none.sr: No such file"),
        ("/dev/zero", "/dev/zero: this is no capture"),
        ("a.csv", "the file has the channels Channel 0, Channel 1, Channel 2. Name them as in --pins 'cs=Channel 0,"),
        ("a.csv --pins cs=0,clk=1,din=2", "there is no frame on cs=Channel 0,clk=Channel 1,din=Channel 2"),
        ("a.csv --chip pt6302 --columns 17", "the PT6302 cannot drive 17 columns; use 1 to 16"),
        ("a.csv --chip tm1638 --panel qyf", "give a file, or one of: aotom"),
        ("a.csv --chip cu-u --rom 002", "neither a ROM of the CU-U (katakana, international)"),
    ] {
        let errors = site.shell(&format!("vfdctl decode {arguments}")).unwrap_err();
        assert!(errors.contains(expected), "{arguments}: {errors}");
    }
}

#[test]
fn a_terminal_shows_a_progress_bar_until_the_end() {
    let site = Site::new();
    let _server = site.spawn("exec tmux -u -f /dev/null -S tmux -D");
    until(|| site.path("tmux").exists(), true);
    let screen = || site.shell("tmux -S tmux capture-pane -p").unwrap();
    // The pipe gives the file a piece at a time.
    site.shell("mkfifo pipe; tmux -S tmux new -d -x 80 -y 24 'vfdctl decode pipe; echo status $?; cat'").unwrap();
    let capture = repository("tests/captures/simulated-tm1638.vcd");
    let mut writer = site.spawn(&format!("exec cat {} - > pipe", capture.display()));
    let nudge = || {
        writer.type_line("$comment more $end");
        screen().contains(" %")
    };
    until(nudge, true);
    drop(writer);
    until(|| screen().contains("status 0"), true);
    assert!(screen().contains("fits") && !screen().contains(" %"), "{}", screen());
}

/// `docs/captures.md` says how to add one.
#[test]
fn every_kept_capture_shows_its_texts() {
    let (site, mut captures) = (Site::new(), 0);
    for path in fs::read_dir(repository("tests/captures")).unwrap().map(|file| file.unwrap().path()) {
        if path.extension().is_some_and(|ending| ending != "txt") {
            let notes = fs::read_to_string(path.with_extension("txt")).unwrap();
            let mut lines = notes.lines().filter(|line| !line.starts_with('#'));
            let mut shown = texts(&site, &format!("{} {}", path.display(), lines.next().unwrap())).into_iter();
            for text in lines {
                assert!(shown.any(|shown| shown == text), "{} does not go on to show {text}", path.display());
            }
            captures += 1;
        }
    }
    assert!(captures > 0);
}
