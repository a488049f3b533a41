//! The ways in and out for other programs. Each is thin, and none knows a chip.

pub mod dbus;
pub mod device;
pub mod input;
pub mod lcdproc;
mod retry;
mod uinput;

use std::collections::{BTreeMap, BTreeSet};
use std::convert::Infallible;
use std::io;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;

use evdev::KeyCode;
use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use retry::{RETRY, keep_open};
use tokio::task::JoinSet;
use vfdd_config::{DisplayConfig, InputEvent};

use crate::display::Display;

/// A front end that a display has of its own, with all that it cannot change while it runs.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum FrontEnd {
    Device(PathBuf),
    Lcdproc(SocketAddr),
    Uinput(BTreeSet<KeyCode>),
    Input { index: usize, path: PathBuf, events: BTreeSet<InputEvent> },
}

impl FrontEnd {
    fn all_of(config: &DisplayConfig) -> Vec<Self> {
        let mut all = Vec::new();
        all.extend(config.device.clone().map(Self::Device));
        all.extend(config.lcdproc.map(Self::Lcdproc));
        let codes: BTreeSet<KeyCode> = config.keys.iter().filter_map(|key| key.code).collect();
        if !codes.is_empty() {
            all.push(Self::Uinput(codes));
        }
        for (index, path) in config.inputs.iter().cloned().enumerate() {
            all.push(Self::Input { index, path, events: config.input_events() });
        }
        all
    }

    /// As in the `FrontEnds` property.
    fn name(&self) -> String {
        match self {
            Self::Device(_) => "device".into(),
            Self::Lcdproc(_) => "lcdproc".into(),
            Self::Uinput(_) => "uinput".into(),
            Self::Input { index: 0, .. } => "input".into(),
            Self::Input { index, .. } => format!("input {}", index + 1),
        }
    }

    /// The key of the config that asks for it.
    fn key(&self) -> &'static str {
        match self {
            Self::Device(_) => "device",
            Self::Lcdproc(_) => "lcdproc",
            Self::Uinput(_) => "keys",
            Self::Input { .. } => "input",
        }
    }

    fn is_working(&self, display: &Display) -> bool {
        let is_displaced = matches!(self, Self::Device(path) if !device::is_in_place(path));
        !is_displaced && display.read(|_, status| status.front_ends.get(&self.name()) == Some(&None))
    }

    /// Opens it, and returns the task that serves it.
    fn open(&self, display: Arc<Display>) -> io::Result<BoxFuture<'static, io::Result<Infallible>>> {
        Ok(match self {
            Self::Device(path) => device::open(display, path)?.boxed(),
            Self::Lcdproc(address) => lcdproc::open(display, *address)?.boxed(),
            Self::Uinput(codes) => uinput::open(&display, codes)?.boxed(),
            // A simulation has keys without the device, so there it is no fault if that is missing.
            Self::Input { path, .. } if display.simulator.is_some() && !path.exists() => {
                let (front_end, path) = (self.clone(), path.clone());
                let later = async move {
                    while !path.exists() {
                        tokio::time::sleep(RETRY).await;
                    }
                    front_end.open(display)?.await
                };
                later.boxed()
            }
            Self::Input { path, events, .. } => input::open(display, path, events)?.boxed(),
        })
    }
}

/// The task of each of a display's own front ends.
#[derive(Default)]
pub struct FrontEnds(BTreeMap<FrontEnd, JoinSet<Infallible>>);

impl FrontEnds {
    /// Starts each that the config asks for and that is not working. The others are left alone.
    pub async fn start(&mut self, display: &Arc<Display>) {
        for front_end in FrontEnd::all_of(&display.config()) {
            if !front_end.is_working(display) {
                self.end(&front_end).await;
                self.0.entry(front_end.clone()).or_default().spawn(keep_open(display.clone(), front_end.clone()));
            }
            if let FrontEnd::Device(path) = &front_end {
                device::wait_for_udev(path).await;
            }
        }
    }

    /// Ends those that `config` does not ask for, or asks for in another form.
    pub async fn retire(&mut self, display: &Display, config: &DisplayConfig) {
        let wanted = FrontEnd::all_of(config);
        while let Some(unwanted) = self.0.keys().find(|running| !wanted.contains(running)).cloned() {
            self.end(&unwanted).await;
            display.forget_front_end(&unwanted.name());
        }
    }

    async fn end(&mut self, front_end: &FrontEnd) {
        if let Some(mut task) = self.0.remove(front_end) {
            task.shutdown().await;
        }
    }

    /// Ends them all, and resolves when they have let go of their devices and ports.
    pub async fn stop(&mut self) {
        while let Some((_, mut task)) = self.0.pop_first() {
            task.shutdown().await;
        }
    }
}

/// Puts what was being done in front of an error.
fn context(error: impl Into<io::Error>, doing: impl std::fmt::Display) -> io::Error {
    let error = error.into();
    io::Error::new(error.kind(), format!("{doing}: {error}"))
}
