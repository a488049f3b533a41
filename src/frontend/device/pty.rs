//! The device as a raw pseudo-terminal, which needs neither CUSE nor root.

use std::convert::Infallible;
use std::ffi::OsStr;
use std::io;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use nix::sys::termios::{SetArg, cfmakeraw, tcgetattr, tcsetattr};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::io::ioctl_fionread;
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, QueueSelector, Winsize};
use tokio::net::unix::pipe::Receiver;

use super::link::{self, Symlink};
use super::{CHUNK_BYTES, Parser, Terminal, key_line, read_once, size};
use crate::display::{Display, KeyEvents};
use crate::frontend::context;

/// Well within the 4095 bytes that a terminal holds for its reader.
const MAX_UNREAD: u64 = 3000;

/// How soon events that a departed reader has left unread are thrown away.
const TIDY_PERIOD: Duration = Duration::from_millis(100);

pub struct Pty {
    display: Arc<Display>,
    keys: KeyEvents,
    master: Receiver,
    /// Held open, since the master reports a hang-up for as long as no one has the other end.
    slave: Option<OwnedFd>,
    slave_path: PathBuf,
    _link: Symlink,
}

impl Pty {
    pub fn open(display: Arc<Display>, path: &Path) -> io::Result<Self> {
        let open = || -> io::Result<_> {
            let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC)?;
            rustix::fs::fcntl_setfl(&master, OFlags::NONBLOCK)?;
            pty::unlockpt(&master)?;
            let slave_path = PathBuf::from(OsStr::from_bytes(pty::ptsname(&master, Vec::new())?.as_bytes()));
            let slave = link::open_terminal(&slave_path)?;
            // Through the C library, since rustix uses a newer ioctl that qemu-user lacks.
            let mut modes = tcgetattr(&slave)?;
            cfmakeraw(&mut modes);
            tcsetattr(&slave, SetArg::TCSANOW, &modes)?;
            let (ws_row, ws_col) = size(&display);
            termios::tcsetwinsize(&slave, Winsize { ws_row, ws_col, ws_xpixel: 0, ws_ypixel: 0 })?;
            // The daemon's group is that of those who may write.
            rustix::fs::fchown(&slave, None, Some(rustix::process::getegid()))?;
            rustix::fs::fchmod(&slave, Mode::from_raw_mode(0o660))?;
            link::lock(&slave)?;
            Ok((Receiver::from_owned_fd_unchecked(master)?, slave, slave_path))
        };
        let (master, slave, slave_path) = open().map_err(|error| context(error, "cannot open a pseudo-terminal"))?;
        Ok(Self {
            keys: display.keys(),
            display,
            master,
            slave: Some(slave),
            _link: Symlink::create(path, &slave_path)?,
            slave_path,
        })
    }

    pub async fn serve(mut self) -> io::Result<Infallible> {
        let (mut parser, mut terminal) = (Parser::new(None), Terminal::default());
        let mut buffer = vec![0; CHUNK_BYTES];
        let mut unread = false;
        loop {
            tokio::select! {
                count = read_once(&self.master, &mut buffer) => {
                    parser.set_charset(&self.display.config().charset);
                    let operations = parser.feed(&buffer[..count?]);
                    self.display.update(|model| terminal.apply(&operations, model));
                    tokio::task::yield_now().await;
                }
                event = self.keys.next() => {
                    unread = self.tidy()?;
                    if unread {
                        // If this fails the terminal is full, and the event is lost to that reader alone.
                        rustix::io::write(&self.master, key_line(&event).as_bytes()).ok();
                    }
                }
                () = tokio::time::sleep(TIDY_PERIOD), if unread => {
                    unread = self.tidy()? && self.holds_events();
                }
            }
        }
    }

    fn holds_events(&self) -> bool {
        self.slave.as_ref().is_some_and(|slave| ioctl_fionread(slave).is_ok_and(|bytes| bytes > 0))
    }

    /// Drops the events that nobody is there to read, or that a reader is too far behind with.
    /// Returns whether anyone has the terminal open.
    fn tidy(&mut self) -> io::Result<bool> {
        self.slave = None;
        let mut master = [PollFd::new(&self.master, PollFlags::empty())];
        poll(&mut master, Some(&Timespec::default()))?;
        let deserted = master[0].revents().contains(PollFlags::HUP);
        let slave = self.slave.insert(link::open_terminal(&self.slave_path)?);
        link::lock(&*slave).ok();
        if deserted {
            termios::tcflush(&*slave, QueueSelector::IFlush)?;
        }
        while ioctl_fionread(&*slave)? > MAX_UNREAD {
            if skip_line(&*slave).is_none() {
                break;
            }
        }
        Ok(!deserted)
    }
}

/// Reads up to the end of a line. `None` if there is no more to read before that.
fn skip_line(terminal: impl AsFd) -> Option<()> {
    let mut byte = [0];
    while byte != [b'\n'] {
        if rustix::io::read(&terminal, &mut byte) != Ok(1) {
            return None;
        }
    }
    Some(())
}
