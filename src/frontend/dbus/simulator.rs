//! The methods of `io.vfdd1.Simulator`.

use super::call::Call;
use super::error::{Error, Result};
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

pub fn call(call: &Call, display: &Display, bench: &mut Bench) -> Result<()> {
    match call.member {
        "PressKey" | "ReleaseKey" => {
            let (name, keys): (&str, _) = (call.arguments()?, &display.config.keys);
            let key = keys.iter().find(|key| key.name == name || key.position.to_string().eq_ignore_ascii_case(name));
            let key =
                key.ok_or_else(|| screen::Error::unknown("key", name, keys.iter().map(|key| key.name.as_str())))?;
            bench.catch_up();
            bench.set_key(key.position.source, key.position.input, call.member == "PressKey");
        }
        "SetSwitches" => bench.set_switches(call.arguments()?),
        "PowerLoss" => bench.brown_out(),
        "Noise" => bench.noise(),
        "SetFault" => {
            let (name, active): (&str, bool) = call.arguments()?;
            let found = BREAKAGES.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
            let (_, breakage) =
                found.ok_or_else(|| screen::Error::unknown("fault", name, BREAKAGES.map(|(known, _)| known)))?;
            bench.set_broken(breakage, active);
        }
        other => return Err(Error::unknown_method(other)),
    }
    Ok(())
}
