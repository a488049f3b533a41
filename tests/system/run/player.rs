//! `[player]`: the knob, and who gets a key.

use rustix::process::Signal;

use super::{reload, start};
use crate::apps::{AIR, expect_where, player};
use crate::support::*;

pub const KNOB: &str = "[player]\nkeys = { right = 'volume_up', left = 'volume_down', enter = 'play' }\n";

fn with_player() -> (World, Process, Process) {
    let (world, apps) = start(&format!("{DOTS}{MENU_KEYS}\n{KNOB}mpd = './none'\n[[screen]]\nshow = 'playing'"));
    let player = player(&world, "one", &world.site.address, &[&["Volume 0.3"], &AIR[..]].concat());
    expect_where(&world, |text| text.starts_with("Air"));
    (world, apps, player)
}

#[test]
fn the_knob_loses_no_click_on_a_slow_player_and_works_a_menu_while_that_is_open() {
    let (world, _apps, player) = with_player();
    world.work(&["right"; 20].join(" "));
    world.expect(FRONT, "Volume        70|███████████▏");
    until(|| player.output().ends_with("Volume 0.70\n"), true);

    let mut menu = world.site.spawn("exec vfdctl number --max 9 --value 5 Bass");
    expect_where(&world, |text| text.contains("Bass"));
    world.work("right enter");
    assert_eq!((menu.finish(), menu.output()), (Some(0), "6\n".into()));
    world.work("left enter");
    until(|| player.output().ends_with("Volume 0.70\nVolume 0.68\nPlayPause\n"), true);
}

#[test]
fn a_key_that_bind_has_taken_is_left_to_it_even_after_a_restart_of_the_daemon() {
    let (mut world, _apps, player) = with_player();
    let claimed = |world: &World| -> Vec<String> {
        world.client.call(FRONT, "Keypad.ListClaimed", &()).unwrap().body().deserialize().unwrap()
    };
    let bind = world.site.spawn("exec vfdctl bind 'ENTER=echo bound'");
    until(|| claimed(&world), ["enter"]);
    world.daemon.signal(Signal::KILL);
    world.restart(SIMULATE);
    until(|| claimed(&world), ["enter"]);
    world.work("enter right");
    bind.wait_for_output("bound");
    until(|| player.output(), "Volume 0.32\n");
    drop(bind);
    until(|| claimed(&world).len(), 0);
    world.work("enter");
    player.wait_for_output("PlayPause");
}

#[test]
fn ignore_and_only_choose_among_the_players() {
    let (world, _apps, _player) = with_player();
    let _browser = player(&world, "chromium.instance7", &world.site.address, &["PlaybackStatus 'Playing'"]);
    expect_where(&world, |text| text.starts_with("Playing"));
    for (choice, shown) in [("ignore = 'Chromium'", "Air"), ("only = ['chromium']", "Playing")] {
        reload(
            &world,
            &format!("{DOTS}[player]\nmpd = './none'\n{choice}\n[[screen]]\nrows = ['{{{{ player.title }}}}']"),
        );
        world.expect(FRONT, shown);
    }
}
