use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;

use rustix::process::Signal;

use super::*;

fn open(web: &WebApp, sent: &str) -> TcpStream {
    let mut stream = TcpStream::connect(web.address()).unwrap();
    stream.set_read_timeout(Some(TIMEOUT)).unwrap();
    stream.write_all(sent.as_bytes()).unwrap();
    stream
}

fn get(web: &WebApp, path: &str) -> TcpStream {
    open(web, &format!("GET /{path} HTTP/1.1\r\nHost: localhost\r\n\r\n"))
}

/// `None` if the connection is closed without an answer.
fn status(mut stream: &TcpStream) -> Option<u16> {
    let mut start = [0; "HTTP/1.1 200".len()];
    stream.read_exact(&mut start).ok()?;
    str::from_utf8(&start[9..]).unwrap().parse().ok()
}

#[test]
fn streams_leave_room_for_requests_and_a_full_server_refuses_at_once() {
    let world = World::new(DOTS);
    let web = WebApp::start(&world.site, "");
    let events = format!("{D}/events");
    let streams = Vec::from_iter((0..128).map(|_| get(&web, &events)));
    assert!(streams.iter().all(|stream| status(stream) == Some(200)));
    assert_eq!([&*events, D].map(|path| web.send(&format!("GET {path}"), "", &[]).0), [503, 200]);

    let idle = Vec::from_iter((0..128).map(|_| open(&web, "")));
    assert_eq!(status(&open(&web, "")), Some(503));
    drop((streams, idle));
    until(|| status(&get(&web, &events)), Some(200));
}

#[test]
fn a_slow_or_large_request_is_cut_off() {
    let world = World::new(DOTS);
    let web = WebApp::start(&world.site, "");
    let put = format!("PUT /{D}/screen HTTP/1.1\r\nHost: localhost\r\n");
    let (silent, half_a_head) = (open(&web, ""), open(&web, &put));
    let (half_a_body, mut kept_alive) = (open(&web, &format!("{put}Content-Length: 9\r\n\r\n{{")), get(&web, D));

    assert_eq!(status(&open(&web, &format!("{put}Content-Length: 999999999999\r\n\r\n"))), Some(413));
    let whole_and_large = format!("{put}Content-Length: 5000000\r\n\r\n{}", " ".repeat(5_000_000));
    assert_eq!(status(&open(&web, &whole_and_large)), Some(413));
    let chunk = format!("{put}Transfer-Encoding: chunked\r\n\r\n10001\r\n{}", " ".repeat(0x10001));
    assert_eq!(status(&open(&web, &chunk)), Some(413));
    assert_eq!(status(&open(&web, &format!("{put}Padding: {}", "a".repeat(100 * 1024)))), Some(431));

    assert_eq!(status(&half_a_body), Some(408));
    for mut stream in [&silent, &half_a_head] {
        stream.read_to_end(&mut Vec::new()).unwrap();
    }
    kept_alive.read_to_end(&mut Vec::new()).unwrap();
}

#[test]
fn a_client_that_stops_reading_holds_up_nobody_and_then_gets_the_newest_state() {
    const FRAMES: usize = 60;
    let world = World::new(DOTS);
    let web = WebApp::start(&world.site, "");
    let (stalled, reader) = (get(&web, "api/events"), web.follow(&format!("{D}/events"), &[]));
    for frame in 1..=FRAMES {
        let text = format!("Frame {frame}.");
        world.client.write(FRONT, &text);
        until(|| newest(&reader, "display", "lines")[0].as_str().map(|line| line.trim().to_string()), Some(text));
    }
    let lines = BufReader::new(stalled).lines().map(Result::unwrap);
    let older =
        lines.take_while(|line| !line.contains(&format!("Frame {FRAMES}."))).filter(|line| line == "event: picture");
    assert!((1..FRAMES / 3).contains(&older.count()));
}

#[test]
fn with_no_page_open_the_bus_sends_it_nothing() {
    let world = World::new(DOTS);
    let web = WebApp::start(&world.site, "");
    let rules = || {
        let call = "busctl call org.freedesktop.DBus /org/freedesktop/DBus org.freedesktop.DBus.Debug.Stats";
        world.sh(&format!("{call} GetAllMatchRules")).matches("io.vfdd1").count()
    };
    web.get(D);
    assert_eq!(rules(), 0);
    let streams = [web.follow("api/events", &[]), web.follow(&format!("{D}/screens"), &["--data", "{}"])];
    streams.iter().for_each(|stream| stream.wait_for_output("\n\n"));
    assert_ne!(rules(), 0);
    drop(streams);
    until(rules, 0);
}

#[test]
#[ignore = "takes long; tests/run-slow soak"]
fn soak_a_frozen_daemon_is_told_of_and_outlasted() {
    let world = World::new(DOTS);
    let web = WebApp::start(&world.site, "");
    let stream = web.follow(&format!("{D}/events"), &[]);
    stream.wait_for_output("event: display");
    world.daemon.signal(Signal::STOP);
    assert_eq!(web.send(&format!("PUT {D}/screen"), r#"{"text":"Late"}"#, &[]).0, 503);
    stream.wait_for_output("vfdd does not answer");
    world.daemon.signal(Signal::CONT);
    until(|| newest(&stream, "display", "lines")[0].clone(), "Late            ");
}
