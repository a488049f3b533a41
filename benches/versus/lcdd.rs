//! The daemon beside LCDd: how soon an update is sent, and what it costs to be idle.

use std::thread::sleep;
use std::time::{Duration, Instant};

use fastrand::Rng;

use crate::contender::Contender;
use crate::report::{Comparison, Limit, Report, Unit};
use crate::usage::{ROUND, costs, megabytes};

fn updates_a_second(send: &mut dyn FnMut(&str)) -> f64 {
    let start = Instant::now();
    let rounds = (0_u64..).take_while(|_| start.elapsed() < Duration::from_millis(600));
    rounds.map(|round| send(&(round % 10).to_string().repeat(20))).count() as f64 / start.elapsed().as_secs_f64()
}

fn over_lcdproc(report: &mut Report, lcdd: &Contender, vfdd: &Contender) {
    let (mut to_lcdd, mut to_vfdd, mut rng) = (lcdd.lcdproc_client(), vfdd.lcdproc_client(), Rng::with_seed(1));
    let both = |round| [lcdd.update(round, &mut rng, &mut to_lcdd), vfdd.update(round, &mut rng, &mut to_vfdd)];
    let updates = Vec::from_iter((0..60).map(both));
    let times = Comparison::of(updates.iter().map(|pair| pair.each_ref().map(|update| update.seconds)));
    report.compare(
        "20 changed cells, request to last byte, over LCDproc",
        times,
        Unit::Seconds,
        Limit::TimesLess(100.0),
    );
    let calls = Comparison::of(updates.iter().map(|pair| pair.each_ref().map(|update| update.spi_messages)));
    report.compare("SPI system calls for that", calls, Unit::Count, Limit::AtMost(1.0));
    let rates = Comparison::of((0..5).map(|_| [updates_a_second(&mut to_lcdd), updates_a_second(&mut to_vfdd)]));
    report.compare("Request-and-reply updates a second", rates, Unit::Count, Limit::TimesMore(200.0));
}

fn over_dbus(report: &mut Report, vfdd: &Contender) {
    let bare = Contender::on_dbus(|_, _| format!("{} bare", std::env::current_exe().unwrap().display()));
    let mut rng = Rng::with_seed(1);
    let times =
        Comparison::of((0..150).map(|round| [&bare, vfdd].map(|to| to.update_over_dbus(round, &mut rng).seconds)));
    report.compare("The 20 cells over D-Bus, beside a bare zbus method", times, Unit::Seconds, Limit::Times(1.6));
}

fn idling(report: &mut Report, lcdd: &Contender, vfdd: &Contender) {
    let keypad = Contender::vfdd_with_keypad();
    sleep(Duration::from_secs(1));
    let rounds = [(); 9].map(|()| costs([&[&lcdd.process], &[&vfdd.process], &[&keypad.process]], || sleep(ROUND)));
    let wakes = Comparison::of(rounds.map(|[lcdd, vfdd, _]| [lcdd.wakes_a_second, vfdd.wakes_a_second]));
    report.compare("Idle wake-ups a second, healing on", wakes, Unit::Count, Limit::TimesLess(15.0));
    let shares = Comparison::of(rounds.map(|[lcdd, vfdd, _]| [lcdd.percent, vfdd.percent]));
    report.compare("Idle processor time", shares, Unit::Percent, Limit::TimesLess(8.0));
    let shares = Comparison::of(rounds.map(|[lcdd, _, keypad]| [lcdd.percent, keypad.percent]));
    report.compare("The same with a keypad", shares, Unit::Percent, Limit::Times(2.2));
}

pub fn measure(report: &mut Report) {
    let (lcdd, vfdd) = (Contender::lcdd(), Contender::vfdd());
    report.heading("The daemon alone", "LCDd");
    over_lcdproc(report, &lcdd, &vfdd);
    over_dbus(report, &vfdd);
    idling(report, &lcdd, &vfdd);
    let memory = Comparison::of([[lcdd, vfdd].map(|contender| megabytes(contender.process.memory("VmHWM")))]);
    report.compare("Peak resident memory", memory, Unit::Megabytes, Limit::AtMost(8.0));
}
