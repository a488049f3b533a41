//! The config of the demo's displays.

use vfd_drivers::Size;
use vfdd_config::usual_wiring;
use vfdd_core::marking::Marking;
use vfdd_core::panel::KeyPosition;

/// The keys of the terminal that work a simulated keypad.
const KEYS: [&str; 14] = ["up", "down", "left", "right", "enter", "menu", "1", "2", "3", "4", "5", "6", "7", "8"];

/// The widest display that is usual, of dots and of segments.
const DOT_COLUMNS: usize = 20;
const SEGMENT_COLUMNS: usize = 8;

/// Four chips that fit a terminal of 80x24 together, or the one that is asked for.
pub fn config(only: Option<&Marking>) -> String {
    only.map_or_else(|| include_str!("demo.toml").into(), one_chip)
}

fn one_chip(marking: &Marking) -> String {
    let chip = marking.chip;
    let Size { columns, rows } = marking.size.unwrap_or_else(|| {
        let rows = *chip.rows().end();
        let usual = if chip.dots().is_some() { DOT_COLUMNS } else { SEGMENT_COLUMNS };
        Size { columns: usual.min(*chip.columns(rows).end()), rows }
    });
    let mut lines = vec![
        "[display.demo]".into(),
        format!("chip = '{}'", chip.name),
        format!("columns = {columns}"),
        format!("rows = {rows}"),
        "device = 'vfd0'".into(),
        format!("wiring.{}", usual_wiring(chip)),
        // No EEPROM can wear here, and noise heals at once.
        "glyphs = 'unlimited'".into(),
    ];
    lines.extend(marking.rom.as_ref().map(|rom| format!("rom = '{rom}'")));
    if chip.keys.is_some() {
        let places = KeyPosition::all(chip).into_iter().zip(KEYS);
        lines.extend(places.map(|(position, name)| format!("keys.{position} = '{name}'")));
    } else {
        // Buttons, with no device behind them.
        lines.push("input = []".into());
        lines.extend(KEYS.map(|name| format!("keys.KEY_{name} = '{name}'")));
    }
    lines.join("\n")
}
