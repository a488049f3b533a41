//! The TCP connection to the broker, and TLS over it.

use std::io;
use std::time::Duration;

use futures_util::future::select_ok;
use rustix::net::sockopt;
use rustls::pki_types::ServerName;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::{TcpStream, lookup_host};
use tokio::time::sleep;
use tokio_rustls::TlsConnector;

use super::fault::Fault;
use crate::mqtt::Broker;

/// What the broker has not acknowledged by then ends the connection. Otherwise the kernel would go on trying for a
/// quarter of an hour, and deliver old key events when the network is back.
const DELIVERY_LIMIT_MS: u32 = 5000;

/// The head start of each of a host's addresses over the next (RFC 8305), so that a dead one holds up no other.
const HEAD_START: Duration = Duration::from_millis(250);

pub trait Socket: AsyncRead + AsyncWrite + Unpin + Send {}
impl<T: AsyncRead + AsyncWrite + Unpin + Send> Socket for T {}

pub async fn connect(broker: &Broker) -> Result<Box<dyn Socket>, Fault> {
    let stream = connect_tcp(broker.host_and_port()).await.map_err(Fault::Network)?;
    let Some(config) = broker.tls.clone() else { return Ok(Box::new(stream)) };
    let (host, _) = broker.host_and_port();
    let name = ServerName::try_from(host.to_string()).map_err(|error| Fault::Network(io::Error::other(error)))?;
    Ok(Box::new(TlsConnector::from(config).connect(name, stream).await.map_err(Fault::Tls)?))
}

async fn connect_tcp(place: (&str, u16)) -> io::Result<TcpStream> {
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
