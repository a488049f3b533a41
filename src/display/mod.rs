//! A running display: its model behind a lock, and the one thread that owns its bus.
//!
//! Front ends change the model and wake the thread, which sends whatever the model holds by then.
//! So the newest frame wins, no queue can build, and no transfer ever holds up a front end.

mod buttons;
mod frame_cache;
mod key_routing;
mod recovery;
mod scanner;
mod state_file;
#[cfg(test)]
mod tests;
mod worker;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, RwLock};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

pub use frame_cache::RenderedFrame;
use frame_cache::{FLOOD_GAP, FrameCache};
pub use key_routing::{KeyEvent, KeyEvents};
use log::warn;
pub use state_file::StateFile;
use tokio::sync::{broadcast, watch};
use vfd_sim::Simulator;
use vfdd_board::trace::{Trace, TracedBoard};
use vfdd_board::{Board, Fault};
use vfdd_config::DisplayConfig;
use vfdd_core::keys::KeyFault;
use vfdd_core::menu::Menus;
use vfdd_core::screen::{Model, ScreenId};
use vfdd_linux::LinuxBoard;

/// Key events that a listener may fall behind by before it loses its oldest.
const KEY_BACKLOG: usize = 256;

/// What was last seen of a display's hardware and front ends.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Status {
    /// Whether the chip can be reached.
    pub is_online: bool,
    /// Why it cannot be.
    pub fault: Option<Fault>,
    /// Its keypad.
    pub keys: KeyStatus,
    /// Its front ends.
    pub front_ends: FrontEnds,
}

/// Each front end that the config asks for, with why it does not work if it does not. It is shared, since it is
/// looked at with every frame and hardly ever changes.
pub type FrontEnds = Arc<BTreeMap<String, Option<String>>>;

/// What a display's keypad last answered.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct KeyStatus {
    /// The names of the keys that are down.
    pub pressed: Vec<String>,
    /// The switch inputs, the first in bit 0.
    pub switches: u8,
    /// Why the answer is ignored.
    pub fault: Option<KeyFault>,
}

struct State {
    model: Model,
    status: Status,
    down: key_routing::KeysDown,
    buttons: buttons::Buttons,
    menus: Menus,
    /// Counts the requests to the thread.
    requested: u64,
    /// When the last of them came.
    requested_at: Instant,
    /// The last request that somebody waits for.
    synced: u64,
    frame_cache: FrameCache,
    stopping: bool,
}

impl State {
    fn draw(&mut self) -> Arc<RenderedFrame> {
        self.frame_cache.draw(&self.model, self.requested)
    }
}

/// One display, as the front ends share it.
pub struct Display {
    config: RwLock<Arc<DisplayConfig>>,
    /// What stands in for its hardware, if anything does.
    pub simulator: Option<Simulator>,
    state: Mutex<State>,
    thread: OnceLock<Thread>,
    /// The last awaited request that the thread has dealt with.
    done: watch::Sender<u64>,
    changes: watch::Sender<()>,
    showing: watch::Sender<ScreenId>,
    faults: watch::Sender<()>,
    menu_events: watch::Sender<()>,
    keys: broadcast::Sender<KeyEvent>,
}

impl Display {
    /// A display that takes requests but does not yet touch its hardware.
    pub fn new(config: DisplayConfig, simulator: Option<Simulator>) -> Arc<Self> {
        let model = Model::new(config.panel.clone(), config.settings.clone(), Instant::now());
        let mut menus = Menus::default();
        menus.configure(config.menu_controls(), config.menu_timeout);
        let state = State {
            model,
            status: Status::default(),
            down: key_routing::KeysDown::default(),
            buttons: buttons::Buttons::default(),
            menus,
            requested: 1,
            synced: 0,
            requested_at: Instant::now(),
            frame_cache: FrameCache::new(&config),
            stopping: false,
        };
        Arc::new(Self {
            config: RwLock::new(config.into()),
            simulator,
            state: Mutex::new(state),
            thread: OnceLock::new(),
            done: watch::Sender::new(0),
            changes: watch::Sender::new(()),
            showing: watch::Sender::new(ScreenId::BASE),
            faults: watch::Sender::new(()),
            menu_events: watch::Sender::new(()),
            keys: broadcast::Sender::new(KEY_BACKLOG),
        })
    }

    /// The config that is in force.
    pub fn config(&self) -> Arc<DisplayConfig> {
        self.config.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Takes up a config that has [the same hardware](DisplayConfig::has_same_hardware). Every screen stays.
    pub fn reconfigure(&self, config: DisplayConfig) {
        let named = config.input_events();
        self.release_buttons(|event| !named.contains(event));
        self.request(|state| {
            state.model.reconfigure(&config.settings);
            state.menus.configure(config.menu_controls(), config.menu_timeout);
            *self.config.write().unwrap_or_else(PoisonError::into_inner) = config.into();
        });
    }

    /// Starts the thread. It keeps the state in `state_file`, and ends after [`Display::stop`].
    pub fn start(self: &Arc<Self>, state_file: Option<StateFile>, trace: Option<Trace>) -> std::io::Result<()> {
        let mut board: Box<dyn Board> = match &self.simulator {
            Some(simulator) => Box::new(simulator.clone()),
            None => Box::new(LinuxBoard::new(self.config().wiring.gpiochip.clone())),
        };
        if let Some(trace) = trace {
            board = Box::new(TracedBoard { board, trace });
        }
        let display = self.clone();
        let work = move || worker::Worker::new(&display, board, state_file).run();
        let handle = thread::Builder::new().name(self.config().name.clone()).spawn(work)?;
        self.thread.get_or_init(|| handle.thread().clone());
        Ok(())
    }

    /// Tells the thread to leave its last frame and release the hardware. Resolves when it has.
    pub async fn stop(&self) {
        self.request(|state| {
            state.stopping = true;
            state.menus.configure(None, Duration::ZERO);
        });
        self.done.subscribe().wait_for(|done| *done == u64::MAX).await.ok();
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs `action` on the model as it is at this moment, and tells of any change of the screen in front.
    fn with_state<T>(&self, action: impl FnOnce(&mut State) -> T) -> T {
        let mut state = self.lock();
        state.model.advance(Instant::now());
        self.settle_menus(&mut state);
        let value = action(&mut state);
        self.settle_menus(&mut state);
        if state.stopping {
            state.model.arbiter_mut().drop_all_notifications();
        }
        let showing = state.model.arbiter().showing();
        self.showing.send_if_modified(|announced| std::mem::replace(announced, showing) != showing);
        let dropped = state.model.arbiter_mut().take_dropped();
        drop(state);
        for notification in dropped {
            warn!("display {}: {notification}", self.config().name);
        }
        value
    }

    fn settle_menus(&self, state: &mut State) {
        if state.menus.settle(&mut state.model) {
            self.menu_events.send_replace(());
        }
    }

    fn request<T>(&self, action: impl FnOnce(&mut State) -> T) -> T {
        let (value, is_flood) = self.with_state(|state| {
            state.requested += 1;
            (action(state), state.requested_at.elapsed() < FLOOD_GAP)
        });
        let mut state = self.lock();
        if let Some(thread) = self.thread.get() {
            thread.unpark();
        }
        // While the thread wakes, the frame is rendered here, where the model is in the processor's cache.
        if !is_flood {
            state.draw();
        }
        state.requested_at = Instant::now();
        drop(state);
        self.changes.send_replace(());
        value
    }

    /// Changes the model. The display follows.
    pub fn update<T>(&self, change: impl FnOnce(&mut Model) -> T) -> T {
        self.request(|state| change(&mut state.model))
    }

    /// Changes the menus. The display follows.
    pub fn update_menus<T>(&self, change: impl FnOnce(&mut Menus) -> T) -> T {
        self.request(|state| change(&mut state.menus))
    }

    /// Looks at the menus or takes their events, which changes nothing on the display.
    pub fn read_menus<T>(&self, read: impl FnOnce(&mut Menus) -> T) -> T {
        self.with_state(|state| read(&mut state.menus))
    }

    /// Signals whenever a menu may have events for its owner.
    pub fn menu_events(&self) -> watch::Receiver<()> {
        self.menu_events.subscribe()
    }

    /// Looks at the model and the hardware.
    pub fn read<T>(&self, read: impl FnOnce(&Model, &Status) -> T) -> T {
        self.with_state(|state| read(&state.model, &state.status))
    }

    /// Looks at the model, the hardware and what the display should show, all as of one moment.
    pub fn read_rendered<T>(&self, read: impl FnOnce(&Model, &Status, Arc<RenderedFrame>) -> T) -> T {
        self.with_state(|state| {
            let rendered = state.draw();
            read(&state.model, &state.status, rendered)
        })
    }

    /// What the display should show now.
    pub fn rendered(&self) -> Arc<RenderedFrame> {
        self.with_state(State::draw)
    }

    /// Resolves once all that was asked before this call is on the chip and saved, or with the reason why it is not.
    pub fn sync(self: &Arc<Self>) -> impl Future<Output = Result<(), Fault>> + use<> {
        let display = self.clone();
        let ticket = self.request(|state| {
            state.synced = state.requested;
            state.synced
        });
        async move {
            display.done.subscribe().wait_for(|done| *done >= ticket).await.ok();
            display.lock().status.fault.clone().map_or(Ok(()), Err)
        }
    }

    /// Signals whenever the model, the frame or the status may have changed.
    pub fn changes(&self) -> watch::Receiver<()> {
        self.changes.subscribe()
    }

    /// Follows which screen is in front.
    pub fn showing(&self) -> watch::Receiver<ScreenId> {
        self.showing.subscribe()
    }

    /// Signals whenever the chip, its keys or a front end fails or recovers.
    pub fn faults(&self) -> watch::Receiver<()> {
        self.faults.subscribe()
    }

    /// Notes why a front end does not work, or with `None` that it does. Returns whether that is news.
    pub fn report_front_end(&self, name: &str, fault: Option<String>) -> bool {
        if self.lock().status.front_ends.get(name) == Some(&fault) {
            return false;
        }
        self.request(|state| Arc::make_mut(&mut state.status.front_ends).insert(name.into(), fault));
        self.faults.send_replace(());
        true
    }

    /// Forgets a front end that the config no longer asks for.
    pub fn forget_front_end(&self, name: &str) {
        self.request(|state| Arc::make_mut(&mut state.status.front_ends).remove(name));
        self.faults.send_replace(());
    }

    /// A fault as one line that says where in the config to look.
    pub fn explain(&self, fault: &Fault) -> String {
        format!("{}: {fault}", self.config().places.of(fault.key))
    }
}
