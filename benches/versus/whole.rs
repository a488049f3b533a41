//! What a whole music player costs, and how the apps grow with their screens.

use std::thread::sleep;
use std::time::Duration;

use crate::contender::{Contender, built};
use crate::report::{Comparison, Limit, Report, Unit};
use crate::support::*;
use crate::usage::{ROUND, costs, proportional_memory};

/// For the processes to have started, and the title to scroll.
const WARM_UP: Duration = Duration::from_secs(4);

/// The apps of these tables, beside a daemon.
fn run_apps(vfdd: &Contender, tables: &str) -> Process {
    std::fs::write(vfdd.site.path("apps.toml"), tables).unwrap();
    vfdd.site.spawn(&format!("exec {} run --config apps.toml", built("vfdctl").display()))
}

fn music_player(report: &mut Report) {
    let (lcdd, vfdd, broker) = (Contender::lcdd(), Contender::vfdd(), Mosquitto::new(""));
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
    sleep(WARM_UP);
    let sent_before = lcdd.standin.messages();
    let rounds = [(); 7].map(|()| costs(groups, || sleep(2 * ROUND)));
    assert!(lcdd.standin.messages() - sent_before > 800, "LCDd's title has not scrolled");
    report.heading("The daemon and its apps", "LCDd and mpdlcd");
    let shares = Comparison::of(rounds.map(|pair| pair.map(|cost| cost.percent)));
    report.compare("Processor time", shares, Unit::Percent, Limit::TimesLess(1.4));
    let wakes = Comparison::of(rounds.map(|pair| pair.map(|cost| cost.wakes_a_second)));
    report.compare("Wake-ups a second", wakes, Unit::Count, Limit::TimesLess(4.0));
    // The bus runs on a Pi in any case, so only its time counts.
    let memory = Comparison::of([[groups[0], &[&vfdd.process, &apps]].map(proportional_memory)]);
    report.compare("Memory, as PSS", memory, Unit::Megabytes, Limit::Times(1.2));
}

/// Each screen shows a value of its own, from a file that changes between any two readings.
fn many_screens(report: &mut Report) {
    let screen = |n| format!("[[screen]]\nrows = ['{{{{ v{n} }}}}']\n[value.v{n}]\nfile = '/proc/uptime'\nevery = 1\n");
    let kiosks = [10, 100].map(|count| {
        let vfdd = Contender::vfdd();
        (run_apps(&vfdd, &(0..count).map(screen).collect::<String>()), vfdd)
    });
    let [few, many] = kiosks.each_ref().map(|(apps, vfdd)| [apps, &vfdd.process, &vfdd.site.broker]);
    sleep(WARM_UP);
    let shares = Comparison::of((0..5).map(|_| costs([&few, &many], || sleep(ROUND)).map(|cost| cost.percent)));
    report.compare("100 screens with 100 values, beside our own 10 with 10", shares, Unit::Percent, Limit::Times(15.0));
}

pub fn measure(report: &mut Report) {
    music_player(report);
    many_screens(report);
}
