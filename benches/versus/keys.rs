//! From the closing of a key's contact to its signal on D-Bus, with the chip's latch in between.

use std::time::{Duration, Instant};

use fastrand::Rng;
use futures_util::StreamExt;
use tokio::time::{sleep, timeout};
use zbus::MessageStream;

use crate::contender::Contender;
use crate::report::{Report, Unit, median, percentile};

const TAP: Duration = Duration::from_millis(50);

/// A first press needs a daemon that has seen no key for 5 s, so this many take turns.
const DAEMONS: usize = 10;
const ROUNDS: usize = 10;
const TURN: Duration = Duration::from_millis(600);

/// How long a tap takes to be heard, unless it is missed.
async fn tap(vfdd: &Contender, presses: &mut MessageStream, rng: &mut Rng) -> Option<Duration> {
    sleep(Duration::from_micros(rng.u64(20_000..60_000))).await;
    let start = Instant::now();
    vfdd.standin.tap(TAP);
    let delay = timeout(TAP * 2, presses.next()).await.ok().map(|_| start.elapsed());
    sleep((TAP * 2).saturating_sub(start.elapsed())).await;
    delay
}

/// The delays of first presses, and of those that follow them.
async fn delays(daemons: &[Contender]) -> [Vec<Option<Duration>>; 2] {
    let mut listeners = Vec::new();
    for vfdd in daemons {
        let connection = zbus::connection::Builder::address(vfdd.site.address.as_str()).build().await.unwrap();
        let rule = "type='signal',member='Key',arg1='press'";
        listeners.push(MessageStream::for_match_rule(rule, &connection, None).await.unwrap());
    }
    let (mut rng, mut turns) = (Rng::with_seed(2), tokio::time::interval(TURN));
    let (mut first, mut later) = (Vec::new(), Vec::new());
    for _ in 0..ROUNDS {
        for (vfdd, presses) in daemons.iter().zip(&mut listeners) {
            turns.tick().await;
            first.push(tap(vfdd, presses, &mut rng).await);
            later.push(tap(vfdd, presses, &mut rng).await);
        }
    }
    [first, later]
}

pub fn measure(report: &mut Report) {
    let daemons: Vec<Contender> = (0..DAEMONS).map(|_| Contender::vfdd_with_keypad()).collect();
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    let [first, later] = runtime.block_on(delays(&daemons));
    report.heading("From the contact to the signal, 100 taps of 50 ms", "");
    for (what, delays, most) in [("After a pause", &first, 0.045), ("After another tap", &later, 0.030)] {
        let heard = || delays.iter().flatten().map(Duration::as_secs_f64);
        // The worst of all would measure how late this machine's timers can be.
        let slow = percentile(heard(), 90);
        let figures =
            format!("{}, and nine in ten within {}", Unit::Seconds.show(median(heard())), Unit::Seconds.show(slow));
        report.row(what, "", &figures, &format!("Nine in ten within {}", Unit::Seconds.show(most)), slow <= most);
    }
    let missed = first.iter().chain(&later).filter(|delay| delay.is_none()).count();
    report.at_most("Taps that were missed, of all 200", missed as f64, Unit::Count, 1.0);
}
