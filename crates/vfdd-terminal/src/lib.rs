//! The user's terminal, the standard streams and the signals that end a program. It knows nothing of the daemon, and
//! lets no user's text act on a terminal.

mod console;

pub use console::{Console, any_signal, arrange, interrupted};
