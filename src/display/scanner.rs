//! Reading a display's keys and switches, and telling of them.

use std::time::{Duration, Instant};

use log::warn;
use rustix::time::{ClockId, clock_gettime};

use super::{Display, KeyEvent, KeyStatus, wall_clock};
use crate::bus::Result;
use crate::chip::Link;
use crate::keys::{Action, KeyFault, Keypad};

/// Switches are not pressed and let go, so they are read less often than keys.
const SWITCH_PERIOD: Duration = Duration::from_millis(100);

pub struct Scanner<'a> {
    display: &'a Display,
    keypad: Keypad,
    status: KeyStatus,
    /// When the next scan is due.
    pub due: Instant,
    switches_due: Instant,
    /// Each is logged only once, since a loose wire comes and goes.
    logged: Vec<KeyFault>,
}

fn monotonic_usec() -> u64 {
    let time = clock_gettime(ClockId::Monotonic);
    time.tv_sec as u64 * 1_000_000 + time.tv_nsec as u64 / 1000
}

impl<'a> Scanner<'a> {
    /// `None` if the display has no keypad.
    pub fn new(display: &'a Display) -> Option<Self> {
        let (config, now) = (&display.config, Instant::now());
        (!config.keys.is_empty()).then(|| Self {
            display,
            keypad: Keypad::new(config.keys.len(), config.key_timing),
            status: KeyStatus::default(),
            due: now,
            switches_due: now,
            logged: Vec::new(),
        })
    }

    /// Reads the chip. One that is not `powered` is not blamed for failing to answer.
    pub fn scan(&mut self, link: &mut Link, powered: bool) -> Result<()> {
        if let Some(simulator) = &self.display.simulator {
            simulator.bench().catch_up();
        }
        let answer = link.read_keys()?;
        let now = Instant::now();
        let events = self.keypad.sample(now, answer);
        self.due = self.keypad.next_sample(now);
        self.announce(&events);

        let mut switches = self.status.switches;
        if self.keypad.fault().is_none() && self.display.config.chip.switches > 0 && self.switches_due <= now {
            switches = link.read_switches()?;
            self.switches_due = now + SWITCH_PERIOD;
        }
        let fault = self.keypad.fault().filter(|_| powered || self.display.config.wiring.power.is_none());
        if (switches, fault) != (self.status.switches, self.status.fault) {
            self.status.switches = switches;
            self.set_fault(fault);
        }
        Ok(())
    }

    /// Forgets all that was read, for when the chip is lost.
    pub fn release_all(&mut self) {
        let events = self.keypad.release_all();
        self.announce(&events);
        if self.status.fault.is_some() {
            self.set_fault(None);
        }
    }

    fn set_fault(&mut self, fault: Option<KeyFault>) {
        if let Some(fault) = fault.filter(|fault| !self.logged.contains(fault)) {
            warn!("display {}: {fault}", self.display.config.name);
            self.logged.push(fault);
        }
        self.status.fault = fault;
        self.display.request(|state| state.status.keys.clone_from(&self.status));
        self.display.faults.send_replace(());
    }

    fn announce(&mut self, events: &[(usize, Action)]) {
        // Asked once for all, since two keys that go down together both find it asleep.
        let only_wakes = !events.is_empty()
            && self.display.config.settings.care.wake_only
            && self.display.read(|model, _| model.is_asleep(wall_clock));
        for &(key, action) in events {
            // A key that only woke the display is never among those that are down, so the rest of it is kept quiet too.
            let is_told = match action {
                Action::Press => !only_wakes && self.status.pressed.insert(key),
                Action::Release => self.status.pressed.remove(&key),
                Action::Repeat | Action::Hold => self.status.pressed.contains(&key),
            };
            // Whoever hears of a press must find the key among those that are down.
            let (screen, _) = self.display.request(|state| {
                state.status.keys.clone_from(&self.status);
                state.model.key(key, action)
            });
            if is_told {
                self.display.keys.send(KeyEvent { key, action, monotonic_usec: monotonic_usec(), screen }).ok();
            }
        }
    }
}
