//! Many kiosks on one broker, each with its own message bus, daemon and bridge.

use std::thread::sleep;
use std::time::{Duration, Instant};

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use crate::contender::{Contender, built};
use crate::report::{Comparison, Limit, Report, Unit};
use crate::standin::now;
use crate::support::*;
use crate::usage::{Usage, megabytes};

/// Long enough for every kiosk to have sent its new state.
const REST: Duration = Duration::from_secs(1);

/// Long enough for the bridges' waits to have grown to their longest.
const OUTAGE: Duration = Duration::from_secs(45);

struct Kiosk {
    bridge: Process,
    daemon: Contender,
}

impl Kiosk {
    fn processes(&self) -> [&Process; 3] {
        [&self.bridge, &self.daemon.process, &self.daemon.site.broker]
    }
}

struct Fleet {
    kiosks: Vec<Kiosk>,
    broker: Mosquitto,
    /// The broker's memory before any kiosk had connected, in KiB.
    empty_broker: u64,
}

/// What one publication to all takes, in seconds.
#[derive(Clone, Copy)]
struct Publication {
    /// From the start of `mosquitto_pub` to the last display.
    delay: f64,
    /// Of all the kiosks and the broker together.
    processor_time: f64,
    broker_time: f64,
}

impl Fleet {
    fn start(size: usize) -> Self {
        let broker = Mosquitto::new("");
        let empty_broker = broker.process.memory("VmRSS");
        let kiosk = |number: usize| {
            let daemon = Contender::vfdd();
            let bridge =
                format!("exec {} mqtt --broker {} --id kiosk{number}", built("vfdctl").display(), broker.url());
            Kiosk { bridge: daemon.site.spawn(&bridge), daemon }
        };
        let fleet = Self { kiosks: (0..size).map(kiosk).collect(), broker, empty_broker };
        fleet.wait_until_online();
        fleet
    }

    fn wait_until_online(&self) {
        let (host, port, size) = (self.broker.address.ip(), self.broker.address.port(), self.kiosks.len());
        let statuses = format!("mosquitto_sub -h {host} -p {port} -t vfdd/+/status -C {size} -W 120");
        let heard = run(std::process::Command::new("sh").args(["-c", &statuses])).unwrap();
        assert_eq!(heard.matches("online").count(), size);
    }

    /// The seconds from the broker's start to the last `online`.
    fn start_broker_again(&mut self) -> f64 {
        let start = Instant::now();
        self.broker.start_again();
        self.wait_until_online();
        start.elapsed().as_secs_f64()
    }

    fn publish(&self, letter: u8) -> Publication {
        let kiosks = Vec::from_iter(self.kiosks.iter().flat_map(Kiosk::processes));
        let times = || [&kiosks[..], &[&self.broker.process]].map(|group| Usage::of(group).time.as_secs_f64());
        let firsts = Vec::from_iter(self.kiosks.iter().map(|kiosk| kiosk.daemon.standin.messages()));
        let [kiosks_before, broker_before] = times();
        let start = now();
        self.broker.publish("vfdd/all/all/text/set", [letter; 20]);
        sleep(REST);
        let [kiosks_after, broker_after] = times();
        let shown_at = |(kiosk, first): (&Kiosk, u64)| {
            let sent = || kiosk.daemon.standin.row_sent(first, letter);
            until(|| sent().is_some(), true);
            sent().unwrap().0
        };
        let end = self.kiosks.iter().zip(firsts).map(shown_at).max().unwrap();
        let broker_time = broker_after - broker_before;
        Publication {
            delay: (end - start).as_secs_f64(),
            processor_time: kiosks_after - kiosks_before + broker_time,
            broker_time,
        }
    }
}

pub fn measure(report: &mut Report) {
    let limit = getrlimit(Resource::Nofile);
    setrlimit(Resource::Nofile, Rlimit { current: limit.maximum, ..limit }).unwrap();
    let mut fleets = [20, 200].map(Fleet::start);
    let rounds = Vec::from_iter((b'p'..=b'z').map(|letter| fleets.each_ref().map(|fleet| fleet.publish(letter))));
    let compare = |figure: fn(Publication) -> f64| Comparison::of(rounds.iter().map(|pair| pair.map(figure)));

    report.heading("200 kiosks", "20 kiosks");
    report.compare(
        "One publication, until every display has it",
        compare(|it| it.delay),
        Unit::Seconds,
        Limit::AtMost(1.0),
    );
    report.compare(
        "Processor time for that, in all",
        compare(|it| it.processor_time),
        Unit::Seconds,
        Limit::Times(20.0),
    );
    report.compare("The broker's part of it", compare(|it| it.broker_time), Unit::Seconds, Limit::Times(20.0));
    let added_memory =
        |fleet: &Fleet| megabytes(fleet.broker.process.memory("VmRSS").saturating_sub(fleet.empty_broker));
    let memory = Comparison::of([fleets.each_ref().map(added_memory)]);
    report.compare("The broker's added memory", memory, Unit::Megabytes, Limit::AtMost(10.0));

    for (what, outage) in
        [("All online after a restart of the broker", Duration::ZERO), ("The same after 45 s without it", OUTAGE)]
    {
        let times = std::thread::scope(|scope| {
            let recover = |fleet: &mut Fleet| {
                fleet.broker.stop();
                sleep(outage);
                fleet.start_broker_again()
            };
            fleets.each_mut().map(|fleet| scope.spawn(move || recover(fleet))).map(|thread| thread.join().unwrap())
        });
        report.compare(what, Comparison::of([times]), Unit::Seconds, Limit::AtMost(30.0));
    }
}
