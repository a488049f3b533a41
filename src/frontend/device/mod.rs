//! The character device, which speaks the protocol of the kernel's `/dev/lcd`. See `docs/device.md`.

mod charset;
pub mod cuse;
mod escape_sequences;
mod link;
mod pty;
mod terminal;
#[cfg(test)]
mod tests;

use std::convert::Infallible;
use std::fs;
use std::io;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

pub use escape_sequences::Parser;
use futures_util::future::Either;
use log::warn;
pub use terminal::Terminal;
use tokio::net::unix::pipe::Receiver;

use super::context;
use crate::display::{Display, KeyEvent};

/// The most that is taken from a writer before others get their turn.
const CHUNK_BYTES: usize = 4096;

/// How often the path is looked at. inotify would need to read the node, which udev may not yet allow.
const LOOK_PERIOD: Duration = Duration::from_secs(3);

/// Makes the device at `path`, and returns the task that serves it for as long as it is there.
pub(super) fn open(
    display: Arc<Display>,
    path: &Path,
) -> io::Result<impl Future<Output = io::Result<Infallible>> + use<>> {
    let (serving, path) = (create(display, path)?, path.to_owned());
    Ok(async move {
        tokio::select! {
            outcome = serving => outcome,
            error = displaced(&path) => Err(error),
        }
    })
}

/// Whether what is at `path` can be our node or link.
pub(super) fn is_in_place(path: &Path) -> bool {
    fs::symlink_metadata(path).is_ok_and(|found| found.is_symlink() || found.file_type().is_char_device())
}

/// Resolves once someone has removed the device, or put something else in its place.
async fn displaced(path: &Path) -> io::Error {
    loop {
        tokio::time::sleep(LOOK_PERIOD).await;
        if !is_in_place(path) {
            return link::clear(path)
                .err()
                .unwrap_or_else(|| io::Error::other(format!("{} was removed", path.display())));
        }
    }
}

fn create(display: Arc<Display>, path: &Path) -> io::Result<impl Future<Output = io::Result<Infallible>> + use<>> {
    link::clear(path)?;
    let Some(name) = path.file_name().filter(|_| display.config().has_device_in_dev()) else {
        return Ok(Either::Right(pty::Pty::open(display, path)?.serve()));
    };
    let missing = match cuse::Channel::open() {
        Ok(channel) => return Ok(Either::Left(channel.create(display, name)?.serve())),
        Err(error) => context(error, "cannot use /dev/cuse, which comes with `modprobe cuse`"),
    };
    let pty = pty::Pty::open(display, path).map_err(|error| context(error, &missing))?;
    warn!("{missing}; {} is a link to a pseudo-terminal instead", path.display());
    Ok(Either::Right(pty.serve()))
}

/// Gives udev a moment to set a new node's group, so that its users may write as soon as we are ready.
pub(super) async fn wait_for_udev(path: &Path) {
    let node = fs::symlink_metadata(path).ok().filter(|node| node.file_type().is_char_device());
    let Some(device) = node.filter(|_| Path::new("/run/udev/control").exists()).map(|node| node.rdev()) else { return };
    let record = format!("/run/udev/data/c{}:{}", rustix::fs::major(device), rustix::fs::minor(device));
    for _ in 0..150 {
        if Path::new(&record).exists() {
            return;
        }
        tokio::time::sleep(Duration::from_millis(20)).await;
    }
}

/// Waits for one read of a non-blocking descriptor. It is safe to cancel.
///
/// tokio's pipe is its one safe wrapper for any such descriptor. Its own `read` would take a short
/// read to mean that nothing more is waiting, which is not so on a device of messages.
async fn read_once(source: &Receiver, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        source.readable().await?;
        match source.try_read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
            outcome => return outcome,
        }
    }
}

/// What a reader gets for a key event.
fn key_line(event: &KeyEvent) -> String {
    format!("{} {}\n", event.action.name(), event.key.name)
}

/// The rows and columns, for `TIOCGWINSZ`.
fn size(display: &Display) -> (u16, u16) {
    (display.config().panel.rows.len() as u16, display.config().panel.columns() as u16)
}
