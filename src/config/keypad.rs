//! The keys that describe the keypad.

use std::time::Duration;

use evdev::KeyCode;

use super::Key;
use crate::bus::Wiring;
use crate::chip::Chip;
use crate::document::{Result, Table, Value};
use crate::keys::KeyTiming;
use crate::panel::{KeyPosition, Panel, read_key_name};
use crate::text::quoted;

pub const TIMING_KEYS: [&str; 5] = ["scan_ms", "debounce_ms", "repeat_delay_ms", "repeat_ms", "hold_ms"];

pub fn keys(table: &Table, chip: Chip, panel: &Panel, wiring: &Wiring) -> Result<Vec<Key>> {
    // Naming keys turns the keypad on, unless `keypad` says otherwise.
    let Some(reason) = table.get("keypad").or(table.get("keys")) else { return Ok(Vec::new()) };
    if table.optional("keypad", Value::boolean)? == Some(false) {
        return Ok(Vec::new());
    }
    let key = |position: KeyPosition| Key {
        position,
        name: panel.keys.get(&position).cloned().unwrap_or(position.to_string()),
        code: None,
    };
    let mut keys: Vec<Key> = KeyPosition::all(chip).into_iter().map(key).collect();
    if keys.is_empty() {
        return Err(reason.error(format_args!("the {chip} has no key matrix; set `keypad = false`")));
    }
    if !wiring.bus.can_read() {
        return Err(reason.error("keys are read through DOUT; add `dout` to the wiring"));
    }
    let named = table.optional("keys", Value::table)?;
    for (position, value) in named.iter().flat_map(Table::entries) {
        let position = KeyPosition::read(chip, position, value)?;
        let (name, code) = if value.is_table() {
            let details = value.table()?.allowing(&["name", "code"])?;
            (details.optional("name", read_key_name)?, details.optional("code", code)?)
        } else {
            (Some(read_key_name(value)?), None)
        };
        for key in keys.iter_mut().filter(|key| key.position == position) {
            (key.name, key.code) = (name.clone().unwrap_or(key.name.clone()), code);
        }
    }
    for (index, key) in keys.iter().enumerate() {
        if let Some(first) = keys[..index].iter().find(|first| first.name == key.name) {
            let given = |key: &Key| named.as_ref()?.get(&key.position.to_string());
            let problem =
                format!("{} and {} are both called {}; rename one", first.position, key.position, quoted(&key.name));
            return Err(given(key).or(given(first)).unwrap_or(reason).error(problem));
        }
    }
    Ok(keys)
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
    let table = table.section("key_timing", &TIMING_KEYS)?;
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
