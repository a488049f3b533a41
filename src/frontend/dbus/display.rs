//! The methods and writable properties of `io.vfdd1.Display`, but for `Sync`, which the server defers.

use zbus::Variant;

use super::call::Call;
use super::error::{Error, Result};
use super::options::Options;
use crate::display::Display;
use crate::screen::{self, Model, Screen, ScreenId};

fn draft(call: &Call, model: &Model, options: &Options, name_key: &str) -> screen::Result<Screen> {
    let mut screen = model.draft(call.owner());
    screen.name = options.get(name_key, "s")?.unwrap_or_default();
    screen.passive = options.get("passive", "b")?.unwrap_or(false);
    if let Some(ranking) = options.ranking()? {
        ranking(&mut screen);
    }
    Ok(screen)
}

pub fn create_screen(call: &Call, display: &Display) -> Result<ScreenId> {
    let options = Options::new(call.arguments()?, &["name", "turn_ms", "passive"])?;
    Ok(display.update(|model| model.open(draft(call, model, &options, "name")?, |content| options.write(content)))?)
}

pub fn call(call: &Call, display: &Display) -> Result<()> {
    match call.member {
        "Notify" => {
            let (text, options) = call.arguments()?;
            let options = Options::new(options, &["tag", "timeout_ms"])?;
            let timeout = options.milliseconds("timeout_ms", 0..=u32::MAX)?.filter(|timeout| !timeout.is_zero());
            Ok(display.update(|model| {
                let screen = draft(call, model, &options, "tag")?;
                model.notify(screen, timeout, |content| content.set_text(text).and_then(|()| options.write(content)))
            })?)
        }
        "SetPort" => {
            let ((name, on), ports): ((&str, bool), _) = (call.arguments()?, display.config.chip.ports());
            let bit = ports.iter().position(|port| port.eq_ignore_ascii_case(name));
            let bit = bit.ok_or_else(|| screen::Error::unknown("port", name, ports.iter().copied()))?;
            display.update(|model| model.ports = model.ports & !(1 << bit) | u8::from(on) << bit);
            Ok(())
        }
        other => Err(Error::unknown_method(other)),
    }
}

/// Returns whether the property can be written.
pub fn set(display: &Display, property: &str, value: &Variant) -> Result<bool> {
    match (property, value) {
        ("Brightness", Variant::U32(brightness)) => display.update(|model| model.set_brightness(*brightness))?,
        ("Power", Variant::Bool(on)) => display.update(|model| model.set_power(*on)),
        ("Brightness", _) => return Err(Error::standard("InvalidArgs", "Brightness has the type u")),
        ("Power", _) => return Err(Error::standard("InvalidArgs", "Power has the type b")),
        _ => return Ok(false),
    }
    Ok(true)
}
