//! Opening a device, a port or an input device again after it has failed or been unplugged.

use std::convert::Infallible;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use log::{info, warn};
use vfdd_text::printable;

use super::FrontEnd;
use crate::display::Display;

pub const RETRY: Duration = Duration::from_secs(2);

/// Opens a front end at once, and returns the task that runs it and opens it anew whenever it fails.
///
/// Failure is usual at boot, before udev has granted access to a device.
pub(super) fn keep_open(display: Arc<Display>, front_end: FrontEnd) -> impl Future<Output = Infallible> {
    let mut opened = front_end.open(display.clone());
    match &opened {
        Ok(_) => {
            display.report_front_end(&front_end.name(), None);
        }
        Err(error) => report_failure(&display, &front_end, error),
    }
    async move {
        loop {
            let Err(error) = tokio::select! {
                outcome = async { opened?.await } => outcome,
                never = report_recovery(&display, &front_end) => Ok(never),
            };
            report_failure(&display, &front_end, &error);
            tokio::time::sleep(RETRY).await;
            opened = front_end.open(display.clone());
        }
    }
}

/// Waits a moment first, since a front end may open well and then fail at once.
async fn report_recovery(display: &Display, front_end: &FrontEnd) -> Infallible {
    tokio::time::sleep(Duration::from_millis(100)).await;
    if display.report_front_end(&front_end.name(), None) {
        info!("{}: this works now", display.config().places.of(front_end.key()));
    }
    std::future::pending().await
}

fn report_failure(display: &Display, front_end: &FrontEnd, error: &io::Error) {
    if display.report_front_end(&front_end.name(), Some(printable(&error.to_string()))) {
        warn!("{}: {error} (this will be retried)", display.config().places.of(front_end.key()));
    }
}
