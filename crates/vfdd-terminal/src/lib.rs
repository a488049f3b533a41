//! What both programs have around them: the terminal, the standard streams, signals and the local time. It knows
//! nothing of the daemon, and must let no user's text act on a terminal.

mod console;
pub mod input;
mod output;
mod signals;
mod wall_clock;

pub use console::{Console, arrange};
pub use output::{print_error, print_line};
pub use signals::{any_signal, interrupted};
pub use wall_clock::wall_clock;
