//! The keypad behind a model's latch, in virtual time.

use std::time::{Duration, Instant};

use fastrand::Rng;
use proptest::prelude::any;
use vfd_drivers::KeySet;
use vfd_sim::SimulatedFault;
use vfdd_core::keys::Action::{Hold, Press, Release, Repeat};
use vfdd_core::keys::*;
use vfdd_testkit::{Rig, for_any};

/// Times here are in microseconds.
const MS: u64 = 1000;

/// How finely a contact is followed.
const TICK: u64 = 250;

const USUAL: &str = "chip = 'pt6315-s'\ncolumns = 8";

/// Each chip at its quickest cycle and at its slowest that can meet the times.
const DISPLAYS: [&str; 8] = [
    "chip = 'pt6313-s'\ncolumns = 4",
    "chip = 'pt6313-s'\ncolumns = 8",
    "chip = 'pt6315-s'\ncolumns = 4",
    USUAL,
    "chip = 'pt6312'\ncolumns = 11",
    "chip = 'pt6315'\ncolumns = 12",
    "chip = 'pt6311'\ncolumns = 8",
    "chip = 'pt6311'\npanel = 'kenwood-dvf3060'",
];

/// The slowest cycle of all, 17 ms.
const SLOWEST: &str = "chip = 'pt6311'\ncolumns = 16";

type Event = (u64, usize, Action);

/// A keypad that is scanned as the daemon scans it.
struct Scan {
    rig: Rig,
    keypad: Keypad,
    epoch: Instant,
    due: Instant,
    contacts: u64,
    reads: usize,
}

impl Scan {
    fn new(table: &str) -> Self {
        let mut rig = Rig::on_spi(&format!("keypad = true\n{table}"));
        rig.show().unwrap();
        let (keypad, epoch) = (Keypad::new(rig.config.keys.len(), rig.config.key_timing), Instant::now());
        Self { rig, keypad, epoch, due: epoch, contacts: 0, reads: 0 }
    }

    fn now(&self) -> u64 {
        self.rig.bench().now() / 1000
    }

    /// Goes on for `time`, while `closed` gives the contacts at each moment of it.
    fn run(&mut self, time: u64, closed: impl Fn(u64) -> u64) -> Vec<Event> {
        let (start, mut events) = (self.now(), Vec::new());
        while let at = self.now() - start
            && at < time
        {
            self.close(closed(at));
            let now = self.epoch + Duration::from_micros(start + at);
            if now >= self.due {
                let actions = self.keypad.sample(now, self.rig.connection.read_keys().unwrap());
                events.extend(actions.into_iter().map(|(key, action)| (at, key, action)));
                self.due = self.keypad.next_sample(now);
                self.reads += 1;
            }
            self.rig.bench().wait(TICK * 1000);
        }
        events
    }

    fn close(&mut self, contacts: u64) {
        if std::mem::replace(&mut self.contacts, contacts) != contacts {
            for (index, (source, input)) in self.rig.config.chip.key_places().into_iter().enumerate() {
                self.rig.bench().set_key(source, input, contacts >> index & 1 != 0);
            }
        }
    }

    /// Closes the last key for `length`, and returns what came of that within 100 ms more.
    fn tap(&mut self, length: u64) -> Vec<Event> {
        let key = 1 << (self.rig.config.keys.len() - 1);
        self.run(length + 100 * MS, |at| if at < length { key } else { 0 })
    }

    /// Skips to a time at which the last key is long past.
    fn pause(&mut self) {
        self.rig.bench().wait(5_000_000_000);
    }
}

fn actions(events: &[Event], key: usize) -> Vec<Action> {
    events.iter().filter(|event| event.1 == key).map(|event| event.2).collect()
}

/// The longest that taps of 50 ms take to be told, at random moments: after a pause, and after another tap.
fn worst_delays(table: &str) -> [u64; 2] {
    let (mut scan, mut rng, mut worst) = (Scan::new(table), Rng::with_seed(1), [0; 2]);
    for _ in 0..100 {
        scan.pause();
        for worst in &mut worst {
            scan.run(rng.u64(MS..60 * MS), |_| 0);
            let events = scan.tap(50 * MS);
            let [(delay, _, Press), (_, _, Release)] = events[..] else { panic!("{table}: {events:?}") };
            *worst = delay.max(*worst);
        }
    }
    worst
}

#[test]
fn every_tap_of_50_ms_is_told_within_45_ms_and_within_30_ms_after_another() {
    // The two cycles of a PT6311 with 13 grids or more leave no room for the second figure.
    let slow = [("chip = 'pt6311'\ncolumns = 13", 31), (SLOWEST, 37)];
    for (table, later) in DISPLAYS.map(|table| (table, 30)).into_iter().chain(slow) {
        let delays = worst_delays(table);
        assert!(delays[0] <= 43 * MS && delays[1] <= later * MS, "{table}: {delays:?}");
    }
}

#[test]
fn a_glitch_of_3_ms_neither_presses_nor_releases() {
    for table in DISPLAYS.into_iter().chain([SLOWEST]) {
        let mut scan = Scan::new(&format!("{table}\nkey_timing = {{ repeat_ms = 0, hold_ms = 0 }}"));
        // A period that drifts through every phase of the latch and of the scan.
        let glitch = |at: u64| u64::from(at % 61_300 < 3 * MS);
        assert_eq!(scan.run(3000 * MS, glitch), [], "{table}");
        assert_eq!(actions(&scan.run(100 * MS, |_| 1), 0), [Press]);
        assert_eq!(scan.run(3000 * MS, |at| glitch(at) ^ 1), [], "{table}");
    }
}

#[test]
fn no_setting_confirms_a_key_within_one_cycle() {
    let mut scan = Scan::new(&format!("{USUAL}\nkey_timing = {{ debounce_ms = 0, scan_ms = 1 }}"));
    assert_eq!(scan.run(3000 * MS, |at| u64::from(at % 61_300 < 3 * MS)), []);
}

#[test]
fn contacts_that_bounce_for_20_ms_each_give_one_press_and_one_release() {
    for table in [DISPLAYS[0], USUAL, SLOWEST] {
        for_any((any::<u64>(), 0..7 * MS, 0..4000 * MS), 60, 2, |(bounces, lag, rest)| {
            let mut scan = Scan::new(table);
            scan.run(rest, |_| 0);
            let contact = |at: u64| match at / MS {
                ms @ (0..20 | 100..120) => bounces >> (ms % 64) & 1,
                ms => u64::from(ms < 100),
            };
            let events = scan.run(200 * MS + lag, |at| contact(at) | contact(at.wrapping_sub(lag)) << 1);
            assert_eq!([0, 1].map(|key| actions(&events, key)), [[Press, Release]; 2], "{table}: {events:?}");
        });
    }
}

#[test]
fn a_long_press_repeats_and_holds_once() {
    let events = Scan::new(&format!("{USUAL}\nkey_timing.repeat_ms = 300")).tap(1200 * MS);
    let since_press: Vec<_> =
        events.iter().map(|(at, _, action)| ((at - events[0].0) / (10 * MS) * 10, *action)).collect();
    assert_eq!(since_press[..5], [(0, Press), (500, Repeat), (800, Repeat), (1000, Hold), (1100, Repeat)]);
    assert_eq!(actions(&events, 15)[5..], [Release]);
}

#[test]
fn zero_turns_repeat_and_hold_off() {
    let events = Scan::new(&format!("{USUAL}\nkey_timing = {{ repeat_ms = 0, hold_ms = 0 }}")).tap(3000 * MS);
    assert_eq!(actions(&events, 15), [Press, Release]);
}

#[test]
fn a_whole_hand_on_the_keys_is_not_noise() {
    for stagger in [0, 3 * MS, 7 * MS] {
        let mut scan = Scan::new(USUAL);
        let is_down = |key: u64, at: u64| (key * stagger..200 * MS + key * stagger).contains(&at);
        let events = scan.run(400 * MS, |at| (0..6).map(|key| u64::from(is_down(key, at)) << key).sum());
        assert!((0..6).all(|key| actions(&events, key) == [Press, Release]), "{events:?}");
        assert_eq!(scan.keypad.fault(), None);
    }
}

#[test]
fn it_scans_quickly_only_for_five_seconds_after_a_key() {
    let mut scan = Scan::new(USUAL);
    let reads_in_a_second = |scan: &mut Scan| {
        scan.reads = 0;
        scan.run(1000 * MS, |_| 0);
        (scan.reads as f64 / 50.0).round() * 50.0
    };
    assert_eq!(reads_in_a_second(&mut scan), 50.0);
    scan.tap(50 * MS);
    assert_eq!([(); 6].map(|()| reads_in_a_second(&mut scan)), [250.0, 250.0, 250.0, 250.0, 250.0, 50.0]);
}

#[test]
fn random_answers_press_nothing_and_are_reported_until_they_end() {
    for table in [DISPLAYS[0], USUAL, SLOWEST] {
        let mut scan = Scan::new(table);
        for _ in 0..20 {
            scan.rig.bench().set_broken(SimulatedFault::Noisy, true);
            assert_eq!((scan.run(250 * MS, |_| 0), scan.keypad.fault()), (vec![], Some(KeyFault::Noise)), "{table}");
            scan.rig.bench().set_broken(SimulatedFault::Noisy, false);
            assert_eq!((scan.run(1300 * MS, |_| 0), scan.keypad.fault()), (vec![], None), "{table}");
        }
        assert_eq!(scan.tap(50 * MS).len(), 2);
    }
}

#[test]
fn noise_in_few_of_the_bits_presses_nothing_either_and_releases_what_was_down() {
    for (seed, one_in) in (0..).zip([2, 4, 8, 16, 32]) {
        let (mut rng, mut now) = (Rng::with_seed(seed), Instant::now());
        let mut keypad = Keypad::new(16, KeyTiming::for_cycle(Duration::from_millis(9)));
        let mut events = Vec::new();
        for read in 0..20_000 {
            let noise = (0..16).map(|bit| u64::from(rng.u8(..one_in) == 0) << bit).sum();
            events.extend(keypad.sample(now, Some(KeySet(if read < 10 { 1 } else { noise }))));
            now = keypad.next_sample(now);
        }
        assert_eq!(events, [(0, Press), (0, Release)], "one bit in {one_in}");
    }
}

#[test]
fn a_contact_that_opens_while_it_settles_is_not_released() {
    // The contact is closed but for these milliseconds, and is read in each. Its press counts at 5.
    let actions = |open: std::ops::Range<u64>| {
        let timing = KeyTiming { debounce: Duration::from_millis(5), ..KeyTiming::for_cycle(Duration::from_millis(2)) };
        let (mut keypad, start) = (Keypad::new(16, timing), Instant::now());
        let sample =
            |ms: u64| keypad.sample(start + Duration::from_millis(ms), Some(KeySet(u64::from(!open.contains(&ms)))));
        (0..100).flat_map(sample).map(|(_, action)| action).collect::<Vec<_>>()
    };
    assert_eq!(actions(6..25), [Press]);
    assert_eq!(actions(6..26), [Press, Release, Press]);
}

const MILLISECOND: Duration = Duration::from_millis(1);

#[test]
fn actions_have_their_words_in_either_case() {
    assert_eq!(Action::ALL.map(Action::name), ["press", "release", "repeat", "hold"]);
    assert_eq!(["Press", "HOLD", "tap"].map(Action::named), [Some(Press), Some(Hold), None]);
}

#[test]
fn the_scan_takes_what_time_the_chip_leaves() {
    for (cycle, times) in [(4, [27, 4, 11]), (13, [16, 2, 13]), (12, [18, 3, 12]), (20, [5, 2, 20])] {
        let timing = KeyTiming::for_cycle(MILLISECOND * cycle);
        assert_eq!([timing.scan, timing.quick_scan, timing.debounce].map(|time| time.as_millis()), times);
    }
}

#[test]
fn a_press_is_sampled_when_it_is_due_and_a_lost_chip_releases_it() {
    let timing =
        KeyTiming { scan: MILLISECOND * 900, quick_scan: MILLISECOND * 800, ..KeyTiming::for_cycle(MILLISECOND) };
    let (mut keypad, start) = (Keypad::new(16, timing), Instant::now());
    let mut sample = |ms, answer| {
        let now = start + MILLISECOND * ms;
        (keypad.sample(now, Some(KeySet(answer))), (keypad.next_sample(now) - start).as_millis())
    };
    assert_eq!(sample(0, 0), (vec![], 900));
    assert_eq!(sample(900, 4), (vec![], 911));
    assert_eq!(sample(911, 4), (vec![(2, Press)], 1411));
    assert_eq!(sample(1411, 4), (vec![(2, Repeat)], 1511));
    assert_eq!([(); 2].map(|()| keypad.release_all()), [vec![(2, Release)], vec![]]);
}

#[test]
fn the_quick_scan_ends_five_seconds_after_a_key() {
    let (mut keypad, start) = (Keypad::new(16, KeyTiming::for_cycle(MILLISECOND * 4)), Instant::now());
    for (ms, answer) in [(0, 1), (20, 1), (80, 0), (100, 0)] {
        keypad.sample(start + MILLISECOND * ms, Some(KeySet(answer)));
    }
    let periods = [5099, 5100].map(|ms| start + MILLISECOND * ms).map(|now| keypad.next_sample(now) - now);
    assert_eq!(periods, [MILLISECOND * 4, MILLISECOND * 27]);
}

#[test]
fn all_ones_are_a_floating_line_and_press_nothing() {
    let (mut keypad, start) = (Keypad::new(16, KeyTiming::for_cycle(MILLISECOND)), Instant::now());
    assert_eq!(Vec::from_iter((0..50).flat_map(|ms| keypad.sample(start + MILLISECOND * ms, None))), []);
    assert_eq!(keypad.fault(), Some(KeyFault::Floating));
}

#[test]
fn four_keys_that_change_four_times_are_noise_for_a_second() {
    let fault = |answers: &[u64], ms| {
        let (mut keypad, start) = (Keypad::new(16, KeyTiming::for_cycle(MILLISECOND)), Instant::now());
        for answer in answers.iter().chain(&[0; 8]) {
            keypad.sample(start, Some(KeySet(*answer)));
        }
        keypad.sample(start + MILLISECOND * ms, Some(KeySet(0)));
        keypad.fault()
    };
    assert_eq!([999, 1000].map(|ms| fault(&[15, 0, 15], ms)), [Some(KeyFault::Noise), None]);
    assert_eq!(
        [&[7, 0, 7][..], &[15, 12], &[1, 3, 7, 15, 31, 31, 31, 31, 31, 31, 31, 31]].map(|answers| fault(answers, 0)),
        [None; 3]
    );
}
