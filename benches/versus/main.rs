//! Release vfdd against LCDd, on the same stand-in for spidev. `benches/run` builds and starts it.

#![allow(clippy::unwrap_used, reason = "a failure should end the benchmark")]

mod bare;
mod busy;
mod decode;
mod fleet;
mod floor;
mod growth;
mod keys;
mod standin;
#[allow(unused, reason = "the tests use the rest")]
#[path = "../../tests/system/support/mod.rs"]
mod support;
mod web;
mod whole;
mod wire;

use std::fs;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::process::ExitCode;
use std::thread::sleep;
use std::time::{Duration, Instant};

use fastrand::Rng;
use standin::{Standin, now};
use support::*;

/// Counts the targets that are missed.
#[derive(Default)]
struct Report(usize);

impl Report {
    fn judge(&mut self, figure: String, met: bool) -> String {
        self.0 += usize::from(!met);
        if met { figure } else { format!("{figure}, MISSED") }
    }

    fn row(&mut self, what: &str, theirs: String, ours: String, target: &str, met: bool) {
        println!("| {what} | {theirs} | {} | {target} |", self.judge(ours, met));
    }
}

/// A daemon on the stand-in, with a bus of its own.
struct Contender {
    process: Process,
    standin: Standin,
    address: SocketAddr,
    client: Client,
    site: Site,
}

fn built(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("VERSUS").unwrap()).join(name)
}

impl Contender {
    /// `command` gives the line that starts it, for its LCDproc address.
    fn start(on_dbus: bool, command: impl FnOnce(&Site, SocketAddr) -> String) -> Self {
        let (site, address) = (Site::new(), loopback_address());
        let (standin, prefix) = Standin::create(&site.path("standin"), &built("standin.so"));
        let (process, client) =
            (site.spawn(&format!("{prefix} {}", command(&site, address))), Client::connect(&site.address));
        until(|| if on_dbus { client.daemon_runs() } else { standin.messages() > 0 }, true);
        Self { process, standin, address, client, site }
    }

    fn vfdd(keypad: bool) -> Self {
        Self::start(true, |site, address| {
            let hardware = if keypad {
                "chip = 'pt6315-s'\ncolumns = 8\nkeypad = true"
            } else {
                "chip = 'pt6314'\ncolumns = 20\nrows = 2"
            };
            let wiring = "wiring = { bus = 'spi', spi = 'standin' }";
            site.configure(&format!(
                "[display.front]\n{hardware}\ngreeting = 'Hello'\ndevice = 'vfd'\nlcdproc = '{address}'\n{wiring}"
            ));
            format!("{} --config vfdd.toml", built("vfdd").display())
        })
    }

    fn lcdd() -> Self {
        Self::start(false, |site, address| {
            let drivers = site.shell("dirname $(dpkg -L lcdproc-extra-drivers lcdproc | grep /hd44780.so)").unwrap();
            let server = "Driver=hd44780\nForeground=yes\nServerScreen=blank\nHeartbeat=off\nUser=root";
            let driver = "ConnectionType=spi\nDevice=/dev/null\nSize=20x2";
            let config = format!(
                "[server]\nDriverPath={drivers}/\nBind={}\nPort={}\n{server}\n[hd44780]\n{driver}\n",
                address.ip(),
                address.port()
            );
            fs::write(site.path("LCDd.conf"), config).unwrap();
            "/usr/sbin/LCDd -c LCDd.conf".into()
        })
    }

    fn lcdproc_client(&self) -> impl FnMut(&str) + use<> {
        let mut client = Lcdproc::with(self.address, "screen_add s\nwidget_add s w string");
        client.expect_events(&["listen s"]);
        move |text| {
            client.send(&format!("widget_set s w 1 1 {text}"));
            assert_eq!(client.reply(), "success");
        }
    }

    /// From a request after a quiet spell to its last byte, and the messages that it took.
    fn update(&self, round: usize, rng: &mut Rng, send: &mut dyn FnMut(&str)) -> (Duration, u64) {
        // Long enough to fall at any point of LCDd's tick.
        sleep(Duration::from_micros(rng.u64(25_000..150_000)));
        let letter = b'a' + (round % 26) as u8;
        let (text, first) = (char::from(letter).to_string().repeat(20), self.standin.messages());
        let start = now();
        send(&text);
        until(|| self.standin.row_sent(first, letter).is_some(), true);
        self.standin.row_sent(first, letter).map(|(end, messages)| (end - start, messages)).unwrap()
    }
}

fn median<T: Ord>(values: impl IntoIterator<Item = T>) -> T {
    let mut values: Vec<T> = values.into_iter().collect();
    values.sort();
    values.swap_remove(values.len() / 2)
}

/// How often the threads of a process have been given a processor, and for how long.
fn usage(process: &Process) -> (u64, Duration) {
    fs::read_dir(format!("/proc/{}/task", process.pid())).unwrap().fold((0, Duration::ZERO), |(turns, time), task| {
        let stat = fs::read_to_string(task.unwrap().path().join("schedstat")).unwrap();
        let numbers: Vec<u64> = stat.split_whitespace().map(|number| number.parse().unwrap()).collect();
        (turns + numbers[2], time + Duration::from_nanos(numbers[0]))
    })
}

fn rate(send: &mut dyn FnMut(&str)) -> f64 {
    let start = Instant::now();
    let rounds = (0_u64..).take_while(|_| start.elapsed() < Duration::from_secs(3));
    rounds.map(|round| send(&(round % 10).to_string().repeat(20))).count() as f64 / start.elapsed().as_secs_f64()
}

fn speed(report: &mut Report, lcdd: &Contender, vfdd: &Contender) {
    let bare = Contender::start(true, |_, _| format!("{} bare", std::env::current_exe().unwrap().display()));
    let mut rng = Rng::with_seed(1);
    let (mut to_lcdd, mut to_vfdd) = (lcdd.lcdproc_client(), vfdd.lcdproc_client());
    let (theirs, ours): (Vec<_>, Vec<_>) = (0..60)
        .map(|round| (lcdd.update(round, &mut rng, &mut to_lcdd), vfdd.update(round, &mut rng, &mut to_vfdd)))
        .unzip();
    let [(their_time, their_calls), (our_time, our_calls)] =
        [theirs, ours].map(|runs| (median(runs.iter().map(|run| run.0)), median(runs.iter().map(|run| run.1))));
    let (their_rate, our_rate) = (rate(&mut to_lcdd), rate(&mut to_vfdd));
    drop((to_lcdd, to_vfdd));
    let mut over_dbus = |round, to: &Contender| to.update(round, &mut rng, &mut |text| to.client.write(FRONT, text)).0;
    let (ours, least): (Vec<_>, Vec<_>) =
        (0..200).map(|round| (over_dbus(round, vfdd), over_dbus(round, &bare))).unzip();
    let (dbus_time, bare_time) = (median(ours), median(least));

    let lower = |ours: Duration| their_time.as_secs_f64() / ours.as_secs_f64();
    let (theirs, over_bare) = (format!("{their_time:.0?}"), dbus_time.as_secs_f64() / bare_time.as_secs_f64());
    let ours = format!("{our_time:.0?}, {:.0} times lower", lower(our_time));
    report.row(
        "20 changed cells, request to last byte, over LCDproc",
        theirs.clone(),
        ours,
        "150 times lower",
        lower(our_time) >= 150.0,
    );
    let ours = format!("{}µs, {:.0} times lower", dbus_time.as_micros(), lower(dbus_time));
    report.row("The same over D-Bus", theirs, ours, "60 times lower", lower(dbus_time) >= 60.0);
    report.row(
        "That, against a bare zbus method",
        String::new(),
        format!("{over_bare:.2} times {bare_time:.0?}"),
        "1.3 times",
        over_bare <= 1.3,
    );
    report.row("SPI system calls for that update", their_calls.to_string(), our_calls.to_string(), "1", our_calls == 1);
    let ours = format!("{our_rate:.0}, {:.0} times more", our_rate / their_rate);
    report.row(
        "Request-and-reply updates a second",
        format!("{their_rate:.0}"),
        ours,
        "200 times more",
        our_rate >= 200.0 * their_rate,
    );
}

fn idling(report: &mut Report, contenders: [&Contender; 3]) {
    const SPELL: Duration = Duration::from_secs(30);
    sleep(Duration::from_secs(1));
    let before = contenders.map(|contender| usage(&contender.process));
    sleep(SPELL);
    let [(their_wakes, theirs), (our_wakes, ours), (_, with_keypad)] = [0, 1, 2].map(|at| {
        let (wakes, time) = usage(&contenders[at].process);
        (
            (wakes - before[at].0) as f64 / SPELL.as_secs_f64(),
            (time - before[at].1).as_secs_f64() / SPELL.as_secs_f64() * 100.0,
        )
    });
    let wakes = format!("{our_wakes:.2}, {:.0} times fewer", their_wakes / our_wakes);
    report.row(
        "Idle wake-ups a second, healing on",
        format!("{their_wakes:.0}"),
        wakes,
        "15 times fewer",
        their_wakes >= 15.0 * our_wakes,
    );
    report.row(
        "Idle processor time",
        format!("{theirs:.3} %"),
        format!("{ours:.4} %, {:.0} times less", theirs / ours),
        "10 times less",
        theirs >= 10.0 * ours,
    );
    report.row(
        "The same with a keypad",
        format!("{theirs:.3} %"),
        format!("{with_keypad:.3} %, {:.2} times as much", with_keypad / theirs),
        "1.5 times",
        with_keypad <= 1.5 * theirs,
    );
}

fn versus(report: &mut Report) {
    let (lcdd, vfdd) = (Contender::lcdd(), Contender::vfdd(false));
    println!("| | LCDd | vfdd | Target |\n|---|---|---|---|");
    speed(report, &lcdd, &vfdd);
    let with_keypad = Contender::vfdd(true);
    idling(report, [&lcdd, &vfdd, &with_keypad]);
    let [theirs, ours] = [lcdd, vfdd].map(|contender| contender.process.memory("VmHWM") as f64 * 1024.0 / 1e6);
    report.row("Peak resident memory", format!("{theirs:.1} MB"), format!("{ours:.1} MB"), "7 MB", ours <= 7.0);
}

/// Prints one table.
type Part = fn(&mut Report);

fn main() -> ExitCode {
    if std::env::args().any(|argument| argument == "bare") {
        bare::serve();
    }
    if let Some(load) = std::env::args().skip_while(|argument| argument != "floor").nth(1) {
        floor::serve(&load);
        return ExitCode::SUCCESS;
    }
    if std::env::var_os("VERSUS").is_none() {
        eprintln!("This benchmark needs what benches/run builds; run that.");
        return ExitCode::FAILURE;
    }
    let mut report = Report::default();
    let parts: [(&str, Part); 9] = [
        ("versus", versus),
        ("busy", busy::measure),
        ("whole", whole::measure),
        ("web", web::measure),
        ("keys", keys::measure),
        ("wire", wire::measure),
        ("growth", growth::measure),
        ("decode", decode::measure),
        ("fleet", fleet::measure),
    ];
    let asked = |name: &str| std::env::args().any(|argument| argument == name);
    let all = !parts.iter().any(|(name, _)| asked(name));
    parts.iter().filter(|(name, _)| all || asked(name)).for_each(|(_, part)| part(&mut report));
    if report.0 == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
