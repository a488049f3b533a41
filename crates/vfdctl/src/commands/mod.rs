//! Every command, and the small ones themselves. `bind`, `doctor`, `map` and `report` have folders of their own.

mod apps;
mod bar;
mod decode;
mod keys;
mod lamp_test;
mod menu;
mod notify;
mod number;
mod press;
mod reload;
mod rom;
mod settings;
pub mod status;
mod text;
mod watch;

use clap::Subcommand;

use crate::error::Result;
use crate::global_options::GlobalOptions;
use crate::global_options::Purpose::{Change, KeepChanging, KeepReading, Read};
use crate::session::Session;
use crate::{bind, doctor, map, report};

#[derive(Subcommand)]
pub enum Command {
    /// Show text, or each line of standard input as it comes
    Text(text::Text),
    /// Replace one row
    Line(text::Line),
    /// Write to a panel's extra digits, such as its clock or track number
    Field(text::Field),
    /// Remove the text and the icons
    Clear,
    /// Show text over everything else for a while
    Notify(notify::Notify),
    /// Show a progress bar, or one for each line of standard input
    Bar(bar::Bar),
    /// Print, set or change the brightness
    Brightness(settings::Brightness),
    /// Print or switch the power
    Power(settings::Power),
    /// Switch an icon on or off, or list the icons
    Icon(settings::Switch),
    /// Switch one of the chip's spare outputs, such as P1 or LED1, or list them
    Port(settings::Switch),
    /// Run the screens, the player's keys, the MQTT bridge and the web app that the config names
    Run(apps::Run),
    /// Print a ready-made screen's layout, to change it in the config
    Template(apps::Template),
    /// Show the time until interrupted
    Clock(vfdd_apps::Clock),
    /// Show what MPD or any MPRIS player is playing
    Playing(vfdd_apps::Playing),
    /// Show bars from cava's raw ASCII on standard input
    Spectrum(vfdd_apps::Spectrum),
    /// Show the host name, addresses, temperature, load and disk in turns
    System(vfdd_apps::System),
    /// Print a line for each key event
    Keys(keys::Keys),
    /// Tap keys of a simulated display
    Press(press::Press),
    /// Run commands on keys
    Bind(bind::Bind),
    /// Let the user choose an item with the keys, and print it
    Menu(menu::Menu),
    /// Ask the user for yes or no
    Confirm(menu::Confirm),
    /// Let the user set a number, and print it
    Number(number::Number),
    /// Bridge the displays to an MQTT broker, where Home Assistant finds them
    Mqtt(vfdd_apps::Mqtt),
    /// Serve a page that shows the displays, and an HTTP API for them
    Web(vfdd_apps::Web),
    /// Describe the displays, their screens and the apps
    Status(status::Status),
    /// Check everything from the config to the keys, and say what to do about each fault
    Doctor(doctor::Doctor),
    /// Pack the doctor's findings, the versions, the displays' config and a trace into a file to send
    Report(report::Report),
    /// Draw the display live in the terminal
    Watch(watch::Watch),
    /// Write the display as an SVG picture
    Snapshot(watch::Snapshot),
    /// Check the whole config, with its screens and templates. It needs no daemon
    Check(apps::Check),
    /// Make the daemon and the apps read the config again
    Reload,
    /// Light everything for a while
    Test(lamp_test::Test),
    /// Page through the character ROM, to tell which one the chip has
    Rom(rom::Pages),
    /// Work out the panel file for an unknown display, by lighting it and asking
    Map(map::Map),
    /// Play a logic analyser's capture, or a stream of bytes, to a model of the chip. It needs no daemon
    Decode(decode::Decode),
}

impl Command {
    pub async fn run(self, global: &GlobalOptions) -> Result<()> {
        let open = |purpose| Session::open(global, purpose);
        let to_write = |stays| open(if stays { KeepChanging } else { Change });
        let to_set = |only_reads| open(if only_reads { Read } else { Change });
        match self {
            Self::Text(command) => command.run(&to_write(command.stays()).await?).await,
            Self::Line(command) => command.run(&open(Change).await?).await,
            Self::Field(command) => command.run(&open(Change).await?).await,
            Self::Clear => text::clear(&open(Change).await?).await,
            Self::Notify(command) => command.run(&open(Change).await?).await,
            Self::Bar(command) => command.run(&to_write(command.stays()).await?).await,
            Self::Brightness(command) => command.run(&to_set(command.level.is_none()).await?).await,
            Self::Power(command) => command.run(&to_set(command.state.is_none()).await?).await,
            Self::Icon(command) => command.icon(&to_set(command.name.is_none()).await?).await,
            Self::Port(command) => command.port(&to_set(command.name.is_none()).await?).await,
            Self::Run(command) => command.run(&global.connect_options(KeepReading)).await,
            Self::Template(command) => command.run(&open(Read).await?).await,
            Self::Clock(app) => Ok(app.run(open(KeepChanging).await?.follow().await?).await?),
            Self::Playing(app) => {
                let session = open(KeepReading).await?;
                Ok(app.run(&session.client, session.follow().await?).await?)
            }
            Self::Spectrum(app) => Ok(app.run(open(KeepReading).await?.follow().await?).await?),
            Self::System(app) => Ok(app.run(open(KeepReading).await?.follow().await?).await?),
            Self::Keys(command) => command.run(&open(KeepReading).await?).await,
            Self::Press(command) => command.run(&open(Read).await?).await,
            Self::Bind(command) => command.read()?.run(&open(KeepReading).await?).await,
            Self::Menu(command) => command.run(&open(KeepChanging).await?).await,
            Self::Confirm(command) => command.run(&open(KeepChanging).await?).await,
            Self::Number(command) => command.run(&open(KeepChanging).await?).await,
            Self::Mqtt(app) => Ok(app.run(global.connect_options(KeepReading), global.display()).await?),
            Self::Web(app) => Ok(app.run(global.connect_options(KeepReading), global.display()).await?),
            Self::Status(command) => command.run(&open(Read).await?).await,
            Self::Doctor(command) => command.run(&global.connect_options(Read), global.display()).await,
            Self::Report(command) => command.run(&global.connect_options(Read)).await,
            Self::Watch(command) => command.run(&open(Read).await?).await,
            Self::Snapshot(command) => command.run(&open(Read).await?).await,
            Self::Check(command) => command.run(),
            Self::Reload => reload::run(&open(Change).await?).await,
            Self::Test(command) => command.run(&open(Change).await?).await,
            Self::Rom(command) => command.run(&open(Change).await?).await,
            Self::Map(command) => command.run(&open(Change).await?).await,
            Self::Decode(command) => command.run(),
        }
    }
}
