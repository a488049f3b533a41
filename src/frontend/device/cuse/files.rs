//! The open files of a node, and what each call does to them.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use rustix::event::PollFlags;
use rustix::io::Errno;

use super::protocol::{self, Call, Handle, Reply, Request, Unique};
use crate::display::Display;
use crate::frontend::device::escape_sequences::Operation;
use crate::frontend::device::{Parser, Terminal, size};

const MAX_FILES: usize = 1024;
/// A reader that is further behind than this loses its oldest events.
const MAX_EVENTS: usize = 256;

/// The same on every architecture that a Pi or a PC has.
const TIOCGWINSZ: u32 = 0x5413;

struct OpenFile {
    parser: Parser,
    readable: bool,
    /// What a short read has left of a line. It is never dropped, so lines stay whole.
    begun: VecDeque<u8>,
    lines: VecDeque<String>,
    /// Reads that wait for an event, with their sizes.
    reads: VecDeque<(Unique, usize)>,
    poller: Option<u64>,
}

impl OpenFile {
    fn new(readable: bool) -> Self {
        let parser = Parser::new(None);
        Self { parser, readable, begun: VecDeque::new(), lines: VecDeque::new(), reads: VecDeque::new(), poller: None }
    }

    fn has_events(&self) -> bool {
        !self.begun.is_empty() || !self.lines.is_empty()
    }

    fn take(&mut self, size: usize) -> Vec<u8> {
        while self.begun.len() < size
            && let Some(line) = self.lines.pop_front()
        {
            self.begun.extend(line.bytes());
        }
        self.begun.drain(..size.min(self.begun.len())).collect()
    }
}

/// Every open file of one node. It does no I/O: each method returns what to tell the kernel.
pub struct Files {
    display: Arc<Display>,
    terminal: Terminal,
    open: BTreeMap<Handle, OpenFile>,
    last_handle: Handle,
}

impl Files {
    /// No file is open at first.
    pub fn new(display: Arc<Display>) -> Self {
        Self { display, terminal: Terminal::default(), open: BTreeMap::new(), last_handle: 0 }
    }

    /// Gives the line for a key event to every reader.
    pub fn key(&mut self, line: &str) -> Vec<Reply> {
        let mut replies = Vec::new();
        for file in self.open.values_mut().filter(|file| file.readable) {
            if file.lines.len() == MAX_EVENTS {
                file.lines.pop_front();
            }
            file.lines.push_back(line.into());
            while file.has_events()
                && let Some((unique, size)) = file.reads.pop_front()
            {
                replies.push(protocol::data(unique, &file.take(size)));
            }
            // The waiter stays, since epoll asks to be woken only once.
            replies.extend(file.poller.map(protocol::wake));
        }
        replies
    }

    /// Deals with a request.
    pub fn answer(&mut self, Request { unique, call }: Request) -> Vec<Reply> {
        self.reply(unique, call).unwrap_or_else(|errno| Some(protocol::failed(unique, errno))).into_iter().collect()
    }

    fn file(&mut self, handle: Handle) -> Result<&mut OpenFile, Errno> {
        self.open.get_mut(&handle).ok_or(Errno::BADF)
    }

    fn write(&mut self, operations: &[Operation]) {
        if !operations.is_empty() {
            self.display.update(|model| self.terminal.apply(operations, model));
        }
    }

    fn reply(&mut self, unique: Unique, call: Call) -> Result<Option<Reply>, Errno> {
        Ok(Some(match call {
            Call::Open { .. } if self.open.len() >= MAX_FILES => return Err(Errno::NFILE),
            Call::Open { readable } => {
                self.last_handle += 1;
                self.open.insert(self.last_handle, OpenFile::new(readable));
                protocol::opened(unique, self.last_handle)
            }
            Call::Read { file, size, blocking } => match self.file(file)? {
                file if file.has_events() => protocol::data(unique, &file.take(size)),
                file if blocking && file.reads.len() < MAX_FILES => {
                    file.reads.push_back((unique, size));
                    return Ok(None);
                }
                _ => return Err(Errno::AGAIN),
            },
            Call::Write { file, data } => {
                let config = self.display.config();
                let parser = &mut self.file(file)?.parser;
                parser.set_charset(&config.charset);
                let operations = parser.feed(data);
                self.write(&operations);
                protocol::number(unique, data.len() as u32)
            }
            Call::Release { file } => {
                let operations = self.open.remove(&file).ok_or(Errno::BADF)?.parser.finish();
                self.write(&operations);
                protocol::data(unique, &[])
            }
            Call::Interrupt { of } => {
                // If no such read waits, it has been answered already.
                let waiting =
                    |file: &mut OpenFile| file.reads.remove(file.reads.iter().position(|(read, _)| *read == of)?);
                return Ok(self.open.values_mut().find_map(waiting).map(|_| protocol::failed(of, Errno::INTR)));
            }
            Call::Ioctl { command: TIOCGWINSZ, argument, room } => {
                let (rows, columns) = size(&self.display);
                protocol::ioctl(unique, argument, room, [rows, columns, 0, 0].map(u16::to_ne_bytes).as_flattened())
            }
            Call::Ioctl { .. } => return Err(Errno::NOTTY),
            Call::Poll { file, waiter } => {
                let file = self.file(file)?;
                file.poller = waiter.or(file.poller);
                let readable = if file.has_events() { PollFlags::IN | PollFlags::RDNORM } else { PollFlags::empty() };
                protocol::number(unique, (readable | PollFlags::OUT | PollFlags::WRNORM).bits().into())
            }
            Call::Flush => protocol::data(unique, &[]),
            Call::Init { .. } | Call::Other => return Err(Errno::NOSYS),
        }))
    }
}
