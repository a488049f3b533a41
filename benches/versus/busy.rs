//! What a display costs that is never still.

use std::thread::sleep;
use std::time::{Duration, Instant};

use fastrand::Rng;

use crate::support::*;
use crate::{Contender, Report, usage};

const SPELL: Duration = Duration::from_secs(20);

const TITLE: &str = "Pink Floyd - Shine On You Crazy Diamond, Parts One to Five, from Wish You Were Here";

/// Where the floor itself misses a target, this much of the floor is the target.
const OVER_FLOOR: f64 = 1.2;

fn floor(load: Option<&str>) -> Contender {
    let program = std::env::current_exe().unwrap();
    Contender::start(true, |_, address| format!("{} floor {}", program.display(), load.unwrap_or(&address.to_string())))
}

/// The share of a processor, in percent, that each takes by itself and with its broker.
///
/// Each in its turn gets `load` so many times a second, so that no two compete for the moment.
fn shares<const N: usize>(contenders: [&Contender; N], rate: u32, mut load: impl FnMut(usize)) -> [(f64, f64); N] {
    let times = || contenders.map(|contender| (usage(&contender.process).1, usage(&contender.site.broker).1));
    sleep(Duration::from_secs(2));
    let (before, start) = (times(), Instant::now());
    let turn = Duration::from_secs(1) / rate / N as u32;
    for count in 0..SPELL.div_duration_f64(turn) as u32 {
        load(count as usize % N);
        sleep((start + turn * (count + 1)).saturating_duration_since(Instant::now()));
    }
    let (after, spell) = (times(), start.elapsed());
    std::array::from_fn(|at| {
        let [own, broker] = [after[at].0 - before[at].0, after[at].1 - before[at].1];
        (100.0 * own.div_duration_f64(spell), 100.0 * (own + broker).div_duration_f64(spell))
    })
}

/// Prints a row. `limit` is the most that the target allows, and `ratio` words a share against the yardstick.
fn row(
    report: &mut Report,
    what: &str,
    [yardstick, ours, least]: [f64; 3],
    limit: f64,
    target: &str,
    ratio: fn(f64) -> String,
) {
    let figure = |share: f64| format!("{share:.3} %, {}", ratio(share / yardstick));
    let (limit, target) = if least > limit {
        (OVER_FLOOR * least, format!("{target}; failing that, {OVER_FLOOR} times the floor"))
    } else {
        (limit, target.into())
    };
    let judged = report.judge(format!("{}; {:.2} times the floor", figure(ours), ours / least), ours <= limit);
    println!("| {what} | {yardstick:.3} % | {judged} | {} | {target} |", figure(least));
}

fn against_lcdd(report: &mut Report, what: &str, [(theirs, _), (_, ours), (_, least)]: [(f64, f64); 3]) {
    row(report, what, [theirs, ours, least], theirs / 3.0, "3 times less", |part| {
        format!("{:.1} times less", 1.0 / part)
    });
}

fn scrolling(report: &mut Report) {
    let all = [&Contender::lcdd(), &Contender::vfdd(false), &floor(Some("scroll"))];
    let commands = format!("screen_add s\nwidget_add s w scroller\nwidget_set s w 1 1 20 1 m 2 {{{TITLE}}}");
    let _clients = [all[0], all[1]].map(|server| Lcdproc::with(server.address, &commands));
    against_lcdd(report, "A title scrolling four cells a second, against LCDd", shares(all, 1, drop));
}

fn bars(report: &mut Report) {
    let all = [&Contender::lcdd(), &Contender::vfdd(false), &floor(None)];
    let widgets: String = (1..=20).map(|column| format!("\nwidget_add s {column} vbar")).collect();
    let greet = |server: &Contender| Lcdproc::with(server.address, &format!("screen_add s{widgets}"));
    let mut clients = [greet(all[0]), greet(all[1]), Lcdproc::connect(all[2].address)];
    let mut rng = Rng::with_seed(1);
    let frame = |at: usize| {
        let bars = (1..=20).map(|column| format!("widget_set s {column} {column} 2 {}", rng.u8(..=16)));
        clients[at].send(&Vec::from_iter(bars).join("\n"));
        assert_eq!(clients[at].replies(20), ["success"; 20]);
    };
    against_lcdd(report, "20 vertical bars, eight frames a second, over LCDproc, against LCDd", shares(all, 8, frame));
}

/// Every cell differs from that of the frame before.
fn write_frame(to: &Contender, count: usize) {
    let row: String = (0..20).map(|column| char::from(b'a' + ((count + column) % 26) as u8)).collect();
    to.client.write(FRONT, &format!("{row}\n{row}"));
}

fn frames(report: &mut Report) {
    let all = [&Contender::vfdd(false), &Contender::vfdd(false), &floor(Some("frames"))];
    let mut count = 0;
    let load = |at: usize| {
        count += 1;
        if at == 0 { drop(all[0].client.call("/", "Peer.Ping", &()).unwrap()) } else { write_frame(all[at], count) }
    };
    let alone = shares(all, 30, load).map(|(own, _)| own);
    let what = "30 whole frames a second over D-Bus, the daemon alone, against as many `Ping`s";
    row(report, what, alone, alone[0] * 2.5, "2.5 times as much", |part| format!("{part:.1} times as much"));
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
    println!("\n| Processor time | Yardstick | vfdd | The floor | Target |\n|---|---|---|---|---|");
    scrolling(report);
    bars(report);
    frames(report);
    let [ours, least] = [Contender::vfdd(false), floor(Some("frames"))].map(|contender| system_calls(&contender));
    println!(
        "| All the system calls of one such frame | | {} | {least:.1} | 12 |",
        report.judge(format!("{ours:.1}"), ours <= 12.0)
    );
}
