//! Reading a chip's keys and switches.

use std::time::{Duration, Instant};

use log::warn;
use vfdd_board::{ChipConnection, Result};
use vfdd_config::{DisplayConfig, KeySource};
use vfdd_core::keys::{Action, KeyFault, Keypad};
use vfdd_core::panel::KeyPosition;

use super::Display;

/// Switches are not pressed and let go, so they are read less often than keys.
const SWITCH_PERIOD: Duration = Duration::from_millis(100);

pub struct Scanner<'a> {
    display: &'a Display,
    /// The place of each of the keypad's keys.
    positions: Vec<KeyPosition>,
    keypad: Keypad,
    switches: u8,
    fault: Option<KeyFault>,
    /// When the next scan is due.
    pub due: Instant,
    switches_due: Instant,
    /// Each is logged only once, since a loose wire comes and goes.
    logged: Vec<KeyFault>,
}

impl<'a> Scanner<'a> {
    pub fn new(display: &'a Display, config: &DisplayConfig) -> Self {
        let (positions, now) = (KeyPosition::all(config.chip), Instant::now());
        Self {
            display,
            keypad: Keypad::new(positions.len(), config.key_timing),
            positions,
            switches: 0,
            fault: None,
            due: now,
            switches_due: now,
            logged: Vec::new(),
        }
    }

    /// Reads the chip. One that is not `powered` is not blamed for failing to answer.
    pub fn scan(&mut self, connection: &mut ChipConnection, config: &DisplayConfig, powered: bool) -> Result<()> {
        if let Some(simulator) = &self.display.simulator {
            simulator.bench().catch_up();
        }
        let answer = connection.read_keys()?;
        let now = Instant::now();
        self.keypad.timing = config.key_timing;
        let events = self.keypad.sample(now, answer);
        self.due = self.keypad.next_sample(now);
        self.report(&events);

        let mut switches = self.switches;
        if self.keypad.fault().is_none() && config.chip.switches > 0 && self.switches_due <= now {
            switches = connection.read_switches()?;
            self.switches_due = now + SWITCH_PERIOD;
        }
        self.publish(switches, self.keypad.fault().filter(|_| powered || config.wiring.power.is_none()));
        Ok(())
    }

    /// Forgets all that was read, for when the chip is lost.
    pub fn release_all(&mut self) {
        let events = self.keypad.release_all();
        self.report(&events);
        self.publish(self.switches, None);
    }

    fn publish(&mut self, switches: u8, fault: Option<KeyFault>) {
        if (switches, fault) == (self.switches, self.fault) {
            return;
        }
        if let Some(fault) = fault.filter(|fault| !self.logged.contains(fault)) {
            warn!("display {}: {fault}", self.display.config().name);
            self.logged.push(fault);
        }
        self.switches = switches;
        self.fault = fault;
        self.display.request(|state| {
            state.status.keys.switches = switches;
            state.status.keys.fault = fault;
        });
        self.display.faults.send_replace(());
    }

    fn report(&self, events: &[(usize, Action)]) {
        let actions: Vec<_> =
            events.iter().map(|(key, action)| (KeySource::Matrix(self.positions[*key]), *action)).collect();
        self.display.report_keys(&actions);
    }
}
