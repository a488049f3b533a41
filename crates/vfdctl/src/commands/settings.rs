//! The commands that print or change a setting: `brightness`, `power`, `icon` and `port`.

use clap::Args;
use vfdd_core::picture::from_wire;
use vfdd_text::printable;

use crate::error::{Result, print_line};
use crate::session::{Session, sync_or_warn};
use crate::values::{Setting, setting};

fn on_or_off(on: bool) -> &'static str {
    if on { "on" } else { "off" }
}

fn list(states: impl IntoIterator<Item = (String, bool)>) -> Result<()> {
    states.into_iter().try_for_each(|(name, on)| print_line(format_args!("{} {}", printable(&name), on_or_off(on))))
}

#[derive(Clone, Copy)]
pub enum Level {
    To(u32),
    By(i32),
}

/// The sign of a change may stand before it, or after it as amixer and brightnessctl have it.
fn level(text: &str) -> std::result::Result<Level, &'static str> {
    let unsigned = text.strip_suffix(['+', '-']).unwrap_or(text);
    let number = format!("{}{}", &text[unsigned.len()..], unsigned.trim_end_matches('%'));
    let level =
        if number.starts_with(['+', '-']) { number.parse().map(Level::By) } else { number.parse().map(Level::To) };
    level.map_err(|_| "give a number from 0 to 100, or a change like +10 or 10%-")
}

#[derive(Args)]
pub struct Brightness {
    /// From 0 (dark) to 100, or a change like +10, -10 or 10%-
    #[arg(value_parser = level, allow_hyphen_values = true)]
    pub level: Option<Level>,
}

impl Brightness {
    pub async fn run(&self, session: &Session) -> Result<()> {
        let display = session.display().await?;
        let brightness = match self.level {
            None => return print_line(display.control.brightness().await?),
            Some(Level::To(brightness)) => brightness,
            Some(Level::By(change)) => display.control.brightness().await?.saturating_add_signed(change).min(100),
        };
        display.control.set_brightness(brightness).await?;
        sync_or_warn(&display).await
    }
}

#[derive(Args)]
pub struct Power {
    /// on, off or toggle
    #[arg(value_parser = setting)]
    pub state: Option<Setting>,
}

impl Power {
    pub async fn run(&self, session: &Session) -> Result<()> {
        let display = session.display().await?;
        let on = match self.state {
            None => return print_line(on_or_off(display.control.power().await?)),
            Some(Setting::To(on)) => on,
            Some(Setting::Toggle) => !display.control.power().await?,
        };
        display.control.set_power(on).await?;
        sync_or_warn(&display).await
    }
}

#[derive(Args)]
pub struct Switch {
    /// Its name
    pub name: Option<String>,
    /// on, off or toggle
    #[arg(value_parser = setting, default_value = "on")]
    state: Setting,
}

impl Switch {
    pub async fn icon(&self, session: &Session) -> Result<()> {
        let display = session.display().await?;
        let Some(name) = &self.name else { return list(from_wire(display.control.glass().await?).icons) };
        let lit = match self.state {
            Setting::To(lit) => lit,
            Setting::Toggle => !display.base.lit_icons().await?.iter().any(|icon| icon.eq_ignore_ascii_case(name)),
        };
        display.base.set_icon(name, lit).await?;
        sync_or_warn(&display).await
    }

    pub async fn port(&self, session: &Session) -> Result<()> {
        let display = session.display().await?;
        let Some(name) = &self.name else { return list(display.control.ports().await?) };
        let on = match self.state {
            Setting::To(on) => on,
            Setting::Toggle => {
                !display.control.ports().await?.iter().any(|(port, on)| *on && port.eq_ignore_ascii_case(name))
            }
        };
        display.control.set_port(name, on).await?;
        sync_or_warn(&display).await
    }
}
