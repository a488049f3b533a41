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

const RETRY: Duration = Duration::from_secs(2);

/// Starts those of a display's own front ends that its config asks for. They end with the set.
pub async fn start(display: &Arc<Display>) -> JoinSet<Infallible> {
    let (config, mut tasks) = (&display.config, JoinSet::new());
    if let Some(path) = config.device.clone() {
        let node = path.clone();
        tasks.spawn(keep_open(display, "device", move |display| device::open(display, &path)));
        device::wait_for_udev(&node).await;
    }
    if let Some(address) = config.lcdproc {
        tasks.spawn(keep_open(display, "lcdproc", move |display| lcdproc::open(display, address)));
    }
    if config.keys.iter().any(|key| key.code.is_some()) {
        tasks.spawn(keep_open(display, "keys", uinput::open));
    }
    tasks
}

/// Opens a front end at once, and returns the task that runs it and opens it anew whenever it fails.
///
/// Failure is usual at boot, before udev has granted access to a device.
fn keep_open<Open, Serve>(
    display: &Arc<Display>,
    key: &'static str,
    open: Open,
) -> impl Future<Output = Infallible> + use<Open, Serve>
where
    Open: Fn(Arc<Display>) -> io::Result<Serve>,
    Serve: Future<Output = io::Result<Infallible>>,
{
    let display = display.clone();
    let mut opened = open(display.clone());
    async move {
        let mut logged = None;
        loop {
            let Err(error) = async { opened?.await }.await;
            let problem = Some(error.to_string());
            if problem != logged {
                warn!("{}: {error} (this will be retried)", display.config.places.of(key));
                logged = problem;
            }
            tokio::time::sleep(RETRY).await;
            opened = open(display.clone());
            if opened.is_ok() {
                info!("{}: this works now", display.config.places.of(key));
            }
        }
    }
}

/// Puts what was being done in front of an error.
fn context(error: impl Into<io::Error>, doing: impl std::fmt::Display) -> io::Error {
    let error = error.into();
    io::Error::new(error.kind(), format!("{doing}: {error}"))
}
