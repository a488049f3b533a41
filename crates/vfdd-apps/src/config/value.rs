//! The `[value.NAME]` tables.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use vfdd_text::quantity::{SECONDS, quantity};
use vfdd_text::toml_reader::{Result, Table, Value};

use super::text;
use crate::screens::built_in_values;

const KEYS: [&str; 7] = ["file", "command", "mqtt", "json", "every", "timeout", "stale_after"];

const USUAL_PERIOD: Duration = Duration::from_secs(10);
const USUAL_TIMEOUT: Duration = Duration::from_secs(10);

/// Words that Jinja would not take for a value.
const RESERVED: &str = "and or not in is if else true false none True False None loop self range dict namespace";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ValueSource {
    File(PathBuf),
    /// A line for `/bin/sh`, and the folder in which it runs.
    Command(String, PathBuf),
    Topic(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ValueConfig {
    pub source: ValueSource,
    /// A path into the text, such as `now.temperature`.
    pub json: Option<String>,
    pub every: Duration,
    /// How long one reading may take.
    pub timeout: Duration,
    pub stale_after: Option<Duration>,
}

pub fn read_all(root: &Table, folder: &Path, has_broker: bool) -> Result<BTreeMap<String, ValueConfig>> {
    let mut values = BTreeMap::new();
    for (name, value) in root.optional("value", Value::table)?.iter().flat_map(Table::entries) {
        if !value.is_table() {
            return Err(value.error("belongs to a value; put it under a heading like `[value.outside]`"));
        }
        let is_identifier = name.starts_with(|c: char| !c.is_ascii_digit())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        if !is_identifier {
            return Err(value.error("a value's name goes into templates; use A-Z, a-z, _ and after the first, 0-9"));
        }
        if RESERVED.split(' ').chain(built_in_values().iter().map(|(name, _)| *name)).any(|taken| taken == *name) {
            return Err(value.error(format_args!("this name is taken; use another, like `[value.my_{name}]`")));
        }
        values.insert(name.to_string(), read(value, folder, has_broker)?);
    }
    Ok(values)
}

fn read(value: &Value, folder: &Path, has_broker: bool) -> Result<ValueConfig> {
    let table = super::table(value, &KEYS)?;
    let source = match ["file", "command", "mqtt"].map(|key| table.get(key)) {
        [Some(path), None, None] => ValueSource::File(folder.join(path.text()?)),
        [None, Some(line), None] => ValueSource::Command(text(line)?, folder.into()),
        [None, None, Some(topic)] => ValueSource::Topic(self::topic(topic, has_broker)?),
        _ => return Err(table.error("needs just one of `file`, `command` and `mqtt`")),
    };
    if let (ValueSource::Topic(_), Some(needless)) = (&source, table.get("every").or(table.get("timeout"))) {
        return Err(needless.error("is for a file or a command, since a topic tells of its changes; remove this line"));
    }
    Ok(ValueConfig {
        source,
        json: table.optional("json", text)?,
        every: table.optional("every", time)?.unwrap_or(USUAL_PERIOD),
        timeout: table.optional("timeout", time)?.unwrap_or(USUAL_TIMEOUT),
        stale_after: table.optional("stale_after", time)?,
    })
}

fn topic(value: &Value, has_broker: bool) -> Result<String> {
    let topic = value.text()?;
    if topic.is_empty()
        || topic.len() > usize::from(u16::MAX)
        || topic.contains(['+', '#'])
        || topic.contains(char::is_control)
    {
        return Err(value.mistyped("one topic like \"weather/garden\", with no `+` or `#`"));
    }
    if !has_broker {
        return Err(value.error("needs a broker; add a table `[mqtt]` with `broker = \"mqtt://broker.lan\"`"));
    }
    Ok(topic.into())
}

/// A bare number is in seconds.
pub fn time(value: &Value) -> Result<Duration> {
    const MONTH: f64 = 31.0 * 24.0 * 3600.0;
    let seconds = quantity(value.as_word(), SECONDS).filter(|seconds| (0.1..=MONTH).contains(seconds));
    seconds
        .map(Duration::from_secs_f64)
        .ok_or_else(|| value.mistyped("a time like \"30s\" or \"10min\", from 0.1 s to 744 h"))
}
