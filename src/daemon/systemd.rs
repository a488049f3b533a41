//! Readiness, status and the watchdog. Outside systemd, none of it has any effect.

use std::convert::Infallible;
use std::future::pending;
use std::sync::Arc;

use futures_util::future::{join_all, select_all};
use sd_notify::NotifyState;
use tokio::sync::watch;
use vfdd_client::protocol::FAILED_STATUS;
use vfdd_text::printable;

use crate::display::Display;

type Displays = watch::Receiver<Vec<Arc<Display>>>;

fn notify(states: &[NotifyState]) {
    if let Err(error) = sd_notify::notify(states) {
        log::warn!("systemd cannot be notified: {error}");
    }
}

pub fn stopping() {
    notify(&[NotifyState::Stopping]);
}

/// Leaves the error as the unit's status, where anyone may read it.
pub fn failed(error: &super::Error) {
    notify(&[NotifyState::Status(&printable(&format!("{FAILED_STATUS}{error}")))]);
}

/// Reports readiness, and from then on the status and that every display's thread is alive.
pub async fn supervise(displays: Displays, when_empty: String) -> Infallible {
    tokio::select! {
        never = report(displays.clone(), when_empty) => never,
        never = feed_watchdog(displays) => never,
    }
}

async fn report(mut list: Displays, when_empty: String) -> Infallible {
    loop {
        let displays = list.borrow_and_update().clone();
        let mut flags: Vec<_> = displays.iter().map(|display| display.faults()).collect();
        let status = if displays.is_empty() {
            when_empty.clone()
        } else {
            displays.iter().flat_map(|display| describe(display)).collect::<Vec<_>>().join("; ")
        };
        notify(&[NotifyState::Ready, NotifyState::Status(&printable(&status))]);
        tokio::select! {
            Ok(()) = list.changed() => {}
            _ = async { select_all(flags.iter_mut().map(|flag| Box::pin(flag.changed()))).await }, if !displays.is_empty() => {}
            else => pending().await,
        }
    }
}

/// How a display is, and each part of it that does not work.
fn describe(display: &Display) -> Vec<String> {
    let name = &display.config().name;
    display.read(|_, status| {
        let mut parts = vec![match &status.fault {
            Some(fault) => format!("{name} is offline: {fault}"),
            None => format!("{name} is online"),
        }];
        for (front_end, fault) in status.front_ends.iter() {
            parts.extend(fault.iter().map(|fault| format!("{name}'s {front_end} has failed: {fault}")));
        }
        parts.extend(status.keys.fault.map(|fault| format!("on {name}, {fault}")));
        parts
    })
}

async fn feed_watchdog(displays: Displays) -> Infallible {
    let Some(limit) = sd_notify::watchdog_enabled() else { return pending().await };
    loop {
        // A thread that is stuck never answers, so the feeding stops. One whose chip is offline does.
        let answers: Vec<_> = displays.borrow().iter().map(Display::sync).collect();
        join_all(answers).await;
        notify(&[NotifyState::Watchdog]);
        tokio::time::sleep(limit / 3).await;
    }
}
