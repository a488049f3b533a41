//! What a display costs that is never still.

use std::thread::sleep;
use std::time::{Duration, Instant};

use fastrand::Rng;

use crate::contender::Contender;
use crate::report::{Comparison, Limit, Report, Unit};
use crate::support::*;
use crate::usage::{ROUND, costs};

const ROUNDS: usize = 7;

const TITLE: &str = "Pink Floyd - Shine On You Crazy Diamond, Parts One to Five, from Wish You Were Here";

fn floor(load: Option<&str>) -> Contender {
    let program = std::env::current_exe().unwrap();
    Contender::on_dbus(|_, address| format!("{} floor {}", program.display(), load.unwrap_or(&address.to_string())))
}

/// The share of a processor that each of three groups takes, in each round.
///
/// Each in its turn gets `load` so many times a second, so that no two compete for the moment.
fn shares(groups: [&[&Process]; 3], rate: u32, mut load: impl FnMut(usize)) -> [[f64; 3]; ROUNDS] {
    let turn = Duration::from_secs(1) / rate / 3;
    let mut round = || {
        let start = Instant::now();
        for count in 0..ROUND.div_duration_f64(turn).round() as u32 {
            load(count as usize % 3);
            sleep((turn * (count + 1)).saturating_sub(start.elapsed()));
        }
    };
    round();
    [(); ROUNDS].map(|()| costs(groups, &mut round).map(|cost| cost.percent))
}

/// The D-Bus broker's time counts for vfdd and for the floor.
fn beside_lcdd(
    report: &mut Report,
    what: &str,
    [lcdd, vfdd, floor]: [&Contender; 3],
    rate: u32,
    load: impl FnMut(usize),
) {
    let rounds = shares(
        [&[&lcdd.process], &[&vfdd.process, &vfdd.site.broker], &[&floor.process, &floor.site.broker]],
        rate,
        load,
    );
    let shares = Comparison::of(rounds.map(|[lcdd, vfdd, _]| [lcdd, vfdd]));
    report.compare(&format!("{what}, beside LCDd"), shares, Unit::Percent, Limit::TimesLess(1.1));
    let shares = Comparison::of(rounds.map(|[_, vfdd, floor]| [floor, vfdd]));
    report.compare("The same beside the floor", shares, Unit::Percent, Limit::Times(1.8));
}

fn scrolling(report: &mut Report) {
    let all = [&Contender::lcdd(), &Contender::vfdd(), &floor(Some("scroll"))];
    let commands = format!("screen_add s\nwidget_add s w scroller\nwidget_set s w 1 1 20 1 m 2 {{{TITLE}}}");
    let _clients = [all[0], all[1]].map(|server| Lcdproc::with(server.address, &commands));
    beside_lcdd(report, "A title scrolling four cells a second", all, 1, drop);
}

fn bars(report: &mut Report) {
    let all = [&Contender::lcdd(), &Contender::vfdd(), &floor(None)];
    let widgets: String = (1..=20).map(|column| format!("\nwidget_add s {column} vbar")).collect();
    let greet = |server: &Contender| Lcdproc::with(server.address, &format!("screen_add s{widgets}"));
    let mut clients = [greet(all[0]), greet(all[1]), Lcdproc::connect(all[2].address)];
    let mut rng = Rng::with_seed(1);
    let frame = |at: usize| {
        let bars = (1..=20).map(|column| format!("widget_set s {column} {column} 2 {}", rng.u8(..=16)));
        clients[at].send(&Vec::from_iter(bars).join("\n"));
        assert_eq!(clients[at].replies(20), ["success"; 20]);
    };
    beside_lcdd(report, "20 bars, eight frames a second, over LCDproc", all, 8, frame);
}

/// Every cell differs from that of the frame before.
fn write_frame(to: &Contender, count: usize) {
    let row: String = (0..20).map(|column| char::from(b'a' + ((count + column) % 26) as u8)).collect();
    to.client.write(FRONT, &format!("{row}\n{row}"));
}

fn frames(report: &mut Report) {
    let all = [&Contender::vfdd(), &Contender::vfdd(), &floor(Some("frames"))];
    let mut count = 0;
    let load = |at: usize| {
        count += 1;
        if at == 0 { drop(all[0].client.call("/", "Peer.Ping", &()).unwrap()) } else { write_frame(all[at], count) }
    };
    let rounds = shares([&[&all[0].process], &[&all[1].process], &[&all[2].process]], 30, load);
    let shares = Comparison::of(rounds.map(|[pings, vfdd, _]| [pings, vfdd]));
    report.compare(
        "30 whole frames a second over D-Bus, beside as many `Ping`s",
        shares,
        Unit::Percent,
        Limit::Times(3.3),
    );
    let shares = Comparison::of(rounds.map(|[_, vfdd, floor]| [floor, vfdd]));
    report.compare("The same beside the floor", shares, Unit::Percent, Limit::Times(2.0));
}

/// All the system calls of all threads, for each of 100 updates at ten a second.
fn system_calls(contender: &Contender) -> f64 {
    let mut strace = contender.site.spawn(&format!("exec strace -f -o calls -p {}", contender.process.pid()));
    strace.wait_for_output("attached");
    for count in 0..100 {
        write_frame(contender, count);
        sleep(Duration::from_millis(100));
    }
    strace.signal(rustix::process::Signal::INT);
    strace.finish();
    let calls = std::fs::read_to_string(contender.site.path("calls")).unwrap();
    calls.lines().filter(|line| !line.contains(" resumed>")).count() as f64 / 100.0
}

pub fn measure(report: &mut Report) {
    report.heading("Processor time", "Yardstick");
    scrolling(report);
    bars(report);
    frames(report);
    let calls = Comparison::of([[floor(Some("frames")), Contender::vfdd()].map(|contender| system_calls(&contender))]);
    report.compare("All the system calls of one such frame, beside the floor", calls, Unit::Count, Limit::AtMost(13.0));
}
