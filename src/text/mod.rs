//! Text from users and files, made fit for cells, terminals and logs.

mod file;
pub mod quantity;
mod quote;
mod symbols;

pub use file::{decode, read_file};
pub use quote::{printable, quoted, shell_word};
pub use symbols::symbols;
