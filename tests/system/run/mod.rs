//! `vfdctl run`, with `check`, `reload`, `status` and `doctor` around it.

mod player;
mod screens;
mod values;

pub use player::KNOB;
use rustix::process::Signal;
use vfdd_client::protocol::ScreenEntry;

use crate::support::*;

pub const RUN: &str = "exec vfdctl run --config vfdd.toml";

/// A daemon and its apps, on one config.
pub fn start(config: &str) -> (World, Process) {
    let world = World::new(config);
    let apps = world.site.spawn(RUN);
    expect_status(&world, "Apps:");
    (world, apps)
}

/// Returns the warnings.
pub fn reload(world: &World, config: &str) -> String {
    world.site.configure(config);
    world.sh("vfdctl reload 2>&1")
}

#[track_caller]
pub fn expect_status(world: &World, part: &str) {
    until(|| Some(world.sh("vfdctl status")).filter(|status| !status.contains(part)), None);
}

/// The ids of the screens with this name.
fn screen_ids(world: &World, name: &str) -> Vec<u64> {
    let screens: Vec<ScreenEntry> = world.client.get(FRONT, "Display.Screens");
    screens.iter().filter(|screen| screen.name == name).map(|screen| screen.id).collect()
}

fn own_screen(text: &str) -> String {
    format!("[[screen]]\nname = '{text}'\nrows = ['{text}']\n")
}

#[test]
fn check_lists_the_displays_and_the_apps() {
    let site = Site::new();
    let summary = site.shell(&format!("vfdctl check -c {} 2>&1", repository("examples/music-player.toml").display()));
    assert_eq!(summary.unwrap(), "front: PT6314, 20x2, 0 icons, 3 keys\nscreen playing\nscreen clock\nplayer\nmqtt");
}

#[test]
fn a_reload_changes_only_what_has_changed_and_a_bad_one_nothing() {
    let (world, mut apps) = start(&format!("{DOTS}{}{}", own_screen("stays"), own_screen("goes")));
    until(|| screen_ids(&world, "goes").len(), 1);
    let stays = screen_ids(&world, "stays");

    world.site.configure(&format!("{DOTS}brightness = 5\n[[screen]]\nrows = ['{{{{ hots }}}}']"));
    let refusal = world.site.shell("vfdctl reload").unwrap_err();
    assert!(
        refusal.ends_with("vfdd.toml:8: screen.rows: there is no value \"hots\"; did you mean `host`?"),
        "{refusal}"
    );
    assert!(world.sh("vfdctl check -c vfdd.toml 2>&1; echo $?").ends_with("`host`?\n78"));
    assert!(world.site.shell("vfdctl doctor").unwrap_err().contains("FAIL  apps: "));
    apps.signal(Signal::HUP);
    apps.wait_for_output("the old config stays in force");
    assert_eq!((world.sh("vfdctl brightness"), screen_ids(&world, "goes").len()), ("100".into(), 1));

    assert_eq!(reload(&world, &format!("{DOTS}{}{}", own_screen("new"), own_screen("stays"))), "");
    until(|| ["new", "goes"].map(|name| screen_ids(&world, name).len()), [1, 0]);
    assert_eq!(screen_ids(&world, "stays"), stays);
    assert_eq!(world.sh("vfdctl check -c vfdd.toml"), "front: PT6314, 16x2, 0 icons, 0 keys\nscreen new\nscreen stays");

    assert_eq!(reload(&world, DOTS), "");
    assert_eq!(apps.finish(), Some(0));
    assert!(apps.errors().contains("there is nothing to run"));
    assert!(reload(&world, &format!("{DOTS}{}", own_screen("new"))).contains("the config's apps do not run"));
    assert!(world.site.shell("vfdctl doctor").unwrap_err().contains("FAIL  apps: the config's apps do not run"));
}

#[test]
fn screens_follow_the_displays_through_reloads_and_restarts() {
    let screens = "[[screen]]\nrows = ['{{ display.columns }}']\n";
    let (mut world, _apps) = start(&format!("{DOTS}{screens}"));
    world.expect(FRONT, "16");
    let only_keys = "[[screen]]\ndisplay = 'keys'\nrows = ['HELP']\npriority = 'foreground'";
    reload(&world, &format!("{}{SEGMENTS}{screens}{only_keys}", DOTS.replace("16", "20")));
    world.expect(FRONT, "20");
    world.expect(KEYS, "HELP");

    world.daemon.signal(Signal::KILL);
    world.site.configure(&format!("{SEGMENTS}{}", own_screen("123")));
    world.restart(SIMULATE);
    world.expect(KEYS, "123");
    assert!(world.site.shell("vfdctl run -c vfdd.toml").unwrap_err().contains("another `vfdctl run` is on"));
    assert!(world.sh("busctl introspect io.vfdd1.Apps /io/vfdd1/Apps").contains("a(sss)"));
}

#[test]
fn the_apps_start_before_the_daemon_and_outlive_the_bus() {
    let site = Site::new();
    let config = format!("{DOTS}{}", own_screen("here"));
    site.configure(&config);
    let apps = site.spawn(&format!("{RUN} --bus system"));
    let status = || site.shell("busctl call io.vfdd1.Apps /io/vfdd1/Apps io.vfdd1.Apps Status").unwrap_or_default();
    until(|| status().contains("waiting"), true);
    let mut world = World::start(site, &config, SIMULATE);
    world.expect(FRONT, "here");
    world.site.broker.signal(Signal::TERM);
    world.site.broker.finish();
    apps.wait_for_output("the bus has gone");
    world.site.broker = Site::start_broker(&world.site.address);
    world.client = Client::connect(&world.site.address);
    world.wait_for_name();
    world.expect(FRONT, "here");
}

#[test]
fn what_fails_is_told_and_stops_nothing_else() {
    let config = format!(
        "{DOTS}[player]\nmpd = './none'\n[mqtt]\nbroker = '{}'\n[value.gone]\nfile = 'gone'\n[value.word]\ncommand = 'echo a'\n\
         [value.hangs]\ncommand = 'sleep 1000'\ntimeout = '1h'\n[[screen]]\nshow = 'playing'\n\
         [[screen]]\nrows = ['{{{{ word | round }}}}', 'fine']\n[[screen]]\nrows = ['{{{{ gone }}}} {{{{ hangs }}}} {{{{ word }}}}']",
        loopback_address()
    );
    let (world, mut apps) = start(&config);
    world.expect(FRONT, "-- -- a");
    world.expect(FRONT, "--|fine");
    for part in [
        "player has failed: MPD at ./none",
        "Connection refused",
        "gone: No such file",
        "vfdd.toml:19: screen: invalid op",
    ] {
        expect_status(&world, part);
    }
    let findings = world.site.shell("vfdctl doctor").unwrap_err();
    assert!(
        findings.starts_with("vfdctl: 4 checks have failed") && findings.contains("ok    apps: value word: \"a\""),
        "{findings}"
    );
    assert!(world.sh("vfdctl status --json").contains("\"condition\": \"failed\""));
    assert!(reload(&world, &config).contains("vfdctl: value gone: "));
    apps.signal(Signal::TERM);
    assert_eq!(apps.finish(), Some(0));
}
