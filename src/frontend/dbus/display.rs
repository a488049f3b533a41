//! What the members of `io.vfdd1.Display` do.

use std::sync::Arc;

use futures_util::FutureExt;
use vfdd_core::screen::{self, Content, Model, Owner, Screen, ScreenId};

use super::error::{Error, Result};
use super::members::DisplayProperty;
use super::options::{Dictionary, Options, TURN};
use crate::display::Display;

fn draft(owner: Owner, model: &Model, options: &Options, name_key: &str) -> screen::Result<Screen> {
    let mut screen = model.draft(owner);
    screen.name = options.get::<&str>(name_key)?.unwrap_or_default().into();
    screen.passive = options.get("passive")?.unwrap_or(false);
    screen.shares_turns = options.get("shares_turns")?.unwrap_or(false);
    if let Some(ranking) = options.ranking()? {
        ranking(&mut screen);
    }
    Ok(screen)
}

pub fn sync(display: &Arc<Display>) -> impl Future<Output = Result<()>> + use<> {
    let display = display.clone();
    display.sync().map(move |outcome| outcome.map_err(|fault| Error::own("Offline", display.explain(&fault))))
}

pub fn create_screen(owner: Owner, display: &Display, options: Dictionary) -> Result<ScreenId> {
    let own = ["name", "passive", "shares_turns", "clock", "clock_blink", "clock_zone"];
    let options = Options::new(options, &[&TURN[..], &own].concat())?;
    let clock = options.clock()?;
    let write = |content: &mut Content| {
        content.clock = clock;
        options.write(content)
    };
    Ok(display.update(|model| model.open(draft(owner, model, &options, "name")?, write))?)
}

pub fn notify(owner: Owner, display: &Display, text: &str, options: Dictionary) -> Result<()> {
    let options = Options::new(options, &["tag", "timeout_ms"])?;
    let timeout = options.milliseconds("timeout_ms", 0..=u32::MAX)?.filter(|timeout| !timeout.is_zero());
    Ok(display.update(|model| {
        let screen = draft(owner, model, &options, "tag")?;
        model.notify(screen, timeout, |content| content.set_text(text).and_then(|()| options.write(content)))
    })?)
}

/// An empty tag stands for all of them. Returns how many have gone.
pub fn dismiss_notifications(display: &Display, tag: &str) -> u32 {
    let tag = Some(tag).filter(|tag| !tag.is_empty());
    display.update(|model| model.arbiter_mut().dismiss_notifications(tag)) as u32
}

pub fn set_port(display: &Display, name: &str, on: bool) -> Result<()> {
    let ports = display.config().chip.ports.names();
    let bit = ports.iter().position(|port| port.eq_ignore_ascii_case(name));
    let bit = bit.ok_or_else(|| screen::Error::unknown("port", name, ports.iter().copied()))?;
    display.update(|model| model.ports = model.ports & !(1 << bit) | u8::from(on) << bit);
    Ok(())
}

pub fn set(display: &Display, property: DisplayProperty) -> Result<()> {
    match property {
        DisplayProperty::Brightness { value } => display.update(|model| model.set_brightness(value))?,
        DisplayProperty::Power { value } => display.update(|model| model.set_power(value)),
    }
    Ok(())
}
