//! The messages on `/dev/cuse`, as `linux/fuse.h` lays them out, in the machine's byte order.

use rustix::fs::OFlags;
use rustix::io::Errno;

use crate::frontend::device::CHUNK_BYTES;

const MAJOR: u32 = 7;
/// The oldest minor version that has all that we use.
const MINOR: u32 = 21;

const HEADER_BYTES: usize = 40;

/// Larger than any queue of events, so that the kernel never splits a read and then waits for the rest.
const MAX_READ: u32 = 128 << 10;

/// A message for the kernel.
pub type Reply = Vec<u8>;

/// Names an open file.
pub type Handle = u64;

/// Names a request, for its reply.
pub type Unique = u64;

/// A message from the kernel.
#[derive(Debug, PartialEq, Eq)]
pub struct Request<'a> {
    pub(super) unique: Unique,
    pub(super) call: Call<'a>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Call<'a> {
    Init {
        major: u32,
        minor: u32,
    },
    Open {
        readable: bool,
    },
    Read {
        file: Handle,
        size: usize,
        blocking: bool,
    },
    Write {
        file: Handle,
        data: &'a [u8],
    },
    Release {
        file: Handle,
    },
    /// The caller of another request has got a signal.
    Interrupt {
        of: Unique,
    },
    /// `room` is how much of the caller's memory the kernel has been told that we will fill.
    Ioctl {
        command: u32,
        argument: u64,
        room: usize,
    },
    /// `waiter` wants to be woken when something changes.
    Poll {
        file: Handle,
        waiter: Option<u64>,
    },
    Flush,
    Other,
}

fn u32_at(bytes: &[u8], at: usize) -> Option<u32> {
    bytes.get(at..)?.first_chunk().copied().map(u32::from_ne_bytes)
}

fn u64_at(bytes: &[u8], at: usize) -> Option<u64> {
    bytes.get(at..)?.first_chunk().copied().map(u64::from_ne_bytes)
}

impl<'a> Request<'a> {
    /// Reads one message. One whose arguments are cut short counts as unknown, so that it is still answered.
    pub fn parse(message: &'a [u8]) -> Option<Self> {
        let call = Call::parse(u32_at(message, 4)?, message.get(HEADER_BYTES..)?);
        Some(Self { unique: u64_at(message, 8)?, call: call.unwrap_or(Call::Other) })
    }
}

impl<'a> Call<'a> {
    fn parse(opcode: u32, body: &'a [u8]) -> Option<Self> {
        const POLL_SCHEDULE_NOTIFY: u32 = 1;
        let flags = |at| u32_at(body, at).map(OFlags::from_bits_retain);
        let size = |at| u32_at(body, at).map(|size| size as usize);
        let file = u64_at(body, 0);
        Some(match opcode {
            14 => Self::Open { readable: flags(0)? & OFlags::RWMODE != OFlags::WRONLY },
            15 => Self::Read { file: file?, size: size(16)?, blocking: !flags(32)?.contains(OFlags::NONBLOCK) },
            16 => Self::Write { file: file?, data: body.get(40..)?.get(..size(16)?)? },
            18 => Self::Release { file: file? },
            20 | 25 => Self::Flush,
            36 => Self::Interrupt { of: u64_at(body, 0)? },
            39 => Self::Ioctl { command: u32_at(body, 12)?, argument: u64_at(body, 16)?, room: size(28)? },
            40 => Self::Poll {
                file: file?,
                waiter: u64_at(body, 8)
                    .filter(|_| u32_at(body, 16).is_some_and(|flags| flags & POLL_SCHEDULE_NOTIFY != 0)),
            },
            4096 => Self::Init { major: u32_at(body, 0)?, minor: u32_at(body, 4)? },
            _ => return None,
        })
    }
}

fn message(unique: Unique, code: i32, parts: &[&[u8]]) -> Reply {
    let length = 16 + parts.iter().map(|part| part.len() as u32).sum::<u32>();
    [&[&length.to_ne_bytes()[..], &code.to_ne_bytes(), &unique.to_ne_bytes()], parts].concat().concat()
}

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_ne_bytes()).collect()
}

/// The answer to the kernel's first message, if that is one that we understand.
pub fn greet(first: &[u8], name: &[u8]) -> Option<Reply> {
    // Without it, the kernel passes on only ioctls whose number encodes a size, which TIOCGWINSZ's does not.
    const UNRESTRICTED_IOCTL: u32 = 1;
    let Request { unique, call: Call::Init { major: MAJOR, minor: MINOR.. } } = Request::parse(first)? else {
        return None;
    };
    // Then the device's major and minor number, 0 for any, and ten spare words.
    let settings = words(&[MAJOR, MINOR, 0, UNRESTRICTED_IOCTL, MAX_READ, CHUNK_BYTES as u32]);
    Some(message(unique, 0, &[&settings, &words(&[0; 12]), b"DEVNAME=", name, b"\0"]))
}

pub fn failed(unique: Unique, errno: Errno) -> Reply {
    message(unique, -errno.raw_os_error(), &[])
}

pub fn data(unique: Unique, bytes: &[u8]) -> Reply {
    message(unique, 0, &[bytes])
}

pub fn opened(unique: Unique, file: Handle) -> Reply {
    const DIRECT_IO_AND_NONSEEKABLE: u32 = 1 | 4;
    message(unique, 0, &[&file.to_ne_bytes(), &words(&[DIRECT_IO_AND_NONSEEKABLE, 0])])
}

/// The reply to a write, with the bytes taken, or to a poll, with the events.
pub fn number(unique: Unique, number: u32) -> Reply {
    message(unique, 0, &[&words(&[number, 0])])
}

/// Answers an ioctl with `result`, or first has it sent again with room for that at `argument`.
pub fn ioctl(unique: Unique, argument: u64, room: usize, result: &[u8]) -> Reply {
    const RETRY: u32 = 4;
    if room >= result.len() {
        return message(unique, 0, &[&words(&[0; 4]), result]);
    }
    message(unique, 0, &[&words(&[0, RETRY, 0, 1]), &argument.to_ne_bytes(), &(result.len() as u64).to_ne_bytes()])
}

pub fn wake(waiter: u64) -> Reply {
    const NOTIFY_POLL: i32 = 1;
    message(0, NOTIFY_POLL, &[&waiter.to_ne_bytes()])
}
