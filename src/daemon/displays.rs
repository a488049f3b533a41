//! The set of running displays, which follows the config.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::join_all;
use log::warn;
use tokio::sync::watch;
use tokio::time::timeout;
use vfd_sim::Simulator;
use vfdd_config::{Config, DisplayConfig};
use vfdd_core::screen::SavedState;

use super::traces::Traces;
use crate::display::{Display, StateFile};
use crate::frontend::FrontEnds;

/// How long a display's thread may take to start or to stop before the others go on without it.
const TIMEOUT: Duration = Duration::from_secs(5);

/// What the displays drive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hardware {
    /// The devices that the config names.
    Real,
    /// The chip models.
    Simulated,
}

struct Running {
    display: Arc<Display>,
    front_ends: FrontEnds,
}

impl Running {
    /// Whether it can take up `config` without a restart.
    fn can_follow(&self, config: &DisplayConfig) -> bool {
        let own = self.display.config();
        own.name == config.name && own.has_same_hardware(config)
    }

    async fn stop(&mut self) {
        // The display goes first, so that the front ends can still pass on the release of its keys.
        if timeout(TIMEOUT, self.display.stop()).await.is_err() {
            warn!("display {} is stuck in a transfer", self.display.config().name);
        }
        tokio::task::yield_now().await;
        self.front_ends.stop().await;
    }
}

/// Every display, with its thread and its own front ends.
pub struct Displays {
    hardware: Hardware,
    state_folder: Option<PathBuf>,
    traces: Option<Traces>,
    running: Vec<Running>,
    published: watch::Sender<Vec<Arc<Display>>>,
}

impl Displays {
    /// None runs at first. With a `state_folder`, each takes up where an earlier run left off.
    pub fn new(hardware: Hardware, state_folder: Option<PathBuf>) -> Self {
        Self { hardware, state_folder, traces: None, running: Vec::new(), published: watch::Sender::default() }
    }

    /// Records the bus of each display that starts from now on, the first one's in `path`.
    pub fn trace(&mut self, path: &Path) {
        self.traces = Some(Traces::new(path));
    }

    /// Follows the list of displays.
    pub fn subscribe(&self) -> watch::Receiver<Vec<Arc<Display>>> {
        self.published.subscribe()
    }

    /// Stops the displays that `config` lacks, starts those that it adds, and restarts those whose hardware it changes.
    /// The others take up their new settings and keep their clients.
    /// Resolves when each has tried its hardware once.
    pub async fn apply(&mut self, config: Config) -> io::Result<()> {
        if self.hardware == Hardware::Real {
            for problem in config.pin_warnings().iter().chain(&config.hazards) {
                warn!("{problem}");
            }
        }
        let stays = |running: &Running| config.displays.iter().any(|config| running.can_follow(config));
        join_all(self.running.iter_mut().filter(|running| !stays(running)).map(Running::stop)).await;
        // A port or a device may move to another display, so all are given up before any is opened.
        for running in &mut self.running {
            if let Some(config) = config.displays.iter().find(|config| running.can_follow(config)) {
                running.front_ends.retire(&running.display, config).await;
            }
        }
        // Nothing is awaited from here until the new list is out, so no write can fall between old and new.
        let mut old = std::mem::take(&mut self.running);
        let mut first_failure = None;
        for config in config.displays {
            let namesake = old.iter().position(|old| old.display.config().name == config.name).map(|at| old.remove(at));
            let running = match namesake {
                Some(running) if running.can_follow(&config) => {
                    running.display.reconfigure(config);
                    Ok(running)
                }
                changed => self.start(config, changed.map(|old| old.display.read(|model, _| model.save()))),
            };
            match running {
                Ok(running) => self.running.push(running),
                Err(failure) => first_failure = first_failure.or(Some(failure)),
            }
        }
        self.published.send_replace(self.running.iter().map(|running| running.display.clone()).collect());
        join_all(self.running.iter().map(|running| timeout(TIMEOUT, running.display.sync()))).await;
        first_failure.map_or(Ok(()), Err)
    }

    fn start(&mut self, config: DisplayConfig, carried: Option<SavedState>) -> io::Result<Running> {
        let no_model = || io::Error::other(format!("there is no model of the {}", config.chip));
        let simulate =
            || Simulator::new(config.chip.name, &config.wiring, std::process::id().into()).ok_or_else(no_model);
        let simulator = (self.hardware == Hardware::Simulated).then(simulate).transpose()?;
        let state_file = self.state_folder.as_ref().map(|folder| StateFile::new(folder, &config.name));
        let trace = self.traces.as_mut().map(|traces| traces.of(&config)).transpose()?;
        let display = Display::new(config, simulator);
        if let Some(saved) = carried.or_else(|| state_file.as_ref()?.load()) {
            display.update(|model| model.restore(&saved));
        }
        display.start(state_file, trace)?;
        Ok(Running { display, front_ends: FrontEnds::default() })
    }

    /// What another vfdd holds of our hardware, if it holds any.
    pub fn rival(&self) -> Option<String> {
        self.running.iter().find_map(|Running { display, .. }| {
            display
                .read(|_, status| status.fault.as_ref().filter(|fault| fault.rival).map(|fault| display.explain(fault)))
        })
    }

    /// Opens the devices and ports that are new or have failed.
    pub async fn open_front_ends(&mut self) {
        for running in &mut self.running {
            running.front_ends.start(&running.display).await;
        }
    }

    /// Leaves each display as it should be after a stop, and releases everything.
    pub async fn stop(mut self) {
        join_all(self.running.iter_mut().map(Running::stop)).await;
    }
}
