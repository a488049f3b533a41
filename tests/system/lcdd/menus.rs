//! Menus: the same keys on both servers, and Debian's clients on ours.

use std::fs;
use std::net::SocketAddr;

use super::{Server, script};
use crate::support::*;

/// LCDd with its curses driver in tmux, which is how it can be given keys.
struct KeyedLcdd {
    address: SocketAddr,
    site: Site,
}

impl KeyedLcdd {
    fn start() -> Self {
        let (address, site) = (loopback_address(), Site::new());
        let drivers = site.shell("dirname $(dpkg -L lcdproc | grep /curses.so)").unwrap();
        let keys = ["Enter", "Up", "Down", "Left", "Right"].map(|key| format!("{key}Key={key}\n")).concat();
        let config = format!(
            "[server]\nDriverPath={drivers}/\nBind={}\nPort={}\nDriver=curses\nForeground=yes\nReportLevel=0\nUser=root\n\
             [menu]\nMenuKey=Escape\n{keys}",
            address.ip(),
            address.port()
        );
        fs::write(site.path("LCDd.conf"), config).unwrap();
        site.shell("tmux -S tmux new -d 'ESCDELAY=10 exec /usr/sbin/LCDd -c LCDd.conf'").unwrap();
        Self { address, site }
    }

    /// LCDd takes a menu's keys only from the frame in which that covers `observer`'s screen.
    fn wait_until_menu_is(is_open: bool, observer: &mut Lcdproc) {
        let last_event = || {
            observer.ask("");
            observer.events.last().cloned().unwrap_or_default()
        };
        until(last_event, if is_open { "ignore s" } else { "listen s" });
    }

    /// Types a key, and returns the lines that it causes. A key that `client` holds follows it, to mark their end.
    fn press(&self, key: &str, client: &mut Lcdproc) -> Vec<String> {
        self.site.shell(&format!("tmux -S tmux send-keys {key} z")).unwrap();
        let mut lines = Vec::new();
        let is_done = || {
            lines.extend(client.ask(""));
            client.events.pop().is_some()
        };
        until(is_done, true);
        lines
    }
}

impl Drop for KeyedLcdd {
    fn drop(&mut self) {
        self.site.shell("kill -9 $(tmux -S tmux display -p '#{pane_pid}'); tmux -S tmux kill-server").ok();
    }
}

#[test]
#[ignore = "needs LCDd; run tests/run-slow lcdd"]
fn the_replies_and_events_of_menus_agree() {
    let (lcdd, vfdd) = (KeyedLcdd::start(), Server::vfdd());
    let mut theirs = Lcdproc::with(lcdd.address, "client_add_key -exclusively z");
    let mut observer = Lcdproc::with(lcdd.address, "screen_add s\nscreen_set s -priority foreground");
    let mut ours = Lcdproc::connect(vfdd.address);
    let mut events = 0;
    for line in script("menus").lines().filter(|line| !line.starts_with('#')) {
        let Some(keys) = line.strip_prefix("! ") else {
            let without_greeting = |replies: Vec<String>| if line == "hello" { Vec::new() } else { replies };
            assert_eq!(without_greeting(ours.ask(line)), without_greeting(theirs.ask(line)), "{line}");
            continue;
        };
        for (index, key) in keys.split(' ').enumerate() {
            KeyedLcdd::wait_until_menu_is(!front(&vfdd.world).is_empty(), &mut observer);
            let wanted = lcdd.press(key, &mut theirs);
            vfdd.world.work(&key.to_lowercase());
            let mut seen = Vec::new();
            let collect = || {
                seen.extend(ours.ask(""));
                seen.len() >= wanted.len()
            };
            until(collect, true);
            assert_eq!(seen, wanted, "key {index} of {line}");
            events += wanted.len();
        }
    }
    assert!(events > 60, "{events}");
}

fn front(world: &World) -> String {
    world.client.text(FRONT, "Display.Lines")
}

/// Opens the menus once they have `first` as their first entry, which is after the client has sent them.
fn open_at(world: &World, first: &str) {
    let look = || {
        world.work("escape");
        Some(front(world)).filter(|text| !text.contains(first))
    };
    until(look, None);
}

#[test]
#[ignore = "needs Debian's lcdexec; run tests/run-slow lcdd"]
fn lcdexec_runs_a_command_with_arguments_from_the_keys() {
    let Server { address, world, .. } = &Server::vfdd();
    let config = "[lcdexec]\nShell=/bin/sh\n[MainMenu]\nEntry=Idle\nEntry=Tools\n[Idle]\nExec=\"touch wrong\"\n\
                  [Tools]\nEntry=Job\n[Job]\nFeedback=yes\nExec=\"echo one 'and two' >> ran\"\n";
    fs::write(world.site.path("lcdexec.conf"), config).unwrap();
    let _lcdexec =
        world.site.spawn(&format!("exec lcdexec -f -c lcdexec.conf -a {} -p {}", address.ip(), address.port()));
    open_at(world, "1/2|>Idle");
    world.work("down enter");
    world.expect(FRONT, "Tools|>Job");
    world.work("enter");
    until(|| front(world).contains("succeeded"), true);
    assert_eq!(world.sh("cat ran && ! test -e wrong"), "one and two");
}

#[test]
#[ignore = "needs Debian's lcdproc; run tests/run-slow lcdd"]
fn the_checkboxes_of_debians_client_switch_its_screens() {
    let Server { address, world, .. } = &Server::vfdd();
    let command = format!("touch empty; exec lcdproc -c empty -f -s {} -p {} !M !L !T C", address.ip(), address.port());
    let _client = world.site.spawn(&command);
    until(|| front(world).starts_with("CPU ["), true);
    open_at(world, ">CPU               ☑");
    world.work("enter down down enter escape");
    until(|| Some(front(world)).filter(|text| !(text.starts_with("M ") && text.contains("|S "))), None);
    assert!(!world.sh("vfdctl status").contains("\"C\""));
}
