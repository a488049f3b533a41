//! What the web app costs: idle, for a request, and with many pages open.

use std::io::{self, BufRead, BufReader, Write};
use std::net::{Shutdown, SocketAddr, TcpStream};
use std::thread::{self, sleep};
use std::time::{Duration, Instant};

use fastrand::Rng;

use crate::contender::{Contender, built};
use crate::report::{Comparison, Limit, Report, Unit};
use crate::support::*;
use crate::usage::{ROUND, Usage, costs};

const IDLE_TIME: Duration = Duration::from_secs(20);
const FRAMES_A_SECOND: u32 = 30;

fn connect(address: SocketAddr) -> TcpStream {
    let stream = TcpStream::connect(address).unwrap();
    stream.set_nodelay(true).unwrap();
    stream
}

/// From a request to its last byte: over D-Bus, and over a connection that is kept open, as a page's is.
fn latencies(vfdd: &Contender, address: SocketAddr) -> Comparison {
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
        [vfdd.update_over_dbus(2 * round, &mut rng), vfdd.update(2 * round + 1, &mut rng, &mut over_http)]
    };
    Comparison::of((0..100).map(pair).map(|pair| pair.map(|update| update.seconds)))
}

/// Reads what the built-in page does, and counts the pictures.
fn read_as_page(mut stream: &TcpStream) -> io::Result<usize> {
    stream.write_all(b"GET /api/events HTTP/1.1\r\nHost: localhost\r\n\r\n")?;
    let lines = BufReader::with_capacity(1 << 16, stream).split(b'\n').map_while(Result::ok);
    Ok(lines.filter(|line| line == b"event: picture").count())
}

struct PageCost {
    /// The web app's share of a processor.
    percent: f64,
    /// On the page that has had the fewest.
    pictures_a_second: f64,
}

fn cost_of_pages(vfdd: &Contender, web: &Process, address: SocketAddr, count: usize) -> PageCost {
    let mut spectrum = vfdd.site.spawn(&format!("exec {} spectrum", built("vfdctl").display()));
    let (pages, mut rng) = (Vec::from_iter((0..count).map(|_| connect(address))), Rng::with_seed(2));
    thread::scope(|scope| {
        let readers = Vec::from_iter(pages.iter().map(|page| scope.spawn(move || read_as_page(page).unwrap())));
        sleep(Duration::from_secs(1));
        let play = || {
            let start = Instant::now();
            for frame in 1..=FRAMES_A_SECOND * ROUND.as_secs() as u32 {
                spectrum.type_line(String::from_iter((0..20).map(|_| format!("{};", rng.u32(..=1000)))));
                sleep((Duration::from_secs(1) * frame / FRAMES_A_SECOND).saturating_sub(start.elapsed()));
            }
        };
        let [cost] = costs([&[web]], play);
        pages.iter().for_each(|page| page.shutdown(Shutdown::Both).unwrap());
        let fewest = readers.into_iter().map(|reader| reader.join().unwrap()).min().unwrap();
        PageCost { percent: cost.percent, pictures_a_second: fewest as f64 / ROUND.as_secs_f64() }
    })
}

/// After pages have been open, and while text scrolls.
fn idle_wakes(vfdd: &Contender, web: &Process) -> u64 {
    vfdd.client.write(FRONT, &"A title that is too long. ".repeat(3));
    // The runtime still wakes once for each timer that a closed connection had set.
    sleep(IDLE_TIME);
    let before = Usage::of(&[web]).wakes;
    sleep(IDLE_TIME);
    Usage::of(&[web]).wakes.saturating_sub(before)
}

pub fn measure(report: &mut Report) {
    let (vfdd, address) = (Contender::vfdd(), loopback_address());
    let web = vfdd.site.spawn(&format!("exec {} web --listen {address}", built("vfdctl").display()));
    web.wait_for_output("http://");
    report.heading("The web app", "Yardstick");
    let times = latencies(&vfdd, address);
    report.compare("20 changed cells over HTTP, beside D-Bus", times, Unit::Seconds, Limit::Times(2.5));

    let rounds = [(); 3].map(|()| [5, 50].map(|count| cost_of_pages(&vfdd, &web, address, count)));
    let shares = Comparison::of(rounds.iter().map(|[few, many]| [few.percent, many.percent]));
    report.compare("Processor time for 50 pages under a spectrum, beside 5", shares, Unit::Percent, Limit::Times(15.0));
    let rates = Comparison::of(rounds.iter().map(|[few, many]| [few.pictures_a_second, many.pictures_a_second]));
    let [few, many] = [rates.yardstick, rates.ours].map(|rate| Unit::Count.show(rate));
    report.row("Pictures a second on the slowest of those", &few, &many, "25 of 30", rates.ours >= 25.0);

    let wakes = idle_wakes(&vfdd, &web) as f64;
    report.at_most("Wake-ups in 20 s with no page open, while text scrolls", wakes, Unit::Count, 0.0);
}
