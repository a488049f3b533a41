//! The two questions to a tty for which no crate of ours has a safe call.

#![allow(unsafe_code, reason = "an ioctl has no other form")]

use std::ffi::c_int;
use std::os::fd::AsFd;

use nix::libc::{TIOCGEXCL, TIOCOUTQ};
use rustix::ioctl::{Getter, Opcode, ioctl};

/// How many bytes the kernel has yet to send.
pub fn unsent_bytes(tty: impl AsFd) -> rustix::io::Result<c_int> {
    // SAFETY: TIOCOUTQ writes one int through its argument, and touches no other memory.
    unsafe { ioctl(tty, Getter::<{ TIOCOUTQ as Opcode }, c_int>::new()) }
}

/// Whether a program has asked to have it alone. The kernel holds root to that no more than this does.
pub fn is_exclusive(tty: impl AsFd) -> bool {
    // SAFETY: TIOCGEXCL writes one int through its argument, and touches no other memory.
    unsafe { ioctl(tty, Getter::<{ TIOCGEXCL as Opcode }, c_int>::new()) }.is_ok_and(|is_set| is_set != 0)
}
