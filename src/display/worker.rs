//! The thread that owns a display's bus. It sleeps until a request, a key scan, a scroll step or a repair is due.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::thread;
use std::time::Instant;

use log::warn;
use vfd_drivers::RepairProgress;
use vfdd_board::{Board, ChipConnection, Result};
use vfdd_config::DisplayConfig;

use super::frame_cache::FLOOD_GAP;
use super::recovery::Health;
use super::scanner::Scanner;
use super::{Display, RenderedFrame, StateFile};

/// After this many passes in a row with hardly a rest, the thread takes one, so that a flood is drawn in batches and
/// does not pay for waking it with each request.
const FLOOD_PASSES: u32 = 8;

/// What the front ends have asked for since the last pass.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Request {
    Nothing,
    Change,
    /// A change, and somebody waits until it is on the chip and saved.
    AwaitedChange,
}

/// Why a pass has a new frame, if it has one.
#[derive(Clone, Copy, PartialEq, Eq)]
enum NewFrame {
    None,
    Requested,
    /// Time alone has changed it, as in a scroll step.
    Timed,
}

/// What a pass sends to the chip.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Transfer {
    Nothing,
    Changes,
    /// The changes first, so that they do not wait for the longer transfer.
    ChangesThenEverything,
    /// This starts a chip, regains one that was lost, and repairs one that may have forgotten its contents.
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
    last_request: u64,
    /// What the chip should hold, as of the last pass.
    rendered: Arc<RenderedFrame>,
}

impl<'a> Worker<'a> {
    pub fn new(display: &'a Display, board: Box<dyn Board>, state_file: Option<StateFile>) -> Self {
        let config = display.config();
        Self {
            display,
            connection: config.connection(board),
            health: Health::new(display),
            scanner: None,
            buttons_due: None,
            state_file,
            last_request: 0,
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

    /// Does whatever is due. It breaks once the display is to stop.
    fn pass(&mut self) -> ControlFlow<()> {
        let now = Instant::now();
        if self.buttons_due.is_some_and(|due| due <= now) {
            self.display.repeat_buttons(now);
        }
        let request = self.take_request()?;
        let new_frame = self.render(request, now);
        let transfer = self.choose_transfer(new_frame, now);
        if let Err(fault) = self.exchange_with_chip(transfer, now) {
            self.health.mark_lost(fault);
            self.release_keys();
        }
        self.save_state(request, now);
        self.publish_health();
        // A request announces its own frame, and only a simulated chip shows what a repair has done.
        if new_frame == NewFrame::Timed || transfer != Transfer::Nothing && self.display.simulator.is_some() {
            self.display.changes.send_replace(());
        }
        if request == Request::AwaitedChange {
            self.display.done.send_replace(self.last_request);
        }
        ControlFlow::Continue(())
    }

    fn take_request(&mut self) -> ControlFlow<(), Request> {
        let state = self.display.lock();
        if state.stopping {
            return ControlFlow::Break(());
        }
        let request = if state.synced > self.last_request {
            Request::AwaitedChange
        } else if state.requested > self.last_request {
            Request::Change
        } else {
            Request::Nothing
        };
        self.last_request = state.requested;
        self.buttons_due = state.buttons.due();
        drop(state);
        if request != Request::Nothing {
            self.follow_config();
        }
        ControlFlow::Continue(request)
    }

    fn render(&mut self, request: Request, now: Instant) -> NewFrame {
        if request == Request::Nothing && !self.rendered.is_stale(now) {
            return NewFrame::None;
        }
        self.rendered = self.display.rendered();
        if self.rendered.is_timed { NewFrame::Timed } else { NewFrame::Requested }
    }

    fn choose_transfer(&self, new_frame: NewFrame, now: Instant) -> Transfer {
        if self.resends_everything() && self.health.is_attempt_due(now) {
            Transfer::Everything
        } else if new_frame == NewFrame::None || !self.health.is_online() {
            Transfer::Nothing
        } else if self.resends_everything() && self.health.is_repair_near(now) && !self.config.chip.repairs_in_steps() {
            Transfer::ChangesThenEverything
        } else {
            Transfer::Changes
        }
    }

    /// Makes the transfer, and reads the keys if that is due.
    fn exchange_with_chip(&mut self, transfer: Transfer, now: Instant) -> Result<()> {
        let image = &self.rendered.image;
        let mut is_repaired = false;
        match transfer {
            Transfer::Nothing if !self.health.is_online() => return Ok(()),
            Transfer::Nothing => {}
            Transfer::Changes => self.connection.show(image)?,
            Transfer::ChangesThenEverything => {
                self.connection.show(image)?;
                self.connection.repair(image)?;
                is_repaired = true;
            }
            // If there are more steps, the repair stays due, and the next pass goes on with the newest frame.
            Transfer::Everything => is_repaired = self.connection.repair_step(image)? == RepairProgress::Finished,
        }
        if let Some(scanner) = &mut self.scanner
            && scanner.due <= now
        {
            scanner.scan(&mut self.connection, &self.config, image.powered)?;
        }
        // Only now, since a chip whose keys cannot be read is not online.
        if is_repaired {
            self.health.mark_online();
        }
        Ok(())
    }

    fn save_state(&mut self, request: Request, now: Instant) {
        let Some(state_file) = &mut self.state_file else { return };
        if request != Request::Nothing {
            state_file.note_change(now);
        }
        if request == Request::AwaitedChange || state_file.is_due(now) {
            state_file.save(self.display.read(|model, _| model.save()));
        }
    }

    /// Takes up whatever a reload has changed.
    fn follow_config(&mut self) {
        self.config = self.display.config();
        self.connection.options.readback = self.config.readback;
        if self.config.scans_keys() {
            self.scanner.get_or_insert_with(|| Scanner::new(self.display, &self.config));
        } else if let Some(mut scanner) = self.scanner.take() {
            scanner.release_all();
        }
    }

    /// Whether everything is sent from time to time, to regain the chip or to heal it.
    fn resends_everything(&self) -> bool {
        let config = &self.config;
        // A chip that is dark on purpose needs healing only to keep its keys alive.
        let in_use = self.rendered.image.powered || config.wiring.power.is_none() || self.scanner.is_some();
        !self.health.is_online() || (config.healing || config.readback) && in_use
    }

    fn next_due(&self) -> Option<Instant> {
        let scan_at = self.scanner.as_ref().filter(|_| self.health.is_online()).map(|scanner| scanner.due);
        let attempt_at = self.resends_everything().then_some(self.health.attempt_at);
        let save_at = self.state_file.as_ref().and_then(|state_file| state_file.due);
        [self.rendered.stale_at, attempt_at, scan_at, save_at, self.buttons_due].into_iter().flatten().min()
    }

    /// Tells the front ends whether the chip can be reached, or why not, if that has changed.
    fn publish_health(&self) {
        let (is_online, fault) = (self.health.is_online(), self.health.fault());
        let status = &mut self.display.lock().status;
        if status.is_online != is_online || status.fault.as_ref() != fault {
            status.is_online = is_online;
            status.fault = fault.cloned();
            self.display.faults.send_replace(());
            self.display.changes.send_replace(());
        }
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
