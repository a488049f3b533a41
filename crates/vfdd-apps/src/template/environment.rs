//! The Jinja that templates are written in: its limits, and our own filters.

use std::sync::LazyLock;

use minijinja::{AutoEscape, Environment, Error, ErrorKind, State, UndefinedBehavior, Value};
use vfdd_core::screen::big_digit;

use super::Now;

/// About the steps that one template may take. Each pays for 64 bytes of text, too.
const FUEL: u64 = 10_000;

pub static ENVIRONMENT: LazyLock<Environment> = LazyLock::new(|| {
    let mut environment = Environment::new();
    // A missing value may be tested with `if`, and any other use of it is an error.
    environment.set_undefined_behavior(UndefinedBehavior::SemiStrict);
    // So that an error tells its place.
    environment.set_debug(true);
    // A template goes by its own text, so that it is compiled once.
    environment.set_loader(|source| Ok(Some(source.to_string())));
    environment.set_auto_escape_callback(|_| AutoEscape::None);
    environment.set_fuel(Some(FUEL));
    environment.add_filter("date", date);
    environment.add_filter("big", big);
    environment.add_filter("surround", surround);
    environment.add_filter("separate", separate);
    // These would make something of a missing value.
    for name in ["bool", "chain", "debug", "e", "escape", "indent", "pprint", "zip"] {
        environment.remove_filter(name);
        environment.remove_global(name);
    }
    environment
});

/// As in `now | date('%A')`.
fn date(now: &Value, format: &str) -> Result<String, Error> {
    let not_now = || Error::new(ErrorKind::InvalidOperation, "the filter `date` is for `now`");
    now.downcast_object_ref::<Now>().ok_or_else(not_now)?.format(format)
}

/// Text with more around it, unless it is empty.
fn surround(text: &str, before: &str, after: &str) -> String {
    if text.is_empty() { String::new() } else { format!("{before}{text}{after}") }
}

/// Joins pairs of a separator and a text. A separator shows only between two texts that are not empty.
fn separate(pairs: Vec<Vec<String>>) -> String {
    let mut joined = String::new();
    for pair in pairs {
        if let [separator, text] = &pair[..]
            && !text.is_empty()
        {
            joined += if joined.is_empty() { "" } else { separator };
            joined += text;
        }
    }
    joined
}

/// One row, from 0, of digits and colons that are as high as the display.
fn big(state: &State, text: &Value, row: usize) -> Result<String, Error> {
    if text.is_undefined() {
        return Err(ErrorKind::UndefinedError.into());
    }
    let height = state.lookup("display").and_then(|display| display.get_attr("rows").ok()?.as_usize()).unwrap_or(1);
    let part = |symbol| big_digit(symbol, height).into_iter().nth(row).unwrap_or_default();
    Ok(text.to_string().chars().map(part).collect())
}
