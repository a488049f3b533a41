//! The commands that print or change a setting: `brightness`, `power`, `icon` and `port`.

use clap::{Args, Subcommand};
use vfdd_text::printable;

use crate::api::from_wire;
use crate::cli::vfdctl::common::values::{Setting, setting};
use crate::cli::vfdctl::common::{Client, GlobalOptions, Purpose, Result, print_line};

#[derive(Subcommand)]
pub enum Command {
    /// Print, set or change the brightness
    Brightness(Brightness),
    /// Print or switch the power
    Power(Power),
    /// Light an icon or put it out, or list the icons
    Icon(Switch),
    /// Set a port or LED, or list them
    Port(Switch),
}

impl Command {
    pub async fn run(self, global: &GlobalOptions) -> Result<()> {
        let only_looks = match &self {
            Self::Brightness(brightness) => brightness.level.is_none(),
            Self::Power(power) => power.state.is_none(),
            Self::Icon(switch) | Self::Port(switch) => switch.name.is_none(),
        };
        let client = &global.client(if only_looks { Purpose::Look } else { Purpose::Change }).await?;
        match self {
            Self::Brightness(command) => command.run(client).await,
            Self::Power(command) => command.run(client).await,
            Self::Icon(command) => command.icon(client).await,
            Self::Port(command) => command.port(client).await,
        }
    }
}

fn on_or_off(on: bool) -> &'static str {
    if on { "on" } else { "off" }
}

fn list(states: impl IntoIterator<Item = (String, bool)>) -> Result<()> {
    states.into_iter().try_for_each(|(name, on)| print_line(format_args!("{} {}", printable(&name), on_or_off(on))))
}

#[derive(Clone, Copy)]
enum Level {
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
    level: Option<Level>,
}

impl Brightness {
    async fn run(self, client: &Client) -> Result<()> {
        let target = client.target().await?;
        let brightness = match self.level {
            None => return print_line(target.display.brightness().await?),
            Some(Level::To(brightness)) => brightness,
            Some(Level::By(change)) => target.display.brightness().await?.saturating_add_signed(change).min(100),
        };
        target.display.set_brightness(brightness).await?;
        target.settle().await
    }
}

#[derive(Args)]
pub struct Power {
    /// on, off or toggle
    #[arg(value_parser = setting)]
    state: Option<Setting>,
}

impl Power {
    async fn run(self, client: &Client) -> Result<()> {
        let target = client.target().await?;
        let on = match self.state {
            None => return print_line(on_or_off(target.display.power().await?)),
            Some(Setting::To(on)) => on,
            Some(Setting::Toggle) => !target.display.power().await?,
        };
        target.display.set_power(on).await?;
        target.settle().await
    }
}

#[derive(Args)]
pub struct Switch {
    /// Its name
    name: Option<String>,
    /// on, off or toggle
    #[arg(value_parser = setting, default_value = "on")]
    state: Setting,
}

impl Switch {
    async fn icon(self, client: &Client) -> Result<()> {
        let target = client.target().await?;
        let Some(name) = self.name else { return list(from_wire(target.display.glass().await?).icons) };
        let lit = match self.state {
            Setting::To(lit) => lit,
            Setting::Toggle => !target.base.lit_icons().await?.iter().any(|icon| icon.eq_ignore_ascii_case(&name)),
        };
        target.base.set_icon(&name, lit).await?;
        target.settle().await
    }

    async fn port(self, client: &Client) -> Result<()> {
        let target = client.target().await?;
        let Some(name) = self.name else { return list(target.display.ports().await?) };
        let on = match self.state {
            Setting::To(on) => on,
            Setting::Toggle => {
                !target.display.ports().await?.iter().any(|(port, on)| *on && port.eq_ignore_ascii_case(&name))
            }
        };
        target.display.set_port(&name, on).await?;
        target.settle().await
    }
}
