//! `vfdctl playing` and `spectrum` with Debian's mpd, mpDris2 and cava.

mod mopidy_and_mpv;
mod quirks;

use std::fs;
use std::io::Write;
use std::net::{SocketAddr, TcpListener};

use rustix::process::Signal;

use crate::apps::{PLAYER_KEYS, expect_where};
use crate::run;
use crate::support::*;

/// Answers one request with sound that has no end, no length and no tags.
fn serve_radio() -> SocketAddr {
    let listener = TcpListener::bind(loopback_address()).unwrap();
    let address = listener.local_addr().unwrap();
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let head = "HTTP/1.0 200 OK\r\nContent-Type: audio/L16;rate=8000;channels=1\r\n\r\n";
            std::thread::spawn(move || {
                stream.write_all(head.as_bytes()).ok();
                while stream.write_all(&[0; 4096]).is_ok() {}
            });
        }
    });
    address
}

#[test]
#[ignore = "needs mpd; run tests/run-slow players"]
fn mpd_starts_late_obeys_the_keys_plays_a_stream_dies_and_returns() {
    let (world, address) = (World::new(&format!("{DOTS}{PLAYER_KEYS}")), loopback_address());
    world.client.write(FRONT, "base");
    let playing = world.site.spawn(&format!("exec vfdctl playing --mpd {address}"));
    playing.wait_for_output("Connection refused");
    for _ in 0..2 {
        let mpd = Mpd::start(&world.site, address, "");
        assert_eq!(mpd.tell("seek 0 300"), "OK");
        expect_where(&world, |text| text.contains("|▶ 5:0") && text.ends_with("████▌"));
        world.work("play");
        expect_where(&world, |text| text.contains("|⏸ 5:0"));
        world.work("play Next");
        expect_where(&world, |text| text.starts_with("untagged|▶ 0:0"));
        assert_eq!(mpd.tell("setvol 25"), "OK");
        world.expect(FRONT, "Volume        25|████");
        world.work("previous");
        expect_where(&world, |text| text.starts_with("Symphony No. 9,"));
        world.work("stop");
        world.expect(FRONT, "base");

        let radio = serve_radio();
        assert_eq!([mpd.tell(&format!("add http://{radio}/live?key=secret")), mpd.tell("play 2")], ["OK", "OK"]);
        expect_where(&world, |text| {
            text.starts_with(&format!("{}|▶ 0:0", radio.ip())) && text.ends_with(['1', '2', '3'])
        });
        mpd.process.signal(Signal::KILL);
        world.expect(FRONT, "base");
    }
}

#[test]
#[ignore = "needs mpd; run tests/run-slow players"]
fn mpd_on_a_socket_takes_a_password_and_a_wrong_one_is_told() {
    let world = World::new(DOTS);
    let mpd = Mpd::start(&world.site, loopback_address(), r#"password "s3 \"cret@read,add,control""#);
    assert_eq!(mpd.tell("play"), "OK");
    for (setting, told) in [("./mpd.socket", "you don't have permission"), ("wrong@./mpd.socket", "incorrect password")]
    {
        let playing = world.site.spawn(&format!("MPD_HOST={setting} exec vfdctl playing"));
        playing.wait_for_output(told);
        assert!(!playing.errors().contains("wrong@"));
    }
    fs::write(world.site.path("password"), "s3 \"cret\r\n").unwrap();
    let _playing =
        world.site.spawn("exec vfdctl playing --mpd ./mpd.socket --mpd-password-file password --format {artist}");
    world.expect(FRONT, "Dvořák");
}

#[test]
#[ignore = "needs mpd; run tests/run-slow players"]
fn mpd_is_found_on_an_abstract_socket() {
    let (world, address) = (World::new(DOTS), loopback_address());
    let socket = format!("@mpd-{}", address.ip());
    let mpd = Mpd::start(&world.site, address, &format!("bind_to_address \"{socket}\""));
    assert_eq!(mpd.tell("play"), "OK");
    let _playing = world.site.spawn(&format!("MPD_HOST={socket} exec vfdctl playing --format {{artist}}"));
    world.expect(FRONT, "Dvořák");
}

#[test]
#[ignore = "needs mpd and mpDris2; run tests/run-slow players"]
fn a_real_mpris_player_is_followed_and_controlled() {
    let world = World::new(&format!("{DOTS}{PLAYER_KEYS}"));
    let mpd = Mpd::start(&world.site, loopback_address(), "");
    assert_eq!(mpd.tell("seek 0 300"), "OK");
    let _playing = world.site.spawn(r"exec vfdctl playing --mpd ./none --format '{artist}\n{icon} {elapsed}/{length}'");
    let (host, port) = (mpd.address.ip(), mpd.address.port());
    let bridge =
        world.site.spawn(&format!("HOME=$PWD exec /usr/bin/python3 /usr/bin/mpDris2 --host {host} --port {port}"));
    expect_where(&world, |text| text.starts_with("Dvořák|▶ 5:") && text.ends_with("/10:00"));
    world.work("play");
    expect_where(&world, |text| text.starts_with("Dvořák|⏸ 5:"));
    drop(bridge);
    world.expect(FRONT, "");
}

#[test]
#[ignore = "needs mpd and cava; run tests/run-slow players"]
fn cava_with_the_shipped_config_draws_what_mpd_plays() {
    let world = World::new(DOTS);
    world.client.write(FRONT, "base");
    let mpd = Mpd::start(&world.site, loopback_address(), "");
    let config = fs::read_to_string(repository("config/cava.conf")).unwrap();
    fs::write(world.site.path("cava.conf"), config.replace("/run/mpd/", "")).unwrap();
    let cava = format!("HOME=$PWD XDG_CONFIG_HOME=$PWD {} cava.conf", repository("systemd/checked-cava").display());
    // The loop stands for the service's restarts.
    let _spectrum = world.site.spawn(&format!("while true; do {cava} | vfdctl spectrum; done"));
    assert_eq!(mpd.tell("play"), "OK");
    expect_where(&world, |text| text.contains('█') && text.chars().all(|c| " |▁▂▃▄▅▇█".contains(c)));
    assert_eq!(mpd.tell("stop"), "OK");
    world.expect(FRONT, "base");
}

#[test]
#[ignore = "needs mpd; run tests/run-slow players"]
fn a_cava_that_does_not_read_its_pipe_is_ended() {
    let site = Site::new();
    let mpd = Mpd::start(&site, loopback_address(), "");
    assert_eq!(mpd.tell("play"), "OK");
    let deaf = "#!/usr/bin/python3\nimport threading\nthreading.Thread(target=threading.Event().wait).start()\n";
    fs::write(site.path("cava"), deaf).unwrap();
    fs::write(site.path("cava.conf"), "method = fifo\r\nsource = cava.fifo\r\n").unwrap();
    let script = repository("systemd/checked-cava");
    let mut cava = site.spawn(&format!("chmod +x cava && PATH=$PWD:$PATH exec {} cava.conf", script.display()));
    assert_eq!(cava.finish(), None);
    assert!(cava.errors().contains("cava does not read cava.fifo"), "{}", cava.errors());
}

#[test]
#[ignore = "needs mpd and cava; run tests/run-slow players"]
fn one_config_gives_mpd_s_tags_its_volume_on_a_knob_and_cava_s_bars() {
    let (world, address) = (World::new(DOTS), loopback_address());
    let mpd = Mpd::start(&world.site, address, "");
    assert_eq!([mpd.tell("setvol 30"), mpd.tell("play")], ["OK", "OK"]);
    let cava = fs::read_to_string(repository("config/cava.conf")).unwrap();
    fs::write(world.site.path("cava.conf"), cava.replace("/run/mpd/", "")).unwrap();
    let spectrum = format!(
        "show = 'spectrum'\ncommand = 'HOME=$PWD exec {} cava.conf'",
        repository("systemd/checked-cava").display()
    );
    let rows = "['{{ player.artist }} {{ player.samplerate }}', '{{ player.length }} {{ player.volume }}']";
    let screens = format!("[[screen]]\nshow = 'playing'\nrows = {rows}\nturn = 1\n[[screen]]\n{spectrum}\nturn = 1");
    run::reload(&world, &format!("{DOTS}{MENU_KEYS}\n{}mpd = '{address}'\n{screens}", run::KNOB));
    let mut apps = world.site.spawn(run::RUN);
    world.expect(FRONT, "Dvořák 8000|10:00 30");
    world.work(&["right"; 20].join(" "));
    world.expect(FRONT, "Dvořák 8000|10:00 70");
    expect_where(&world, |text| text.contains('█') && text.chars().all(|c| " |▁▂▃▄▅▇█".contains(c)));
    apps.signal(Signal::TERM);
    assert_eq!(apps.finish(), Some(0));
}

#[test]
#[ignore = "needs mpd; run tests/run-slow players"]
fn the_track_of_an_mpd_that_hangs_goes_after_its_end() {
    let (world, address) = (World::new(DOTS), loopback_address());
    world.client.write(FRONT, "base");
    let mpd = Mpd::start(&world.site, address, "");
    let playing = world.site.spawn(&format!("exec vfdctl playing --mpd {address}"));
    assert_eq!(mpd.tell("seek 0 595"), "OK");
    expect_where(&world, |text| text.contains("|▶ 9:5"));
    mpd.process.signal(Signal::STOP);
    world.expect(FRONT, "base");
    playing.wait_for_output("it does not answer");
    mpd.process.signal(Signal::CONT);
    expect_where(&world, |text| text.contains("|▶ "));
}
