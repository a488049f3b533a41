//! The ways in and out for other programs. Each is thin, and none knows a chip.

pub mod dbus;
pub mod device;
pub mod lcdproc;
mod uinput;

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use log::{info, warn};
use tokio::task::JoinSet;

use crate::display::Display;
use crate::text::printable;

const RETRY: Duration = Duration::from_secs(2);

/// The front ends that a display has of its own.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Device,
    Lcdproc,
    Uinput,
}

impl Kind {
    /// As in the `FrontEnds` property.
    fn name(self) -> &'static str {
        match self {
            Self::Device => "device",
            Self::Lcdproc => "lcdproc",
            Self::Uinput => "uinput",
        }
    }

    /// The key of the config that asks for it.
    fn key(self) -> &'static str {
        if self == Self::Uinput { "keys" } else { self.name() }
    }
}

/// The task of each of a display's own front ends.
#[derive(Default)]
pub struct FrontEnds(BTreeMap<Kind, JoinSet<Infallible>>);

impl FrontEnds {
    /// Starts each that the config asks for and that is not working. The others are left alone.
    pub async fn start(&mut self, display: &Arc<Display>) {
        let config = &display.config;
        if let Some(path) = config.device.clone() {
            if !device::is_in_place(&path) {
                self.end(Kind::Device).await;
            }
            let node = path.clone();
            self.restart_unless_working(display, Kind::Device, move |display| device::open(display, &path)).await;
            device::wait_for_udev(&node).await;
        }
        if let Some(address) = config.lcdproc {
            self.restart_unless_working(display, Kind::Lcdproc, move |display| lcdproc::open(display, address)).await;
        }
        if config.keys.iter().any(|key| key.code.is_some()) {
            self.restart_unless_working(display, Kind::Uinput, uinput::open).await;
        }
    }

    async fn restart_unless_working<Open, Serve>(&mut self, display: &Arc<Display>, kind: Kind, open: Open)
    where
        Open: Fn(Arc<Display>) -> io::Result<Serve> + Send + 'static,
        Serve: Future<Output = io::Result<Infallible>> + Send + 'static,
    {
        let has_failed = display.read(|_, status| status.front_ends.get(kind.name()).is_some_and(Option::is_some));
        if has_failed || !self.0.contains_key(&kind) {
            self.end(kind).await;
            self.0.entry(kind).or_default().spawn(keep_open(display, kind, open));
        }
    }

    async fn end(&mut self, kind: Kind) {
        if let Some(mut task) = self.0.remove(&kind) {
            task.shutdown().await;
        }
    }

    /// Ends them all, and resolves when they have let go of their devices and ports.
    pub async fn stop(&mut self) {
        while let Some(&kind) = self.0.keys().next() {
            self.end(kind).await;
        }
    }
}

/// Opens a front end at once, and returns the task that runs it and opens it anew whenever it fails.
///
/// Failure is usual at boot, before udev has granted access to a device.
fn keep_open<Open, Serve>(
    display: &Arc<Display>,
    kind: Kind,
    open: Open,
) -> impl Future<Output = Infallible> + use<Open, Serve>
where
    Open: Fn(Arc<Display>) -> io::Result<Serve>,
    Serve: Future<Output = io::Result<Infallible>>,
{
    let display = display.clone();
    let mut opened = open(display.clone());
    match &opened {
        Ok(_) => drop(display.report_front_end(kind.name(), None)),
        Err(error) => report_failure(&display, kind, error),
    }
    async move {
        loop {
            let Err(error) = tokio::select! {
                outcome = async { opened?.await } => outcome,
                never = report_recovery(&display, kind) => Ok(never),
            };
            report_failure(&display, kind, &error);
            tokio::time::sleep(RETRY).await;
            opened = open(display.clone());
        }
    }
}

/// Waits a moment first, since a front end may open well and then fail at once.
async fn report_recovery(display: &Display, kind: Kind) -> Infallible {
    tokio::time::sleep(Duration::from_millis(100)).await;
    if display.report_front_end(kind.name(), None) {
        info!("{}: this works now", display.config.places.of(kind.key()));
    }
    std::future::pending().await
}

fn report_failure(display: &Display, kind: Kind, error: &io::Error) {
    if display.report_front_end(kind.name(), Some(printable(&error.to_string()))) {
        warn!("{}: {error} (this will be retried)", display.config.places.of(kind.key()));
    }
}

/// Puts what was being done in front of an error.
fn context(error: impl Into<io::Error>, doing: impl std::fmt::Display) -> io::Error {
    let error = error.into();
    io::Error::new(error.kind(), format!("{doing}: {error}"))
}
