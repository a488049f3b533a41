//! The ways in and out for other programs. Each is thin, and none knows a chip.

pub mod dbus;
pub mod device;
pub mod lcdproc;
mod uinput;

use std::convert::Infallible;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use log::{info, warn};
use tokio::task::JoinSet;

use crate::display::Display;
use crate::text::printable;

const RETRY: Duration = Duration::from_secs(2);

/// One kind of front end that a display has of its own.
#[derive(Clone, Copy)]
struct Kind {
    /// As in the `FrontEnds` property.
    name: &'static str,
    /// The key of the config that asks for it.
    key: &'static str,
}

const DEVICE: Kind = Kind { name: "device", key: "device" };
const LCDPROC: Kind = Kind { name: "lcdproc", key: "lcdproc" };
const UINPUT: Kind = Kind { name: "uinput", key: "keys" };

/// Starts those of a display's own front ends that its config asks for. They end with the set.
pub async fn start(display: &Arc<Display>) -> JoinSet<Infallible> {
    let (config, mut tasks) = (&display.config, JoinSet::new());
    if let Some(path) = config.device.clone() {
        let node = path.clone();
        tasks.spawn(keep_open(display, DEVICE, move |display| device::open(display, &path)));
        device::wait_for_udev(&node).await;
    }
    if let Some(address) = config.lcdproc {
        tasks.spawn(keep_open(display, LCDPROC, move |display| lcdproc::open(display, address)));
    }
    if config.keys.iter().any(|key| key.code.is_some()) {
        tasks.spawn(keep_open(display, UINPUT, uinput::open));
    }
    tasks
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
        Ok(_) => drop(display.report_front_end(kind.name, None)),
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
    if display.report_front_end(kind.name, None) {
        info!("{}: this works now", display.config.places.of(kind.key));
    }
    std::future::pending().await
}

fn report_failure(display: &Display, kind: Kind, error: &io::Error) {
    if display.report_front_end(kind.name, Some(printable(&error.to_string()))) {
        warn!("{}: {error} (this will be retried)", display.config.places.of(kind.key));
    }
}

/// Puts what was being done in front of an error.
fn context(error: impl Into<io::Error>, doing: impl std::fmt::Display) -> io::Error {
    let error = error.into();
    io::Error::new(error.kind(), format!("{doing}: {error}"))
}
