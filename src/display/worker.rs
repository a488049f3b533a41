//! The thread that owns a display's bus. It sleeps until a request, a key scan, a scroll step or a repair is due.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::thread;
use std::time::Instant;

use log::warn;
use vfdd_board::{Board, ChipConnection, Result};
use vfdd_config::DisplayConfig;

use super::frame_cache::FLOOD_GAP;
use super::health::Health;
use super::scanner::Scanner;
use super::{Display, RenderedFrame, StateFile};

/// After this many passes in a row with hardly a rest, the thread takes one, so that a flood is drawn in batches and
/// does not pay for waking it with each request.
const FLOOD_PASSES: u32 = 8;

/// What a pass sends to the chip.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sending {
    Nothing,
    Changes,
    Everything,
}

pub struct Worker<'a> {
    display: &'a Display,
    /// The display's config, as of the last request.
    config: Arc<DisplayConfig>,
    connection: ChipConnection,
    health: Health<'a>,
    scanner: Option<Scanner<'a>>,
    /// When a button that is down next repeats.
    buttons_due: Option<Instant>,
    state_file: Option<StateFile>,
    /// The last request that it has seen.
    dealt_with: u64,
    /// What the chip should hold, as of the last look at the model.
    rendered: Arc<RenderedFrame>,
}

impl<'a> Worker<'a> {
    pub fn new(display: &'a Display, board: Box<dyn Board>, state_file: Option<StateFile>) -> Self {
        let config = display.config();
        Self {
            display,
            connection: ChipConnection::new(board, config.chip, config.wiring.clone(), config.readback),
            health: Health::new(display),
            scanner: None,
            buttons_due: None,
            state_file,
            dealt_with: 0,
            rendered: Arc::default(),
            config,
        }
    }

    pub fn run(mut self) {
        let mut restless_passes = 0;
        while self.pass().is_continue() {
            if restless_passes >= FLOOD_PASSES {
                thread::sleep(FLOOD_GAP);
            }
            let parked_at = Instant::now();
            match self.next_due() {
                Some(due) => thread::park_timeout(due.saturating_duration_since(parked_at)),
                None => thread::park(),
            }
            restless_passes = if parked_at.elapsed() < FLOOD_GAP { FLOOD_PASSES.min(restless_passes + 1) } else { 0 };
        }
        self.finish();
    }

    /// Does whatever is due.
    fn pass(&mut self) -> ControlFlow<()> {
        let now = Instant::now();
        if self.buttons_due.is_some_and(|due| due <= now) {
            self.display.repeat_buttons(now);
        }
        let state = self.display.lock();
        if state.stopping {
            return ControlFlow::Break(());
        }
        self.buttons_due = state.buttons.due();
        let (requested, is_awaited) = (state.requested, state.synced > self.dealt_with);
        let latest = state.frame_cache.last.clone();
        drop(state);

        let is_new_request = std::mem::replace(&mut self.dealt_with, requested) != requested;
        if is_new_request {
            self.follow_config();
        }
        let redraw = is_new_request || self.rendered.is_stale(now);
        if redraw {
            self.rendered = if latest.is_current(requested, now) { latest } else { self.display.rendered() };
        }
        let sending = if self.attempts() && self.health.is_attempt_due(now) {
            Sending::Everything
        } else if redraw && self.health.is_online() {
            Sending::Changes
        } else {
            Sending::Nothing
        };
        let outcome = self.drive(sending, now);
        let touched = sending != Sending::Nothing || outcome.is_err();
        if let Err(fault) = outcome {
            self.health.mark_lost(fault);
            self.release_keys();
        }
        if let Some(state_file) = &mut self.state_file {
            if is_new_request {
                state_file.note_change(now);
            }
            if is_awaited || state_file.is_due(now) {
                state_file.save(self.display.read(|model, _| model.save()));
            }
        }
        let is_status_new = touched && self.publish();
        // A request has told the observer itself, and a repair can be seen only on a simulated chip.
        let has_stepped = redraw && self.rendered.is_a_step;
        let has_news = is_status_new || has_stepped || touched && self.display.simulator.is_some();
        if has_news && let Some(observer) = self.display.observer() {
            observer.changed();
        }
        if is_awaited {
            self.display.done.send_replace(requested);
        }
        ControlFlow::Continue(())
    }

    /// Takes up whatever a reload has changed.
    fn follow_config(&mut self) {
        self.config = self.display.config();
        self.connection.readback = self.config.readback;
        if self.config.scans_keys() {
            self.scanner.get_or_insert_with(|| Scanner::new(self.display, &self.config));
        } else if let Some(mut scanner) = self.scanner.take() {
            scanner.release_all();
        }
    }

    /// Whether everything is sent from time to time, to regain the chip or to heal it.
    fn attempts(&self) -> bool {
        let config = &self.config;
        // A chip that is dark on purpose needs healing only to keep its keys alive.
        let in_use = self.rendered.image.powered || config.wiring.power.is_none() || self.scanner.is_some();
        !self.health.is_online() || (config.healing || config.readback) && in_use
    }

    fn next_due(&self) -> Option<Instant> {
        let scan_at = self.scanner.as_ref().filter(|_| self.health.is_online()).map(|scanner| scanner.due);
        let attempt_at = self.attempts().then_some(self.health.attempt_at);
        let save_at = self.state_file.as_ref().and_then(|state_file| state_file.due);
        [self.rendered.stale_at, attempt_at, scan_at, save_at, self.buttons_due].into_iter().flatten().min()
    }

    /// Brings the chip up to date and reads it.
    fn drive(&mut self, sending: Sending, now: Instant) -> Result<()> {
        match sending {
            Sending::Everything => self.connection.repair(&self.rendered.image)?,
            Sending::Changes => {
                self.connection.show(&self.rendered.image)?;
                if self.attempts() && self.health.is_repair_near(now) {
                    return self.drive(Sending::Everything, now);
                }
            }
            Sending::Nothing if self.health.is_online() => {}
            Sending::Nothing => return Ok(()),
        }
        if let Some(scanner) = self.scanner.as_mut().filter(|scanner| scanner.due <= now) {
            scanner.scan(&mut self.connection, &self.config, self.rendered.image.powered)?;
        }
        if sending == Sending::Everything {
            self.health.mark_sound();
        }
        Ok(())
    }

    /// Tells the front ends whether the chip can be reached, or why not. Returns whether that has changed.
    fn publish(&self) -> bool {
        let (is_online, fault) = (self.health.is_online(), self.health.fault());
        let status = &mut self.display.lock().status;
        if status.is_online == is_online && status.fault.as_ref() == fault {
            return false;
        }
        if status.fault.as_ref() != fault {
            self.display.faults.send_replace(());
        }
        status.is_online = is_online;
        status.fault = fault.cloned();
        true
    }

    fn release_keys(&mut self) {
        if let Some(scanner) = &mut self.scanner {
            scanner.release_all();
        }
    }

    fn finish(mut self) {
        self.release_keys();
        self.display.release_buttons(|_| true);
        let (image, saved) = self
            .display
            .with_state(|state| (state.frame_cache.renderer.render(&state.model.last_frame()), state.model.save()));
        if let Some(state_file) = &mut self.state_file {
            state_file.save(saved);
        }
        // One that is offline is tried too, so that at least its power drops. One that another vfdd holds is not.
        if !self.health.fault().is_some_and(|fault| fault.rival)
            && let Err(fault) = self.connection.show(&image)
            && self.health.fault().is_none()
        {
            warn!("{}", self.display.explain(&fault));
        }
        let display = self.display;
        drop(self);
        display.done.send_replace(u64::MAX);
    }
}
