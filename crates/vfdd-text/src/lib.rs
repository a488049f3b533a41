//! Text and files that come from users: encodings, graphemes, quantities, counters in titles, paths, TOML with located
//! errors, and quoting for terminals and logs. It must know nothing of displays.

mod charset;
mod counters;
mod decimal;
mod file;
mod path;
pub mod quantity;
mod quote;
mod rate_limiter;
mod symbols;
pub mod toml_reader;

pub use charset::{Charset, decode, without_unfinished_character};
pub use counters::differs_only_in_counters;
pub use decimal::Decimal;
pub use file::{decode_file, read_file, replace_file};
pub use path::{follow_links, is_same_file, plain_path};
pub use quote::{counted, first_bytes, printable, printable_json, quoted, shell_word};
pub use rate_limiter::RateLimiter;
pub use symbols::symbols;
