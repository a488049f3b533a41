//! The signals that end a program.

use std::io;

use futures_util::future::select_all;
use tokio::signal::unix::{SignalKind, signal};

/// Starts to catch `kinds`, and returns what resolves when one of them arrives.
pub fn any_signal(kinds: &[SignalKind]) -> io::Result<impl Future<Output = ()> + use<>> {
    let mut signals = kinds.iter().map(|kind| signal(*kind)).collect::<io::Result<Vec<_>>>()?;
    Ok(async move {
        select_all(signals.iter_mut().map(|signal| Box::pin(signal.recv()))).await;
    })
}

/// Resolves when the user or the closing of the terminal asks a program to end.
pub fn interrupted() -> io::Result<impl Future<Output = ()>> {
    any_signal(&[SignalKind::interrupt(), SignalKind::terminate(), SignalKind::hangup()])
}
