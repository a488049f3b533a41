//! The keys that describe the keypad.

use std::time::Duration;

use evdev::KeyCode;
use vfd_drivers::Chip;
use vfdd_board::Wiring;
use vfdd_core::keys::KeyTiming;
use vfdd_core::panel::{KeyPosition, Panel, read_key_name};
use vfdd_text::quantity::SECONDS;
use vfdd_text::quoted;
use vfdd_text::toml_reader::{Result, Table, Value};

use super::schema::Section;
use super::{InputEvent, Key, KeySource};

/// An entry of the `keys` table.
type Entry<'a> = (&'a str, Value<'a>);

pub fn keys(table: &Table, chip: Chip, panel: &Panel, wiring: &Wiring) -> Result<Vec<Key>> {
    let named = table.get("keys").and_then(|keys| keys.table().ok());
    let entries = named.iter().flat_map(Table::entries).cloned();
    let (events, places): (Vec<Entry>, Vec<Entry>) = entries.partition(|(key, _)| InputEvent::is_meant(key));
    // Naming keys of the matrix turns the keypad on, unless `keypad` says otherwise.
    let is_only_for_input = places.is_empty() && (!events.is_empty() || table.get("input").is_some());
    let reason = match table.optional("keypad", Value::boolean)? {
        Some(true) => table.get("keypad"),
        None if !is_only_for_input => table.get("keys"),
        Some(false) | None => None,
    };
    let mut keys = Vec::new();
    if let Some(reason) = reason {
        table.optional("keys", Value::table)?;
        keys = matrix_keys(&places, reason, chip, panel)?;
        if !wiring.bus.can_read() {
            return Err(reason.error("keys are read through DOUT; add `dout` to the wiring"));
        }
    }
    keys.extend(input_keys(table, &events)?);
    Ok(keys)
}

/// `reason` is what has asked for them.
fn matrix_keys(entries: &[Entry], reason: &Value, chip: Chip, panel: &Panel) -> Result<Vec<Key>> {
    let key = |position: KeyPosition| Key {
        source: KeySource::Matrix(position),
        name: panel.keys.get(&position).cloned().unwrap_or(position.to_string()),
        code: None,
    };
    let mut keys: Vec<Key> = KeyPosition::all(chip).into_iter().map(key).collect();
    if keys.is_empty() {
        let advice = "set `keypad = false`, or give it buttons with `input`";
        return Err(reason.error(format_args!("the {chip} has no key matrix; {advice}")));
    }
    for (position, value) in entries {
        let source = KeySource::Matrix(KeyPosition::read(chip, position, value)?);
        if let Some(key) = keys.iter_mut().find(|key| key.source == source) {
            describe(key, value)?;
        }
    }
    for (index, key) in keys.iter().enumerate() {
        if let Some(first) = keys[..index].iter().find(|first| first.name == key.name) {
            let given =
                |key: &Key| entries.iter().find(|(place, _)| place.eq_ignore_ascii_case(&key.source.to_string()));
            let culprit = given(key).or(given(first)).map_or(reason, |(_, value)| value);
            let name = quoted(&key.name);
            return Err(
                culprit.error(format_args!("{} and {} are both called {name}; rename one", first.source, key.source))
            );
        }
    }
    Ok(keys)
}

/// These may share a name with any other key, so that a remote can do what the buttons do.
fn input_keys(table: &Table, entries: &[Entry]) -> Result<Vec<Key>> {
    match (table.get("input"), entries.first()) {
        (Some(input), None) if !input.items().is_empty() => {
            return Err(
                input.error("only the events that the `keys` table names are read; add some, like `KEY_UP = \"up\"`")
            );
        }
        (None, Some((_, first))) => {
            let line = "input = [\"/dev/input/by-path/platform-button@11-event\"]";
            return Err(
                first.error(format_args!("is an event of an input device; name that for the display, like `{line}`"))
            );
        }
        _ => {}
    }
    let mut keys = Vec::new();
    for (event, value) in entries {
        let event = InputEvent::read(event, value)?;
        let mut key = Key { source: KeySource::Input(event), name: event.to_string(), code: None };
        describe(&mut key, value)?;
        keys.push(key);
    }
    Ok(keys)
}

/// Takes a key's name, or its table of a name and a code.
fn describe(key: &mut Key, value: &Value) -> Result<()> {
    if !value.is_table() {
        key.name = read_key_name(value)?;
        return Ok(());
    }
    let details = value.table()?.allowing(&["name", "code"])?;
    if let Some(name) = details.optional("name", read_key_name)? {
        key.name = name;
    }
    key.code = details.optional("code", code)?;
    Ok(())
}

fn code(value: &Value) -> Result<KeyCode> {
    let name = value.text()?.trim().to_uppercase();
    let code =
        name.parse().or_else(|_| format!("KEY_{name}").parse()).ok().filter(|code| *code != KeyCode::KEY_RESERVED);
    let advice = "use a name from linux/input-event-codes.h, like \"KEY_PLAYPAUSE\"";
    code.ok_or_else(|| value.error(format_args!("{} is not a key code; {advice}", quoted(&name))))
}

/// `cycle` is the time between two looks of the chip at one key.
pub fn timing(table: &Table, cycle: Duration) -> Result<KeyTiming> {
    let table = Section::KeyTiming.read(table)?;
    let time = |key, range, default| Ok(table.optional(key, |value| value.milliseconds(range))?.unwrap_or(default));
    let default = KeyTiming::for_cycle(cycle);
    Ok(KeyTiming {
        scan: time("scan_ms", 1..=1000, default.scan)?,
        // Two reads within a cycle are one look at the key.
        debounce: time("debounce_ms", 0..=1000, default.debounce)?.max(cycle),
        repeat_delay: time("repeat_delay_ms", 1..=60_000, default.repeat_delay)?,
        repeat: time("repeat_ms", 0..=60_000, default.repeat)?,
        hold: time("hold_ms", 0..=60_000, default.hold)?,
        ..default
    })
}

pub fn menu_timeout(table: &Table) -> Result<Duration> {
    let seconds = table.optional("menu_timeout_s", |value| value.quantity(1..=u32::MAX, SECONDS))?;
    Ok(Duration::from_secs(seconds.unwrap_or(30).into()))
}
