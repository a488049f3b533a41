//! Many kiosks on one broker, each with its own message bus, daemon and bridge.

use std::thread::sleep;
use std::time::{Duration, Instant};

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use crate::standin::now;
use crate::support::*;
use crate::{Contender, Report, built, median, usage};

const PUBLICATIONS: u8 = 10;

/// Long enough for every kiosk to have sent its new state.
const REST: Duration = Duration::from_secs(1);

/// Long enough for the bridges' waits to have grown to their longest.
const OUTAGE: Duration = Duration::from_secs(45);

struct Kiosk {
    bridge: Process,
    daemon: Contender,
}

struct Figures {
    /// From the start of `mosquitto_pub` to the last display, in the worst of the publications.
    reach: Duration,
    /// The processor time for one publication, of all the kiosks and the broker together.
    cost: Duration,
    broker_cost: Duration,
    /// What the broker has grown by, in KiB.
    broker_memory: u64,
    /// A bridge's peak resident memory, in KiB.
    bridge_memory: u64,
    /// From the broker's start to the last `online`.
    after_restart: Duration,
    after_outage: Duration,
}

fn wait_until_online(broker: &Mosquitto, kiosks: usize) {
    let (host, port) = (broker.address.ip(), broker.address.port());
    let statuses = format!("mosquitto_sub -h {host} -p {port} -t vfdd/+/status -C {kiosks} -W 120");
    let heard = run(std::process::Command::new("sh").args(["-c", &statuses])).unwrap();
    assert_eq!(heard.matches("online").count(), kiosks);
}

fn recovery(broker: &mut Mosquitto, kiosks: usize, outage: Duration) -> Duration {
    broker.stop();
    sleep(outage);
    let start = Instant::now();
    broker.start_again();
    wait_until_online(broker, kiosks);
    start.elapsed()
}

fn reach(broker: &Mosquitto, kiosks: &[Kiosk], letter: u8) -> Duration {
    let firsts: Vec<u64> = kiosks.iter().map(|kiosk| kiosk.daemon.standin.messages()).collect();
    let start = now();
    broker.publish("vfdd/all/all/text/set", [letter; 20]);
    sleep(REST);
    let shown_at = |(kiosk, first): (&Kiosk, u64)| {
        let sent = || kiosk.daemon.standin.row_sent(first, letter);
        until(|| sent().is_some(), true);
        sent().unwrap().0
    };
    kiosks.iter().zip(firsts).map(shown_at).max().unwrap() - start
}

fn fleet(size: usize) -> Figures {
    let mut broker = Mosquitto::new("");
    let empty_broker = broker.process.memory("VmRSS");
    let kiosk = |number: usize| {
        let daemon = Contender::vfdd(false);
        let bridge = format!("exec {} mqtt --broker {} --id kiosk{number}", built("vfdctl").display(), broker.url());
        Kiosk { bridge: daemon.site.spawn(&bridge), daemon }
    };
    let kiosks: Vec<Kiosk> = (0..size).map(kiosk).collect();
    wait_until_online(&broker, size);

    let times = || {
        let processes =
            kiosks.iter().flat_map(|kiosk| [&kiosk.bridge, &kiosk.daemon.process, &kiosk.daemon.site.broker]);
        (processes.map(|process| usage(process).1).sum::<Duration>(), usage(&broker.process).1)
    };
    let before = times();
    let reach = (0..PUBLICATIONS).map(|round| reach(&broker, &kiosks, b'p' + round)).max().unwrap();
    let after = times();
    let broker_cost = (after.1 - before.1) / PUBLICATIONS.into();
    Figures {
        reach,
        cost: (after.0 - before.0) / PUBLICATIONS.into() + broker_cost,
        broker_cost,
        broker_memory: broker.process.memory("VmRSS").saturating_sub(empty_broker),
        bridge_memory: median(kiosks.iter().map(|kiosk| kiosk.bridge.memory("VmHWM"))),
        after_restart: recovery(&mut broker, size, Duration::ZERO),
        after_outage: recovery(&mut broker, size, OUTAGE),
    }
}

pub fn measure(report: &mut Report) {
    let limit = getrlimit(Resource::Nofile);
    setrlimit(Resource::Nofile, Rlimit { current: limit.maximum, ..limit }).unwrap();
    let [few, many] = [20, 200].map(fleet);
    println!("\n| | 20 kiosks | 200 kiosks | Target |\n|---|---|---|---|");
    let mut within = |what: &str, times: [Duration; 2], seconds: u64| {
        let is_met = times.iter().all(|time| *time <= Duration::from_secs(seconds));
        let [few, many] = times.map(|time| format!("{:.2} s", time.as_secs_f64()));
        report.row(what, few, many, &format!("{seconds} s"), is_met);
    };
    within("One publication, until it is on every glass", [few.reach, many.reach], 1);
    within("All online after a restart of the broker", [few.after_restart, many.after_restart], 30);
    within("The same after 45 s without it", [few.after_outage, many.after_outage], 30);

    let growth = many.cost.div_duration_f64(few.cost);
    let figure = format!("{:.0?}, {growth:.1} times", many.cost);
    report.row(
        "Processor time for a publication, in all",
        format!("{:.0?}", few.cost),
        figure,
        "15 times",
        growth <= 15.0,
    );
    println!("| The broker's part of that | {:.1?} | {:.1?} | |", few.broker_cost, many.broker_cost);
    println!("| The broker's added memory | {} KiB | {} KiB | |", few.broker_memory, many.broker_memory);
    println!("| A bridge's peak resident memory | {} KiB | {} KiB | |", few.bridge_memory, many.bridge_memory);
}
