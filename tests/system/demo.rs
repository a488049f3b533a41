//! `vfdd --demo`, in a terminal and without one.

use std::path::Path;

use rustix::process::Signal;

use crate::support::*;

const NO_SESSION: &str = "export DBUS_SESSION_BUS_ADDRESS=unix:path=$PWD/none TMPDIR=$PWD;";

/// Whether any process still has this site's folder on its command line, but its own broker.
fn leftovers(site: &Site) -> bool {
    let marker = format!("{}", site.path("vfdd-demo").display());
    let commands = std::fs::read_dir("/proc")
        .unwrap()
        .flatten()
        .filter_map(|entry| std::fs::read(entry.path().join("cmdline")).ok());
    commands.into_iter().any(|command| String::from_utf8_lossy(&command).contains(&marker))
}

#[test]
fn its_printed_commands_work_and_it_leaves_nothing_behind() {
    for (setting, signal) in
        [(NO_SESSION, Signal::INT), (NO_SESSION, Signal::KILL), ("export TMPDIR=$PWD;", Signal::TERM)]
    {
        let site = Site::new();
        let mut demo = site.spawn(&format!("{setting} exec vfdd --demo"));
        demo.wait_for_output("pt6315: |");
        assert_eq!(leftovers(&site), setting == NO_SESSION);
        let output = demo.output();
        for (command, display) in output.lines().zip(["pt6314: |Hello", "pt6302: |Hello", "pt6314: |Again"]) {
            site.shell(&if command.starts_with("echo") { command.replace("Hello", "Again") } else { command.into() })
                .unwrap();
            demo.wait_for_output(display);
        }
        let url = output.lines().find_map(|line| line.strip_prefix("In a browser: ")).unwrap();
        crate::web::send(url, "PUT api/displays/pt6315/screen", r#"{"text":"8312"}"#, &[]);
        demo.wait_for_output("pt6315: |8312");
        demo.signal(signal);
        assert_eq!(demo.finish(), (signal != Signal::KILL).then_some(0));
        until(|| leftovers(&site) || site.shell("ls").unwrap().contains("vfdd-demo"), false);
    }
}

#[test]
fn without_dbus_it_still_draws_and_says_what_to_install() {
    let site = Site::new();
    let demo =
        site.spawn(&format!("{NO_SESSION} PATH=$PWD exec {} --demo", Path::new(env!("CARGO_BIN_EXE_vfdd")).display()));
    demo.wait_for_output("apt install dbus");
    demo.wait_for_output("pt6302: |Grüße aus Köln");
}

#[test]
fn in_a_terminal_it_draws_four_chips_and_takes_keys() {
    let site = Site::new();
    let _server = site.spawn("exec tmux -u -f /dev/null -S tmux -D");
    until(|| site.path("tmux").exists(), true);
    let tmux = |arguments: &str| site.shell(&format!("tmux -S tmux {arguments}")).unwrap();
    let screen = |window: &str| tmux(&format!("capture-pane -p -t {window}"));
    tmux("new -d -s demo -x 80 -y 24 'TMPDIR=$PWD vfdd --demo; echo status $?; cat'");
    until(
        || {
            ["PT6314", "PT6302", "PT6313-S", "PT6315-S", "busctl --user", "http://127.0.0.1:"]
                .map(|word| screen("demo").contains(word))
        },
        [true; 6],
    );

    let keys = site.spawn("exec vfdctl keys");
    let press = || {
        tmux("send-keys -t demo Down");
        // Typed this fast, the key stays down, so a listener that missed the press hears only repeats.
        ["press down", "repeat down"].iter().any(|event| keys.output().contains(event))
    };
    until(press, true);
    until(|| site.shell("vfdctl -d pt6302 brightness").unwrap() != "100", true);

    let open_menu = || {
        tmux("send-keys -t demo m");
        site.shell("vfdctl -d pt6313 status").unwrap().contains("a menu covers everything")
    };
    until(open_menu, true);

    tmux("new -d -s watch -x 80 -y 24 'vfdctl -d pt6315 watch; echo status $?; cat'");
    site.shell("vfdctl -d pt6315 text 44444444").unwrap();
    until(|| screen("watch").contains(&"┃  ┃ ".repeat(8)), true);
    for window in ["watch", "demo"] {
        tmux(&format!("send-keys -t {window} q"));
        until(|| screen(window), "status 0");
    }
}

#[test]
fn it_shows_any_one_chip_and_its_printed_commands_reach_that() {
    let site = Site::new();
    for chip in vfd_drivers::Chip::all() {
        let mut demo = site.spawn(&format!("{NO_SESSION} exec vfdd --demo {chip}"));
        let is_drawn =
            |line: &str| line.starts_with("demo: |") && line.contains(|c: char| c.is_ascii_digit() || c == 'ü');
        until(|| demo.output().lines().any(is_drawn), true);
        for (command, text) in demo.output().lines().zip(["One", "Both"]) {
            site.shell(&command.replace("Hello", text)).unwrap();
            demo.wait_for_output(&format!("demo: |{text}"));
        }
        demo.signal(Signal::TERM);
        assert_eq!((demo.finish(), demo.errors()), (Some(0), String::new()), "{chip}");
    }
    assert!(
        site.shell("vfdd --demo ssd1306").unwrap_err().contains("is not a chip that vfdd drives; use one of: pt6302")
    );
}

#[test]
fn its_menu_works_on_a_chip_that_scans_no_keys() {
    let site = Site::new();
    let demo = site.spawn("TMPDIR=$PWD exec vfdd --demo pt6302");
    demo.wait_for_output("demo: |");
    let client = Client::connect(&site.address);
    for key in "menu enter down enter down down enter up enter".split(' ') {
        client.call("/io/vfdd1/displays/demo", "Simulator.PressKey", &key).unwrap();
        client.call("/io/vfdd1/displays/demo", "Simulator.ReleaseKey", &key).unwrap();
    }
    demo.wait_for_output("demo: |Hi ZOU");
    assert_eq!(site.shell("vfdctl brightness").unwrap(), "90");
}
