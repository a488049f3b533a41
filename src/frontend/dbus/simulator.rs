//! What the methods of `io.vfdd1.Simulator` do.

use vfd_sim::{SimulatedFault, Simulator};
use vfdd_core::screen;

use super::error::Result;
use super::members::SimulatorMethod;
use crate::display::Display;

const FAULTS: [(&str, SimulatedFault); 5] = [
    ("io", SimulatedFault::Io),
    ("unplugged", SimulatedFault::Unplugged),
    ("no-chip", SimulatedFault::NoChip),
    ("floating", SimulatedFault::Floating),
    ("noisy", SimulatedFault::Noisy),
];

pub fn call(display: &Display, simulator: &Simulator, method: SimulatorMethod) -> Result<()> {
    match method {
        SimulatorMethod::PressKey { key } => set_key(display, key, true)?,
        SimulatorMethod::ReleaseKey { key } => set_key(display, key, false)?,
        SimulatorMethod::SetSwitches { levels } => simulator.bench().set_switches(levels),
        SimulatorMethod::PowerLoss => simulator.bench().brown_out(),
        SimulatorMethod::Noise => simulator.bench().noise(),
        SimulatorMethod::SetFault { name, active } => {
            let found = FAULTS.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
            let (_, breakage) =
                found.ok_or_else(|| screen::Error::unknown("fault", name, FAULTS.map(|(known, _)| known)))?;
            simulator.bench().set_broken(breakage, active);
        }
    }
    Ok(())
}

fn set_key(display: &Display, name: &str, down: bool) -> Result<()> {
    let keys = &display.config().keys;
    let key = keys.iter().find(|key| key.name == name || key.source.to_string().eq_ignore_ascii_case(name));
    let key = key.ok_or_else(|| screen::Error::unknown("key", name, keys.iter().map(|key| key.name.as_str())))?;
    display.simulate_key(key.source, down);
    Ok(())
}
