//! What real players are known to do, played by the stand-in, and what surrounds them.

use std::fs;
use std::process::Command;

use rustix::process::Signal;
use vfdd_testkit::SPI;

use crate::apps::{AIR, expect_where, player};
use crate::run;
use crate::support::*;

const PLAYING: &str = "PlaybackStatus 'Playing'";
const TRACK: &str = "[[screen]]\nshow = 'playing'\n[player]\nmpd = './none'\n";

#[test]
fn a_position_below_zero_is_the_start_and_one_that_never_moves_is_counted_on() {
    let (world, _apps) = run::start(&format!("{DOTS}{TRACK}"));
    let mut player = player(&world, "one", &world.site.address, &[AIR[0], "Position -500000", PLAYING]);
    expect_where(&world, |text| text.contains("|▶ 0:03"));
    player.type_line("PlaybackStatus 'Paused'");
    expect_where(&world, |text| text.contains("|⏸ 0:") && !text.contains("0:00"));
}

#[test]
fn the_track_of_a_player_that_hangs_goes_and_comes_back() {
    let (world, _apps) = run::start(&format!("{DOTS}{TRACK}"));
    world.client.write(FRONT, "base");
    let player = player(&world, "one", &world.site.address, &[AIR[0], "Position 299000000", PLAYING]);
    expect_where(&world, |text| text.starts_with("Air - Bach"));
    player.signal(Signal::STOP);
    world.expect(FRONT, "base");
    run::expect_status(&world, "player one has failed: it does not answer");
    player.signal(Signal::CONT);
    expect_where(&world, |text| text.starts_with("Air - Bach"));
}

#[test]
fn on_one_row_a_long_title_is_read_to_its_end_and_then_the_progress_shows() {
    let display = format!(
        "[display.front]\nchip = '8-md-06inkm'\n{SPI}\ntext = {{ scroll_step_ms = 250, scroll_pause_ms = 0 }}\n"
    );
    let (world, _apps) = run::start(&format!("{display}{TRACK}"));
    let title = format!("Metadata {{'xesam:title': <'{}'>, 'xesam:artist': <['Bach']>}}", "x".repeat(73));
    let _player = player(&world, "one", &world.site.address, &[&title, PLAYING]);
    expect_where(&world, |text| {
        assert!(!text.contains(':'), "the progress has cut in");
        text.contains("Bach")
    });
    expect_where(&world, |text| text.contains("0:"));
}

#[test]
fn music_keeps_the_display_awake_unless_its_screen_is_passive() {
    let config = |more: &str| {
        let screen = TRACK.replace("'playing'", &format!("'playing'\nrows = ['{{{{ player.title }}}}']\n{more}"));
        format!("{DOTS}care.sleep_after_s = 1\n{screen}")
    };
    let (world, _apps) = run::start(&config(""));
    let is_asleep = || world.client.get::<bool>(FRONT, "Display.Asleep");
    let mut player = player(&world, "one", &world.site.address, &[AIR[0], PLAYING]);
    world.expect(FRONT, "Air");
    let began = std::time::Instant::now();
    until(|| is_asleep() || began.elapsed().as_secs() >= 2, true);
    assert!(!is_asleep());
    player.type_line("PlaybackStatus 'Paused'");
    until(is_asleep, true);
    player.type_line(PLAYING);
    until(is_asleep, false);
    run::reload(&world, &config("passive = true"));
    until(is_asleep, true);
}

/// The bus is as strict as the system's, and the rule that the package ships is given to whoever runs the test.
#[test]
fn a_player_that_only_its_own_user_may_call_shows_under_our_policy_and_is_logged_once_without() {
    for has_rule in [false, true] {
        let world = World::new(DOTS);
        let ours = fs::read_to_string(repository("dbus/io.vfdd1.conf")).unwrap();
        let ours = ours.split_once(r#"<policy user="vfdd-apps">"#).unwrap().1.split_once("</policy>").unwrap().0;
        let address = format!("unix:path={}", world.site.path("strict").display());
        let config = format!(
            r#"<busconfig><listen>{address}</listen><policy context="default"><allow user="*"/><allow own="*"/>
               <allow receive_sender="*"/><allow send_type="signal"/><allow send_type="method_return"/>
               <allow send_destination="org.freedesktop.DBus"/>{}</policy></busconfig>"#,
            if has_rule { ours } else { "" }
        );
        fs::write(world.site.path("strict.conf"), config).unwrap();
        let bus = Process::spawn(
            Command::new("dbus-daemon")
                .args(["--nofork", "--print-address", "--config-file"])
                .arg(world.site.path("strict.conf")),
        );
        bus.wait_for_output("guid=");
        let line = format!("DBUS_SYSTEM_BUS_ADDRESS={address} exec vfdctl --bus session playing --mpd ./none");
        let (playing, mut player) = (world.site.spawn(&line), player(&world, "spotifyd", &address, &AIR));
        if has_rule {
            expect_where(&world, |text| text.starts_with("Air - Bach"));
        } else {
            playing.wait_for_output("player spotifyd: the bus's policy refuses");
            let refusals = || bus.errors().matches("Rejected send message").count();
            let before = refusals();
            player.type_line(PLAYING);
            until(|| refusals() > before, true);
            assert_eq!(playing.errors().matches("refuses").count(), 1);
        }
    }
}

#[test]
fn a_pipe_that_cava_lacks_is_told_until_it_is_there() {
    let world = World::new(DOTS);
    fs::write(world.site.path("cava.conf"), "[input]\nmethod = fifo\nsource = mpd.fifo\n").unwrap();
    world.sh("printf '#!/bin/sh\\nwhile echo 1000; do sleep 0.1; done\\n' > cava && chmod +x cava");
    world.site.configure(&format!("{DOTS}[[screen]]\nshow = 'spectrum'\ncommand = './cava -p cava.conf'"));
    let confined = world.site.spawn(&format!("INVOCATION_ID=1 {}", run::RUN));
    confined.wait_for_output(if world.site.path("").starts_with("/tmp") { "is under /tmp" } else { "does not exist" });
    drop(confined);
    let apps = world.site.spawn(&format!("unset INVOCATION_ID; {}", run::RUN));
    apps.wait_for_output("cava's pipe \"mpd.fifo\" does not exist");
    let told = world.site.shell("vfdctl doctor --config vfdd.toml").unwrap_err();
    assert!(told.contains("FAIL  apps: spectrum: cava's pipe"), "{told}");
    world.sh("mkfifo mpd.fifo");
    expect_where(&world, |text| text.contains('█'));
}

#[test]
#[ignore = "needs iproute2 and user namespaces; run tests/run-slow players"]
fn the_address_is_that_of_the_default_route_and_no_container_s() {
    let world = World::new(&DOTS.replace("16", "20").replace("rows = 2", "rows = 4").replace("pt6314", "cu-u"));
    let script = "set -e; PATH=$PATH:/usr/sbin
        for name in balena0 hassio; do
          ip link add $name type bridge && ip link add $name-a type veth peer $name-b && ip link set $name-a master $name
          ip address add 172.16.${#name}.1/24 dev $name
          for link in $name{,-a,-b}; do ip link set $link up; done
        done
        ip link add lan type veth peer wan && ip link set lan up && ip link set wan up
        ip address add 192.0.2.7/24 dev lan && ip route add default via 192.0.2.1
        exec vfdctl system";
    fs::write(world.site.path("script"), script).unwrap();
    let _system = world.site.spawn("exec unshare --map-current-user --keep-caps --net bash script");
    expect_where(&world, |text| {
        text.contains("|lan        192.0.2.7|") && text.contains("Disk") && !text.contains("172.")
    });
}

#[test]
fn the_manual_s_script_for_raspotify_gives_a_screen() {
    let page = fs::read_to_string(repository("docs/players.md")).unwrap();
    let block = |start: &str| page.split(start).nth(1).unwrap().split("```").next().unwrap().to_string();
    let (world, _apps) = run::start(&format!("{DOTS}{}", block("```toml\n").replace("/run/spotify", "state")));
    fs::write(world.site.path("event"), block("#!/bin/sh\n")).unwrap();
    world.sh("PLAYER_EVENT=track_changed NAME='$(Air)' sh event && PLAYER_EVENT=playing sh event");
    world.expect(FRONT, "$(Air)");
    world.sh("PLAYER_EVENT=paused sh event");
    world.expect(FRONT, "");
}
