//! The thread that owns a display's bus. It sleeps until a request, a key scan, a scroll step or a repair is due.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use log::warn;

use super::health::Health;
use super::scanner::Scanner;
use super::{Display, Store};
use crate::bus::{Board, Result};
use crate::chip::{Image, Link};
use crate::config::DisplayConfig;
use crate::render::Renderer;

/// After this many passes in a row with hardly a rest, the thread takes one, so that a flood is drawn in batches and
/// does not pay for waking it with each request.
const FLOOD_PASSES: u32 = 8;
const FLOOD_REST: Duration = Duration::from_millis(1);

/// What a pass sends to the chip.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sending {
    Nothing,
    Changes,
    Everything,
}

/// What the chip should hold, as of the last look at the model.
#[derive(Default)]
struct Drawing {
    image: Arc<Image>,
    /// The last request that it takes in.
    request: u64,
    /// When it goes out of date by itself, as scrolling text does.
    stale_at: Option<Instant>,
}

/// Whether a drawing still holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Freshness {
    Current,
    /// Time has passed.
    Stale,
    /// The model has been changed.
    Superseded,
}

impl Drawing {
    fn freshness(&self, request: u64, now: Instant) -> Freshness {
        match self.stale_at {
            _ if request != self.request => Freshness::Superseded,
            Some(at) if at <= now => Freshness::Stale,
            _ => Freshness::Current,
        }
    }
}

pub struct Worker<'a> {
    display: &'a Display,
    /// The display's config, as of the last request.
    config: Arc<DisplayConfig>,
    link: Link,
    renderer: Renderer,
    health: Health<'a>,
    scanner: Option<Scanner<'a>>,
    /// When a button that is down next repeats.
    buttons_due: Option<Instant>,
    store: Option<Store>,
    drawing: Drawing,
}

impl<'a> Worker<'a> {
    pub fn new(display: &'a Display, board: Box<dyn Board>, store: Option<Store>) -> Self {
        let config = display.config();
        Self {
            display,
            link: Link::new(board, config.chip, config.wiring.clone(), config.readback),
            renderer: Renderer::new(config.chip, config.panel.clone(), config.rom.clone()),
            health: Health::new(display),
            scanner: None,
            buttons_due: None,
            store,
            drawing: Drawing::default(),
            config,
        }
    }

    pub fn run(mut self) {
        let mut restless_passes = 0;
        while self.pass().is_continue() {
            if restless_passes >= FLOOD_PASSES {
                thread::sleep(FLOOD_REST);
            }
            let parked_at = Instant::now();
            match self.next_due() {
                Some(due) => thread::park_timeout(due.saturating_duration_since(parked_at)),
                None => thread::park(),
            }
            restless_passes = if parked_at.elapsed() < FLOOD_REST { FLOOD_PASSES.min(restless_passes + 1) } else { 0 };
        }
        self.finish();
    }

    /// Does whatever is due.
    fn pass(&mut self) -> ControlFlow<()> {
        let now = Instant::now();
        if self.buttons_due.is_some_and(|due| due <= now) {
            self.display.repeat_buttons(now);
        }
        let (stopping, requested, synced) = {
            let state = self.display.lock();
            self.buttons_due = state.buttons.due();
            (state.stopping, state.requested, state.synced)
        };
        if stopping {
            return ControlFlow::Break(());
        }
        let freshness = self.drawing.freshness(requested, now);
        let is_awaited = synced > self.drawing.request;
        if freshness == Freshness::Superseded {
            self.follow_config();
        }
        let redraw = freshness != Freshness::Current;
        if redraw {
            let (frame, stale_at) = self.display.painted();
            self.drawing = Drawing { image: self.renderer.render(&frame).into(), request: requested, stale_at };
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
        if let Some(store) = &mut self.store {
            if freshness == Freshness::Superseded {
                store.note_change(now);
            }
            if is_awaited || store.is_due(now) {
                store.save(self.display.read(|model, _| model.save()));
            }
        }
        let news = touched && self.publish();
        // A repair changes nothing that can be seen from here, except on a simulated chip.
        if redraw || news || touched && self.display.simulator.is_some() {
            self.display.tell_observer();
        }
        if is_awaited {
            self.display.done.send_replace(requested);
        }
        ControlFlow::Continue(())
    }

    /// Takes up whatever a reload has changed.
    fn follow_config(&mut self) {
        self.config = self.display.config();
        self.link.readback = self.config.readback;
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
        let in_use = self.drawing.image.powered || config.wiring.power.is_none() || self.scanner.is_some();
        !self.health.is_online() || (config.healing || config.readback) && in_use
    }

    fn next_due(&self) -> Option<Instant> {
        let scan_at = self.scanner.as_ref().filter(|_| self.health.is_online()).map(|scanner| scanner.due);
        let attempt_at = self.attempts().then_some(self.health.attempt_at);
        let save_at = self.store.as_ref().and_then(|store| store.due);
        [self.drawing.stale_at, attempt_at, scan_at, save_at, self.buttons_due].into_iter().flatten().min()
    }

    /// Brings the chip up to date and reads it.
    fn drive(&mut self, sending: Sending, now: Instant) -> Result<()> {
        match sending {
            Sending::Everything => self.link.repair(&self.drawing.image)?,
            Sending::Changes => self.link.show(&self.drawing.image)?,
            Sending::Nothing if self.health.is_online() => {}
            Sending::Nothing => return Ok(()),
        }
        if let Some(scanner) = self.scanner.as_mut().filter(|scanner| scanner.due <= now) {
            scanner.scan(&mut self.link, &self.config, self.drawing.image.powered)?;
        }
        if sending == Sending::Everything {
            self.health.mark_sound();
        }
        Ok(())
    }

    /// Tells the front ends what the chip holds, or why it cannot be reached. Returns whether that has changed.
    fn publish(&self) -> bool {
        let (image, fault) = (self.health.is_online().then_some(&self.drawing.image), self.health.fault());
        let status = &mut self.display.lock().status;
        if (status.image.as_ref(), status.fault.as_ref()) == (image, fault) {
            return false;
        }
        if status.fault.as_ref() != fault {
            self.display.faults.send_replace(());
        }
        status.image = image.cloned();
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
        let (frame, saved) = self.display.read(|model, _| (model.last_frame(), model.save()));
        if let Some(store) = &mut self.store {
            store.save(saved);
        }
        // One that is offline is tried too, so that at least its power drops. One that another vfdd holds is not.
        if !self.health.fault().is_some_and(|fault| fault.rival)
            && let Err(fault) = self.link.show(&self.renderer.render(&frame))
            && self.health.fault().is_none()
        {
            warn!("{}", self.display.explain(&fault));
        }
        let display = self.display;
        drop(self);
        display.done.send_replace(u64::MAX);
    }
}
