//! The thread that owns a display's bus. It sleeps until a request, a key scan, a scroll step or a repair is due.

use std::thread;
use std::time::{Duration, Instant};

use log::{info, warn};
use rustix::time::{ClockId, clock_gettime};

use super::{Display, KeyEvent, Status, Store};
use crate::bus::{Board, Fault, Result};
use crate::chip::{Image, KeySet, Link};
use crate::keys::{Action, Keypad};
use crate::render::Renderer;

/// Everything is sent this often, which leaves room within the promised 2 s.
const REPAIR_PERIOD: Duration = Duration::from_millis(1500);

/// A repair that is due this soon goes along with a key scan, which saves a wake-up.
const REPAIR_LEEWAY: Duration = Duration::from_millis(30);

/// A lost chip is tried again soon, and then ever less often up to the longest wait.
const FIRST_RETRY: Duration = Duration::from_millis(10);
const LONGEST_RETRY: Duration = Duration::from_secs(1);

/// Switches are not pressed and let go, so they are read less often than keys.
const SWITCH_PERIOD: Duration = Duration::from_millis(100);

/// A fault that keeps returning is logged no more often than this.
const LOG_PERIOD: Duration = Duration::from_secs(60);

pub struct Worker<'a> {
    display: &'a Display,
    link: Link,
    renderer: Renderer,
    keypad: Keypad,
    store: Option<Store>,
    status: Status,
    /// The image for the last request that was looked at, and when it goes out of date.
    want: Image,
    requested: u64,
    stale_at: Option<Instant>,
    /// When the next repair is due, or while the chip is lost, the next try.
    attempt_at: Instant,
    retry: Duration,
    scan_at: Instant,
    switches_at: Instant,
    floating_logged: bool,
    /// The last fault that was logged and when, and whether its end still has to be.
    logged: Option<(Fault, Instant)>,
    owes_recovery: bool,
}

impl<'a> Worker<'a> {
    pub fn new(display: &'a Display, board: Box<dyn Board>, store: Option<Store>) -> Self {
        let (config, now) = (&display.config, Instant::now());
        Self {
            display,
            link: Link::new(board, config.chip, config.wiring.clone(), config.readback),
            renderer: Renderer::new(config.chip, config.panel.clone(), config.rom.clone()),
            keypad: Keypad::new(config.keys.len(), config.key_timing),
            store,
            status: Status::default(),
            want: Image::default(),
            requested: 0,
            stale_at: None,
            attempt_at: now,
            retry: FIRST_RETRY,
            scan_at: now,
            switches_at: now,
            floating_logged: false,
            logged: None,
            owes_recovery: true,
        }
    }

    pub fn run(mut self) {
        while self.pass() {
            match self.next_due() {
                Some(due) => thread::park_timeout(due.saturating_duration_since(Instant::now())),
                None => thread::park(),
            }
        }
        self.finish();
    }

    /// Does whatever is due. Returns whether to go on.
    fn pass(&mut self) -> bool {
        let now = Instant::now();
        let (stopping, requested) = {
            let state = self.display.lock();
            (state.stopping, state.requested)
        };
        if stopping {
            return false;
        }
        let asked = std::mem::replace(&mut self.requested, requested) != requested;
        let redraw = asked || self.stale_at.is_some_and(|at| at <= now);
        if redraw {
            let frame = self.display.frame();
            self.stale_at = frame.lasts.map(|lasts| Instant::now() + lasts);
            self.want = self.renderer.render(&frame);
        }
        let early = if self.status.image.is_some() { REPAIR_LEEWAY } else { Duration::ZERO };
        let attempt = self.attempts() && self.attempt_at <= now + early;
        let news = if attempt || self.status.fault.is_none() { self.drive(now, attempt, redraw) } else { false };
        if let Some(store) = self.store.as_mut().filter(|_| asked) {
            store.save(self.display.read(|model, _| model.save()));
        }
        if news {
            self.display.lock().status.clone_from(&self.status);
            let online = self.status.image.is_some();
            self.display.online.send_if_modified(|told| std::mem::replace(told, online) != online);
        }
        // A repair changes nothing that can be seen from here, except on a simulated chip.
        if redraw || news || attempt && self.display.simulator.is_some() {
            self.display.done.send_replace(requested);
        }
        true
    }

    /// Whether everything is sent from time to time, to regain the chip or to heal it.
    fn attempts(&self) -> bool {
        let config = &self.display.config;
        // A chip that is dark on purpose needs healing only to keep its keys alive.
        self.status.image.is_none()
            || (config.healing || config.readback)
                && (self.want.powered || config.wiring.power.is_none() || self.scans())
    }

    fn scans(&self) -> bool {
        self.status.image.is_some() && !self.display.config.keys.is_empty()
    }

    fn next_due(&self) -> Option<Instant> {
        [self.stale_at, self.attempts().then_some(self.attempt_at), self.scans().then_some(self.scan_at)]
            .into_iter()
            .flatten()
            .min()
    }

    /// Brings the chip up to date and reads it. Returns whether the status has changed.
    fn drive(&mut self, now: Instant, attempt: bool, redrawn: bool) -> bool {
        let sent = match (attempt, redrawn) {
            (true, _) => self.link.repair(&self.want),
            (false, true) => self.link.show(&self.want),
            (false, false) => Ok(()),
        };
        if attempt {
            self.attempt_at = Instant::now() + REPAIR_PERIOD;
        }
        let scan = !self.display.config.keys.is_empty() && self.scan_at <= now;
        match sent.and_then(|()| if scan { self.scan() } else { Ok(false) }) {
            Ok(changed) if !(attempt || redrawn) || self.status.image.as_ref() == Some(&self.want) => changed,
            Ok(_) => {
                if std::mem::take(&mut self.owes_recovery) {
                    info!("display {} is online", self.display.config.name);
                }
                (self.status.image, self.status.fault, self.retry) = (Some(self.want.clone()), None, FIRST_RETRY);
                true
            }
            Err(fault) => self.lose(fault),
        }
    }

    fn lose(&mut self, fault: Fault) -> bool {
        let now = Instant::now();
        (self.attempt_at, self.retry) = (now + self.retry, LONGEST_RETRY.min(self.retry * 2));
        let events = self.keypad.release_all();
        self.announce(&events);
        if self.status.fault.as_ref() == Some(&fault) {
            return false;
        }
        if self.logged.as_ref().is_none_or(|(logged, at)| *logged != fault || now >= *at + LOG_PERIOD) {
            warn!(
                "{} (display {} is offline and will be retried)",
                self.display.explain(&fault),
                self.display.config.name
            );
            (self.logged, self.owes_recovery) = (Some((fault.clone(), now)), true);
        }
        (self.status.image, self.status.fault) = (None, Some(fault));
        true
    }

    /// Returns whether a key or a switch has changed.
    fn scan(&mut self) -> Result<bool> {
        if let Some(simulator) = &self.display.simulator {
            simulator.bench().catch_up();
        }
        let (config, closed) = (&self.display.config, self.link.read_keys()?);
        let now = Instant::now();
        // A chip without its supply is expected not to answer.
        if closed.is_none() && self.want.powered && !std::mem::replace(&mut self.floating_logged, true) {
            let advice = "check its wire, and that it has a pull-up and the chip its supply";
            warn!("display {}: the keys read as all ones, so DOUT is floating; {advice}", config.name);
        }
        let before = self.status.switches;
        if closed.is_some() && config.chip.switches() > 0 && self.switches_at <= now {
            (self.status.switches, self.switches_at) = (self.link.read_switches()?, now + SWITCH_PERIOD);
        }
        let events = self.keypad.sample(now, closed.unwrap_or(KeySet(0)));
        self.scan_at = self.keypad.next_sample(now);
        self.announce(&events);
        Ok(!events.is_empty() || self.status.switches != before)
    }

    fn announce(&mut self, events: &[(usize, Action)]) {
        if events.is_empty() {
            return;
        }
        let time = clock_gettime(ClockId::Monotonic);
        let monotonic_usec = time.tv_sec as u64 * 1_000_000 + time.tv_nsec as u64 / 1000;
        self.status.pressed = self.keypad.pressed().collect();
        // Whoever hears of a press must find the key among those that are down.
        self.display.lock().status.pressed.clone_from(&self.status.pressed);
        for &(key, action) in events {
            let screen = self.display.update(|model| model.key(key, action));
            self.display.keys.send(KeyEvent { key, action, monotonic_usec, screen }).ok();
        }
    }

    fn finish(mut self) {
        let events = self.keypad.release_all();
        self.announce(&events);
        let (frame, saved) = self.display.read(|model, _| (model.last_frame(), model.save()));
        if let Some(store) = &mut self.store {
            store.save(saved);
        }
        // One that is offline is tried too, so that at least its power drops. One that another vfdd holds is not.
        if !self.status.fault.as_ref().is_some_and(|fault| fault.rival)
            && let Err(fault) = self.link.show(&self.renderer.render(&frame))
            && self.status.fault.is_none()
        {
            warn!("{}", self.display.explain(&fault));
        }
        let display = self.display;
        drop(self);
        display.done.send_replace(u64::MAX);
    }
}
