//! A server for the LCDproc protocol, whose screens are the same screens as D-Bus's. See `docs/lcdproc.md`.

mod connection;
mod drawing;
mod http_guard;
mod item;
mod keys;
mod limits;
mod menu;
mod screen;
mod session;
#[cfg(test)]
mod tests;
mod usage;
mod widget;
mod words;

use std::convert::Infallible;
use std::io;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

pub use keys::Reservations;
pub use session::Session;
use tokio::net::TcpListener;
use tokio::task::JoinSet;

use super::context;
use crate::display::Display;

/// The last reply to a command: `Ok` for `success`, and `Err` for the text after `huh?`.
type Outcome = Result<(), String>;

/// The unit of every duration and speed in the protocol.
const FRAME: Duration = Duration::from_millis(125);

/// The wait after a failed `accept`, which means that the process is out of descriptors.
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);

/// Listens at `address`, and returns the task that serves the clients.
pub(super) fn open(
    display: Arc<Display>,
    address: SocketAddr,
) -> io::Result<impl Future<Output = io::Result<Infallible>>> {
    let listener = std::net::TcpListener::bind(address).map_err(|error| match error.kind() {
        io::ErrorKind::AddrInUse => {
            context(error, format_args!("cannot listen on {address}; stop LCDd, or choose another port"))
        }
        _ => context(error, format_args!("cannot listen on {address}")),
    })?;
    listener.set_nonblocking(true)?;
    let (listener, mut keys) = (TcpListener::from_std(listener)?, display.keys());
    let (reservations, log) = (Reservations::default(), connection::Log::default());
    Ok(async move {
        let mut clients = JoinSet::new();
        loop {
            tokio::select! {
                // Clients that have left go first, or they would count against the limit.
                biased;
                Some(_) = clients.join_next() => {}
                event = keys.next() => reservations.use_unclaimed(&display, event),
                accepted = listener.accept() => match accepted {
                    Ok((stream, peer)) if clients.len() >= limits::CLIENTS => connection::refuse(stream, peer, &log),
                    Ok((stream, peer)) => {
                        let session = Session::new(display.clone(), reservations.clone(), peer.to_string());
                        clients.spawn(connection::serve(stream, session, log.clone()));
                    }
                    Err(error) => {
                        log.warn(format_args!("cannot accept a client: {error}"));
                        tokio::time::sleep(ACCEPT_PAUSE).await;
                    }
                },
            }
        }
    })
}
