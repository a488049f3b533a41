//! Text from users and files, made fit for cells, terminals and logs.

mod charset;
mod decimal;
mod file;
mod path;
pub mod quantity;
mod quote;
mod rate_limiter;
mod symbols;

pub use charset::{Charset, decode, without_unfinished_character};
pub use decimal::Decimal;
pub use file::{read_file, replace_file};
pub use path::{follow_links, is_same_file, plain_path};
pub use quote::{counted, first_bytes, printable, printable_json, quoted, shell_word};
pub use rate_limiter::RateLimiter;
pub use symbols::symbols;
