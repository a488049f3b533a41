//! What a whole music player costs, and how the apps grow with their screens.

use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::support::*;
use crate::{Contender, Report, built, usage};

const SPELL: Duration = Duration::from_secs(40);

/// What some processes take together.
struct Cost {
    wakes_a_second: f64,
    percent: f64,
}

/// Of each group, over the same spell.
fn costs<const N: usize>(groups: [&[&Process]; N], spell: Duration) -> [Cost; N] {
    let totals = || {
        let add = |(wakes, time), (more_wakes, more_time)| (wakes + more_wakes, time + more_time);
        groups.map(|group| group.iter().map(|process| usage(process)).fold((0, Duration::ZERO), add))
    };
    sleep(Duration::from_secs(5));
    let (before, start) = (totals(), Instant::now());
    sleep(spell);
    let (after, spell) = (totals(), start.elapsed());
    std::array::from_fn(|at| Cost {
        wakes_a_second: (after[at].0 - before[at].0) as f64 / spell.as_secs_f64(),
        percent: 100.0 * (after[at].1 - before[at].1).div_duration_f64(spell),
    })
}

/// In MB.
fn proportional_memory(processes: &[&Process]) -> f64 {
    let kibibytes = |process: &&Process| -> f64 {
        let rollup = std::fs::read_to_string(format!("/proc/{}/smaps_rollup", process.pid())).unwrap();
        rollup.lines().find_map(|line| line.strip_prefix("Pss:")?.split_whitespace().next()?.parse().ok()).unwrap()
    };
    processes.iter().map(kibibytes).sum::<f64>() * 1024.0 / 1e6
}

/// The apps of these tables, beside a daemon.
fn run_apps(vfdd: &Contender, tables: &str) -> Process {
    std::fs::write(vfdd.site.path("apps.toml"), tables).unwrap();
    vfdd.site.spawn(&format!("exec {} run --config apps.toml", built("vfdctl").display()))
}

fn music_player(report: &mut Report) {
    let (lcdd, vfdd, broker) = (Contender::lcdd(), Contender::vfdd(false), Mosquitto::new(""));
    let mpd = Mpd::start(&vfdd.site, loopback_address(), "");
    assert_eq!(mpd.tell("play"), "OK");
    let rows = r#"{song format="%(title)s - %(artist)s",speed=2}"#.to_string() + "\n{state} {elapsed} / {total}";
    let mpdlcd = lcdd.site.spawn(&format!(
        "exec $VFDD_VENV/bin/mpdlcd -c /dev/null -f - --lcdproc {} --mpd {} --lcdproc-charset utf-8 --pattern '{rows}'",
        lcdd.address, mpd.address
    ));
    let screens = ["playing", "clock", "system"].map(|name| format!("[[screen]]\nshow = '{name}'\n")).concat();
    let apps =
        run_apps(&vfdd, &format!("{screens}[player]\nmpd = '{}'\n[mqtt]\nbroker = '{}'", mpd.address, broker.url()));
    until(|| vfdd.client.text(FRONT, "Display.Lines").contains("New World"), true);
    apps.wait_for_output("is connected");

    let groups: [&[&Process]; 2] = [&[&lcdd.process, &mpdlcd], &[&vfdd.process, &apps, &vfdd.site.broker]];
    let sent_before = lcdd.standin.messages();
    let [theirs, ours] = costs(groups, SPELL);
    assert!(lcdd.standin.messages() - sent_before > 20 * SPELL.as_secs(), "LCDd's title has not scrolled");
    // The bus runs on a Pi in any case, so only its time counts.
    let [their_memory, our_memory] = [groups[0], &[&vfdd.process, &apps]].map(proportional_memory);
    println!("\n| A music player | LCDd and mpdlcd | vfdd and its apps | Target |\n|---|---|---|---|");
    let mut row = |what, [theirs, ours]: [f64; 2], unit, decimals, target: f64| {
        let figure = format!("{ours:.decimals$}{unit}, {:.1} times less", theirs / ours);
        report.row(
            what,
            format!("{theirs:.decimals$}{unit}"),
            figure,
            &format!("{target} times less"),
            theirs >= target * ours,
        );
    };
    row("Processor time", [theirs.percent, ours.percent], " %", 3, 2.0);
    row("Wake-ups a second", [theirs.wakes_a_second, ours.wakes_a_second], "", 1, 5.0);
    row("Memory, as PSS", [their_memory, our_memory], " MB", 1, 1.1);
}

/// Each screen shows a value of its own, from a file that changes between any two readings.
fn many_screens(report: &mut Report) {
    let screen = |n| format!("[[screen]]\nrows = ['{{{{ v{n} }}}}']\n[value.v{n}]\nfile = '/proc/uptime'\nevery = 1\n");
    let [few, many] = [10, 100].map(|count| {
        let vfdd = Contender::vfdd(false);
        let apps = run_apps(&vfdd, &(0..count).map(screen).collect::<String>());
        let [cost] = costs([&[&vfdd.process, &apps, &vfdd.site.broker]], SPELL / 4);
        cost.percent
    });
    let ratio = report.judge(format!("{:.1} times as much", many / few), many <= 15.0 * few);
    println!(
        "\n10 screens with 10 values take {few:.2} %, and 100 with 100 take {many:.2} %: {ratio}. The target is 15."
    );
}

pub fn measure(report: &mut Report) {
    music_player(report);
    many_screens(report);
}
