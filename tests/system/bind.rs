//! `vfdctl bind`, with real commands.

use std::fs;

use rustix::process::Signal;

use crate::support::*;

/// Starts it with one more binding, for `right`, and waits until that works.
pub fn bind(world: &World, arguments: &str) -> Process {
    let bind = world.site.spawn(&format!("exec vfdctl bind {arguments} 'right=echo ready >&2'"));
    let press = || {
        world.work("right");
        bind.errors().contains("ready")
    };
    until(press, true);
    bind
}

#[test]
fn event_data_stays_data_and_it_survives_the_daemon() {
    let config =
        format!("{DOTS}{}", MENU_KEYS.replace("'up'", "'$(touch${IFS}x);'").replace("hold_ms = 0", "hold_ms = 20"));
    let mut world = World::new(&config);
    let file = "\u{FEFF}# Mine\r\n\r\n $(TOUCH${IFS}x); = echo \"$VFDD_DISPLAY $VFDD_KEY $VFDD_ACTION\"\r\n";
    fs::write(world.site.path("bindings"), file).unwrap();
    let bind = bind(&world, "--file bindings 'enter=echo short' 'enter:hold=echo $VFDD_ACTION; exit 3'");
    world.work("$(touch${IFS}x);");
    bind.wait_for_output("front $(touch${IFS}x); press\n");
    assert!(!world.site.path("x").exists());

    world.key(FRONT, "enter", true);
    bind.wait_for_output("the command for enter:hold has ended with exit status: 3");
    world.key(FRONT, "enter", false);
    world.site.configure(&format!("{DOTS}{MENU_KEYS}"));
    world.daemon.signal(Signal::KILL);
    world.restart(SIMULATE);
    world.work("enter");
    until(|| bind.output(), "front $(touch${IFS}x); press\nhold\nshort\n");
}

#[test]
fn a_slow_command_neither_piles_up_nor_holds_up_another_nor_leaves_a_zombie() {
    let world = World::new(&format!("{DOTS}{MENU_KEYS}"));
    world.sh("mkfifo gate");
    let bind = bind(&world, "'up=echo slow; read line < gate' 'down=sleep 0.3; echo later'");
    world.work("up up up up up down");
    until(|| bind.output(), "slow\nlater\n");
    world.sh("echo > gate");
    until(|| world.sh(&format!("cat /proc/{}/task/*/children", bind.pid())), "");
    world.work("down");
    until(|| bind.output(), "slow\nlater\nlater\n");
}

#[test]
fn a_bad_binding_is_refused_with_its_place() {
    let world = World::new(&format!("{DOTS}{MENU_KEYS}"));
    for (line, told) in [
        ("vfdctl bind up", "\"up\" is no binding; write `KEY=COMMAND`"),
        ("vfdctl bind up=a UP:press=b", "UP is bound twice"),
        ("vfdctl bind up:long=a", "write `up:hold`"),
        ("vfdctl bind top=a", "there is no key \"top\"; use one of: up, down"),
        ("printf 'up=a\\nplay=b' > f; vfdctl bind -f f", "f:2: there is no key \"play\""),
        ("echo '# up=a' > f; vfdctl bind -f f", "there is no binding"),
        ("vfdctl bind -f missing", "missing: No such file"),
    ] {
        let errors = world.site.shell(line).unwrap_err();
        assert!(errors.contains(told), "{line}: {errors}");
    }
}

#[test]
fn the_hold_that_opens_the_menus_runs_no_binding() {
    let address = loopback_address();
    let keys = MENU_KEYS.replace("'escape'", "'play'").replace("hold_ms = 0", "hold_ms = 20");
    let world = World::new(&format!("{DOTS}{keys}lcdproc = '{address}'"));
    let bind = bind(&world, "'enter=echo short' 'enter:hold=echo long' 'play=sleep 0.1; echo other'");
    let _client = Lcdproc::with(address, "client_set -name Kiosk\nmenu_add_item {} a action Go");
    world.key(FRONT, "enter", true);
    world.expect(FRONT, "Kiosk        1/2|>Go");
    world.key(FRONT, "enter", false);
    world.work("play");
    until(|| bind.output(), "other\n");
}
