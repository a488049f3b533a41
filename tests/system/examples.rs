//! The scripts in `examples/`.

use crate::support::*;

fn start(world: &World, script: &str, arguments: &str) -> Process {
    world.site.spawn(&format!("exec {} {arguments}", repository(script).display()))
}

#[test]
fn the_shell_loop_acts_on_keys() {
    let world = World::new(&format!("{}brightness = 10", SEGMENTS.replace("hold_ms = 0", "hold_ms = 50")));
    let _script = start(&world, "examples/keys.sh", "--display keys");
    world.tap_until("up", || world.client.get::<u32>(KEYS, "Display.Brightness") > 10);
    world.key(KEYS, "right", true);
    world.expect(KEYS, "right");
    world.key(KEYS, "menu", true);
    until(|| world.client.get::<bool>(KEYS, "Display.Power"), false);
}

#[test]
fn the_python_client_counts_keys_on_its_own_screen() {
    let world = World::new(SEGMENTS);
    let script = start(&world, "examples/client.py", "keys");
    world.expect(KEYS, "PrESS");
    world.tap("menu");
    world.tap("up");
    world.expect(KEYS, "2 up");
    drop(script);
    world.expect(KEYS, "");
}

#[test]
fn the_first_example_of_the_manual_works_however_slowly_the_daemon_starts() {
    let page = std::fs::read_to_string(repository("docs/getting-started.md")).unwrap();
    let script = page.split("```sh\n").nth(1).unwrap().split("```").next().unwrap();
    let site = Site::new();
    // The daemon starts only once vfdctl has looked for it in vain.
    let looks = site.spawn("exec dbus-monitor member=ListActivatableNames");
    looks.wait_for_output("NameLost");
    let late = "vfdd() { read -r < gate; exec vfdd \"$@\"; }";
    let examples = repository("examples");
    let shell = site.spawn(&format!("set -e; mkfifo gate; ln -s {} .; {late}\n{script}echo done", examples.display()));
    looks.wait_for_output("member=ListActivatableNames");
    site.shell("echo > gate").unwrap();
    shell.wait_for_output("done");
    assert!(shell.output().contains("front") && !shell.errors().contains("warning"), "{}", shell.errors());
    assert!(site.shell("vfdctl status").unwrap().contains("|Hello "));
}

#[test]
fn the_kiosk_s_menu_opens_on_its_key_restarts_the_app_and_shuts_down() {
    let world = World::new(&format!("{DOTS}{}", MENU_KEYS.replace("'escape'", "'menu'")));
    let bindings = std::fs::read_to_string(repository("examples/bindings")).unwrap();
    let here = format!("PATH=$PWD:$PATH {}", repository("examples").display());
    std::fs::write(world.site.path("bindings"), bindings.replace("/usr/share/doc/vfdd/examples", &here)).unwrap();
    world.sh("printf '#!/bin/sh\\necho systemctl $*\\n' > systemctl && chmod +x systemctl");
    let bind = crate::bind::bind(&world, "--file bindings");
    let open = || {
        until(|| world.sh(&format!("cat /proc/{}/task/*/children", bind.pid())), "");
        world.work("menu");
        world.expect(FRONT, "Kiosk        1/3|>Restart app");
    };
    open();
    world.work("down enter");
    world.expect(FRONT, "Brightness   100|████████████████");
    world.work("down down enter");
    until(|| world.sh("vfdctl brightness"), "80");
    open();
    world.work("enter");
    world.expect(FRONT, "Restarted");
    for answer in ["enter", "down enter"] {
        open();
        world.work("up enter");
        world.expect(FRONT, "Shut down?   1/2|>No");
        world.work(answer);
    }
    until(|| bind.output(), "systemctl restart kiosk\nsystemctl poweroff\n");
    assert_eq!(world.sh("vfdctl brightness"), "80", "the menu's keys have reached no binding");
}
