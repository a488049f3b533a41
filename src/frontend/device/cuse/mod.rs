//! The device as a real node, through CUSE.

mod files;
mod protocol;

use std::convert::Infallible;
use std::ffi::OsStr;
use std::fs::{File, OpenOptions};
use std::io::{self, Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::OpenOptionsExt;
use std::sync::Arc;

pub use files::Files;
pub use protocol::Request;
use rustix::fs::OFlags;
use rustix::io::Errno;
use tokio::net::unix::pipe::Receiver;

use super::{key_line, read_once};
use crate::display::{Display, KeyEvents};
use crate::frontend::context;

/// The kernel wants room for the largest write and its headers, and at least 8192 bytes.
const BUFFER_BYTES: usize = 16 << 10;

/// An open `/dev/cuse`. The node exists for as long as it stays open.
pub(super) struct Channel(File);

pub(super) struct Node {
    channel: Receiver,
    display: Arc<Display>,
    keys: KeyEvents,
}

impl Channel {
    pub fn open() -> io::Result<Self> {
        OpenOptions::new()
            .read(true)
            .write(true)
            .custom_flags(OFlags::NONBLOCK.bits() as i32)
            .open("/dev/cuse")
            .map(Self)
    }

    /// Answers the greeting that the kernel has queued, which makes it create `/dev/NAME`.
    pub fn create(mut self, display: Arc<Display>, name: &OsStr) -> io::Result<Node> {
        let mut buffer = vec![0; BUFFER_BYTES];
        let count = self.0.read(&mut buffer).map_err(|error| context(error, "cannot read /dev/cuse"))?;
        let reply = protocol::greet(&buffer[..count], name.as_bytes())
            .ok_or_else(|| io::Error::other("/dev/cuse speaks an unknown protocol"))?;
        self.0.write_all(&reply).map_err(|error| context(error, "cannot write to /dev/cuse"))?;
        Ok(Node { channel: Receiver::from_file_unchecked(self.0)?, keys: display.keys(), display })
    }
}

impl Node {
    pub async fn serve(mut self) -> io::Result<Infallible> {
        let mut files = Files::new(self.display.clone());
        let mut buffer = vec![0; BUFFER_BYTES];
        loop {
            let replies = tokio::select! {
                // Keys go first, so that a file never gets an event from before it was opened.
                biased;
                event = self.keys.next() => files.key(&key_line(&event)),
                count = read_once(&self.channel, &mut buffer) => match count {
                    Ok(count) => Request::parse(&buffer[..count]).map(|request| files.answer(request)).unwrap_or_default(),
                    Err(error) => return Err(context(error, "the kernel has dropped the device; is its name taken?")),
                },
            };
            for reply in replies {
                // ENOENT is about a request that its caller has given up meanwhile.
                if let Some(error) =
                    rustix::io::write(&self.channel, &reply).err().filter(|errno| *errno != Errno::NOENT)
                {
                    return Err(context(error, "cannot write to /dev/cuse"));
                }
            }
            tokio::task::yield_now().await;
        }
    }
}
