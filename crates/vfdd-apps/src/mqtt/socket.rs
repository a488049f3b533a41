//! The TCP connection to the broker.

use std::io;
use std::time::Duration;

use futures_util::future::select_ok;
use rustix::net::sockopt;
use tokio::net::{TcpStream, lookup_host};
use tokio::time::sleep;

/// What the broker has not acknowledged by then ends the connection. Otherwise the kernel would go on trying for a
/// quarter of an hour, and deliver old key events when the network is back.
const DELIVERY_LIMIT_MS: u32 = 5000;

/// The head start of each of a host's addresses over the next (RFC 8305), so that a dead one holds up no other.
const HEAD_START: Duration = Duration::from_millis(250);

/// Connects to `HOST:PORT`.
pub async fn connect(place: String) -> io::Result<TcpStream> {
    let mut attempts = Vec::new();
    for (rank, address) in (0..).zip(lookup_host(place).await?) {
        attempts.push(Box::pin(async move {
            sleep(HEAD_START * rank).await;
            TcpStream::connect(address).await
        }));
    }
    if attempts.is_empty() {
        return Err(io::Error::other("its name has no address"));
    }
    let (stream, _) = select_ok(attempts).await?;
    stream.set_nodelay(true)?;
    sockopt::set_tcp_user_timeout(&stream, DELIVERY_LIMIT_MS)?;
    Ok(stream)
}
