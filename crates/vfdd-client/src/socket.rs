//! The socket to the broker, waited on for reading alone.
//!
//! zbus's own is also waited on for writing. That wakes a program each time the broker reads a message of ours, which
//! costs as much as sending it did.

use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::path::Path;

use rustix::io::Errno;
use rustix::net::{SendFlags, Shutdown};
use tokio::io::{AsyncReadExt, BufReader};
use tokio::net::UnixStream;
use tokio::net::unix::pipe;
use zbus::Message;
use zbus::address::transport::{Transport, UnixSocket};
use zbus::connection::Builder;
use zbus::connection::socket::{ReadHalf, Split, WriteHalf};
use zbus::export::async_trait::async_trait;

use crate::BusAddress;

/// tokio's pipes are its safe wrappers for waiting on any descriptor in one direction.
#[derive(Debug)]
struct Reader(BufReader<pipe::Receiver>);

#[derive(Debug)]
struct Writer(OwnedFd);

#[async_trait]
impl ReadHalf for Reader {
    async fn recvmsg(&mut self, buffer: &mut [u8]) -> io::Result<(usize, Vec<OwnedFd>)> {
        Ok((self.0.read(buffer).await?, Vec::new()))
    }
}

#[async_trait]
impl WriteHalf for Writer {
    async fn sendmsg(&mut self, bytes: &[u8], _: &[BorrowedFd<'_>]) -> io::Result<usize> {
        loop {
            match rustix::net::send(&self.0, bytes, SendFlags::NOSIGNAL) {
                Err(Errno::AGAIN) => pipe::Sender::from_owned_fd_unchecked(self.0.try_clone()?)?.writable().await?,
                Err(Errno::INTR) => {}
                outcome => return Ok(outcome?),
            }
        }
    }

    /// All in one system call, if there is room.
    async fn send_messages(&mut self, messages: &[Message]) -> zbus::Result<()> {
        let bytes = Vec::from_iter(messages.iter().map(|message| &message.data()[..])).concat();
        let mut sent = 0;
        while sent < bytes.len() {
            sent += self.sendmsg(&bytes[sent..], &[]).await?;
        }
        Ok(())
    }

    async fn close(&mut self) -> io::Result<()> {
        Ok(rustix::net::shutdown(self.0.as_fd(), Shutdown::Both)?)
    }
}

async fn connect(path: &Path) -> io::Result<Builder<'static>> {
    let socket = OwnedFd::from(UnixStream::connect(path).await?.into_std()?);
    let receiver = pipe::Receiver::from_owned_fd_unchecked(socket.try_clone()?)?;
    let read: Box<dyn ReadHalf> = Box::new(Reader(BufReader::new(receiver)));
    let write: Box<dyn WriteHalf> = Box::new(Writer(socket));
    Ok(Builder::socket(Split::new(read, write)))
}

impl BusAddress {
    /// The first step of connecting to it. The connection cannot pass file descriptors.
    pub async fn builder(&self) -> zbus::Result<Builder<'static>> {
        let address = match self {
            Self::System => zbus::Address::system(),
            Self::Session => zbus::Address::session(),
            Self::Other(address) => address.parse(),
        };
        // Any other address, and the words for a socket that cannot be reached, are left to zbus.
        if let Ok(Transport::Unix(unix)) = address.as_ref().map(zbus::Address::transport)
            && let UnixSocket::File(path) = unix.path()
            && let Ok(builder) = connect(path).await
        {
            return Ok(builder);
        }
        Ok(Builder::address(address?))
    }
}
