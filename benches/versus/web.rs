//! What the web app costs: idle, for a request, and with many pages open.

use std::io::{self, BufRead, BufReader, Write};
use std::net::{Shutdown, SocketAddr, TcpStream};
use std::thread::{self, sleep};
use std::time::{Duration, Instant};

use fastrand::Rng;

use crate::support::*;
use crate::{Contender, Report, built, median, usage};

const SPELL: Duration = Duration::from_secs(10);
const FRAMES_A_SECOND: u32 = 30;

fn connect(address: SocketAddr) -> TcpStream {
    let stream = TcpStream::connect(address).unwrap();
    stream.set_nodelay(true).unwrap();
    stream
}

/// From a request to its last byte: over D-Bus, and over a connection that is kept open, as a page's is.
fn latencies(vfdd: &Contender, address: SocketAddr) -> [Duration; 2] {
    let mut connection = BufReader::new(connect(address));
    let mut over_http = |text: &str| {
        let body = format!(r#"{{"text":"{text}"}}"#);
        let head =
            format!("PUT /api/displays/front/screen HTTP/1.1\r\nHost: localhost\r\nContent-Length: {}", body.len());
        connection.get_mut().write_all(format!("{head}\r\n\r\n{body}").as_bytes()).unwrap();
        let answer = Vec::from_iter((&mut connection).lines().map(Result::unwrap).take_while(|line| !line.is_empty()));
        assert_eq!(answer[0], "HTTP/1.1 204 No Content");
    };
    let mut rng = Rng::with_seed(1);
    let pair = |round: usize| {
        let (over_dbus, _) = vfdd.update(2 * round, &mut rng, &mut |text| vfdd.client.write(FRONT, text));
        (over_dbus, vfdd.update(2 * round + 1, &mut rng, &mut over_http).0)
    };
    let (dbus, http): (Vec<_>, Vec<_>) = (0..150).map(pair).unzip();
    [median(dbus), median(http)]
}

/// Reads what the built-in page does, and counts the pictures.
fn read_as_page(mut stream: &TcpStream) -> io::Result<usize> {
    stream.write_all(b"GET /api/events HTTP/1.1\r\nHost: localhost\r\n\r\n")?;
    let lines = BufReader::with_capacity(1 << 16, stream).split(b'\n').map_while(Result::ok);
    Ok(lines.filter(|line| line == b"event: picture").count())
}

/// The web app's share of a processor, and the fewest pictures a second that any page has had.
fn cost_of_pages(vfdd: &Contender, web: &Process, address: SocketAddr, count: usize) -> (f64, f64) {
    let mut spectrum = vfdd.site.spawn(&format!("exec {} spectrum", built("vfdctl").display()));
    let (pages, mut rng) = (Vec::from_iter((0..count).map(|_| connect(address))), Rng::with_seed(2));
    thread::scope(|scope| {
        let readers = Vec::from_iter(pages.iter().map(|page| scope.spawn(move || read_as_page(page).unwrap())));
        sleep(Duration::from_secs(1));
        let ((_, before), start) = (usage(web), Instant::now());
        for frame in 1..=FRAMES_A_SECOND * SPELL.as_secs() as u32 {
            spectrum.type_line(String::from_iter((0..20).map(|_| format!("{};", rng.u32(..=1000)))));
            sleep((Duration::from_secs(1) * frame / FRAMES_A_SECOND).saturating_sub(start.elapsed()));
        }
        let percent = 100.0 * (usage(web).1 - before).div_duration_f64(start.elapsed());
        pages.iter().for_each(|page| page.shutdown(Shutdown::Both).unwrap());
        let fewest = readers.into_iter().map(|reader| reader.join().unwrap()).min().unwrap();
        (percent, fewest as f64 / SPELL.as_secs_f64())
    })
}

/// After pages have been open, and while text scrolls.
fn idle_wakes(vfdd: &Contender, web: &Process) -> u64 {
    vfdd.client.write(FRONT, &"A title that is too long. ".repeat(3));
    // The runtime still wakes once for each timer that a closed connection had set.
    sleep(2 * SPELL);
    let (before, _) = usage(web);
    sleep(2 * SPELL);
    usage(web).0 - before
}

pub fn measure(report: &mut Report) {
    let (vfdd, address) = (Contender::vfdd(false), loopback_address());
    let web = vfdd.site.spawn(&format!("exec {} web --listen {address}", built("vfdctl").display()));
    web.wait_for_output("http://");
    println!("\n| The web app | Yardstick | vfdd | Target |\n|---|---|---|---|");

    let [dbus, http] = latencies(&vfdd, address);
    let ratio = http.div_duration_f64(dbus);
    let ours = format!("{http:.0?}, {ratio:.2} times as long");
    report.row(
        "20 changed cells, request to last byte, against D-Bus",
        format!("{dbus:.0?}"),
        ours,
        "2.5 times",
        ratio <= 2.5,
    );

    let [(few, few_rate), (many, many_rate)] = [5, 50].map(|count| cost_of_pages(&vfdd, &web, address, count));
    let ours = format!("{many:.1} %, {:.1} times as much", many / few);
    report.row(
        "Processor time for 50 pages under a spectrum, against 5",
        format!("{few:.1} %"),
        ours,
        "15 times",
        many <= 15.0 * few,
    );
    report.row(
        "Pictures a second on the slowest of those",
        format!("{few_rate:.1}"),
        format!("{many_rate:.1}"),
        "25 of 30",
        many_rate >= 25.0,
    );

    let wakes = idle_wakes(&vfdd, &web);
    report.row(
        "Wake-ups in 20 s with no page open, while text scrolls",
        String::new(),
        wakes.to_string(),
        "0",
        wakes == 0,
    );
}
