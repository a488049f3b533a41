//! Debian's Mopidy, which speaks MPD's protocol in its own way, and mpv with its MPRIS plugin.

use std::fs;
use std::io::{Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};

use crate::apps::expect_where;
use crate::support::*;

/// The bytes of sound between two titles.
const TITLE_INTERVAL: usize = 4096;

/// A station that sends `sound` with whatever `title` is at the time, in SHOUTcast's way.
fn serve_station(sound: Vec<u8>, title: Arc<Mutex<&'static str>>) -> SocketAddr {
    let listener = TcpListener::bind(loopback_address()).unwrap();
    let address = listener.local_addr().unwrap();
    let send = move |mut stream: TcpStream| -> std::io::Result<()> {
        let _request = stream.read(&mut [0; 4096])?;
        write!(
            stream,
            "HTTP/1.0 200 OK\r\nContent-Type: audio/flac\r\nicy-name: Radio\r\nicy-metaint: {TITLE_INTERVAL}\r\n\r\n"
        )?;
        for part in sound.chunks_exact(TITLE_INTERVAL) {
            let mut text = format!("StreamTitle='{}';", title.lock().unwrap()).into_bytes();
            text.resize(text.len().next_multiple_of(16), 0);
            stream.write_all(&[part, &[(text.len() / 16) as u8], &text].concat())?;
            // Somewhat faster than it plays.
            std::thread::sleep(std::time::Duration::from_millis(200));
        }
        Ok(())
    };
    std::thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            let send = send.clone();
            std::thread::spawn(move || send(stream).ok());
        }
    });
    address
}

#[test]
#[ignore = "needs Mopidy; run tests/run-slow players"]
fn mopidy_gives_a_file_s_length_and_a_station_s_titles() {
    let (world, address) = (World::new(&DOTS.replace("16", "20")), loopback_address());
    Mpd::make_music(&world.site);
    let (ip, port, music) = (address.ip(), address.port(), world.site.path("music").display().to_string());
    let settings = format!(
        "-o mpd/hostname={ip} -o mpd/port={port} -o http/enabled=false -o 'audio/output=fakesink sync=true' \
         -o file/media_dirs={music} -o mpd/zeroconf="
    );
    let process = world.site.spawn(&format!("HOME=$PWD exec /usr/bin/python3 /usr/bin/mopidy {settings}"));
    let mopidy = Mpd { address, process };
    let _playing = world.site.spawn(&format!("exec vfdctl playing --mpd {address}"));
    assert_eq!([mopidy.tell(&format!("add file://{music}/song.flac")), mopidy.tell("play")], ["OK", "OK"]);
    expect_where(&world, |text| text.contains("|▶ 0:0") && text.ends_with("10:00"));
    assert_eq!(mopidy.tell("seekcur 300"), "OK");
    expect_where(&world, |text| text.contains("|▶ 5:0") && text.contains('█'));

    world.sh(
        "head -c 2400000 /dev/urandom | flac --silent --force-raw-format --endian little --sign signed --channels 1 \
              --bps 16 --sample-rate 8000 --no-padding -c - > live.flac 2>/dev/null",
    );
    let title = Arc::new(Mutex::new("First"));
    let station = serve_station(fs::read(world.site.path("live.flac")).unwrap(), title.clone());
    assert_eq!([mopidy.tell(&format!("add http://{station}/live")), mopidy.tell("play 1")], ["OK", "OK"]);
    expect_where(&world, |text| text.starts_with("First"));
    *title.lock().unwrap() = "BjÃ¶rk &amp; Co";
    expect_where(&world, |text| text.starts_with("Björk & Co"));
}

#[test]
#[ignore = "needs mpv; run tests/run-slow players"]
fn mpv_s_next_file_has_a_time_that_runs() {
    let world = World::new(DOTS);
    Mpd::make_music(&world.site);
    let _playing = world.site.spawn("exec vfdctl playing --mpd ./none");
    let _mpv = world
        .site
        .spawn("HOME=$PWD exec mpv --ao=null --no-terminal --{ --start=596 music/song.flac --} music/untagged.flac");
    expect_where(&world, |text| text.contains("|▶ 9:5"));
    for time in ["0:0", "0:03"] {
        expect_where(&world, |text| text.starts_with(&format!("untagged|▶ {time}")));
    }
}
