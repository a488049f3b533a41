//! What the methods of `io.vfdd1.Simulator` do.

use super::error::Result;
use super::members::SimulatorMethod;
use crate::display::Display;
use crate::screen;
use crate::sim::{Bench, Breakage};

const BREAKAGES: [(&str, Breakage); 5] = [
    ("io", Breakage::Io),
    ("unplugged", Breakage::Unplugged),
    ("no-chip", Breakage::NoChip),
    ("floating", Breakage::Floating),
    ("noisy", Breakage::Noisy),
];

pub fn call(display: &Display, bench: &mut Bench, method: SimulatorMethod) -> Result<()> {
    match method {
        SimulatorMethod::PressKey { key } => set_key(display, bench, key, true)?,
        SimulatorMethod::ReleaseKey { key } => set_key(display, bench, key, false)?,
        SimulatorMethod::SetSwitches { levels } => bench.set_switches(levels),
        SimulatorMethod::PowerLoss => bench.brown_out(),
        SimulatorMethod::Noise => bench.noise(),
        SimulatorMethod::SetFault { name, active } => {
            let found = BREAKAGES.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
            let (_, breakage) =
                found.ok_or_else(|| screen::Error::unknown("fault", name, BREAKAGES.map(|(known, _)| known)))?;
            bench.set_broken(breakage, active);
        }
    }
    Ok(())
}

fn set_key(display: &Display, bench: &mut Bench, name: &str, down: bool) -> Result<()> {
    let keys = &display.config().keys;
    let key = keys.iter().find(|key| key.name == name || key.position.to_string().eq_ignore_ascii_case(name));
    let key = key.ok_or_else(|| screen::Error::unknown("key", name, keys.iter().map(|key| key.name.as_str())))?;
    bench.catch_up();
    bench.set_key(key.position.source, key.position.input, down);
    Ok(())
}
