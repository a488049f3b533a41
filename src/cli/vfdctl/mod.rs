//! `vfdctl`, with a file for each command or family of commands.

mod bar;
mod bind;
mod client;
mod clock;
mod decode;
mod doctor;
mod error;
mod input;
mod keys;
mod map;
mod menu;
mod notify;
mod resident;
mod rom;
mod screens;
mod search;
mod settings;
mod sheet;
mod status;
mod test;
mod text;
mod unit;
mod values;
mod watch;

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use client::Client;
use error::{Error, Result};
use search::{Purpose, Search};

use super::block_on;
use crate::api::BusAddress;

/// Write to, read from and examine the displays of vfdd
#[derive(Parser)]
#[command(name = "vfdctl", version)]
pub struct Arguments {
    /// The daemon's bus: system, session or a D-Bus address [default: system, else session]
    #[arg(long, global = true)]
    bus: Option<BusAddress>,
    /// Which display, if there are several
    #[arg(long, short, global = true, value_name = "NAME")]
    display: Option<String>,
    /// Wait up to 25 s for a daemon that is not there yet
    #[arg(long, global = true)]
    wait: bool,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Show text, or each line of standard input as it comes
    Text(text::Text),
    /// Replace one row
    Line(text::Line),
    /// Remove the text and the icons
    Clear,
    /// Show text over everything else for a while
    Notify(notify::Notify),
    /// Show a progress bar, or one for each line of standard input
    Bar(bar::Bar),
    /// Show the time until interrupted
    Clock(clock::Clock),
    /// Show what MPD or any MPRIS player is playing
    Playing(resident::Playing),
    /// Show bars from cava's raw ASCII on standard input
    Spectrum(resident::Spectrum),
    /// Show the host name, addresses, temperature, load and disk in turns
    System(resident::System),
    /// Light an icon or put it out, or list the icons
    Icon(settings::Switch),
    /// Write on a group of digits apart from the text
    Field(text::Field),
    /// Print, set or change the brightness
    Brightness(settings::Brightness),
    /// Print or switch the power
    Power(settings::Power),
    /// Set a port or LED, or list them
    Port(settings::Switch),
    /// Print a line for each key event
    Keys(keys::Keys),
    /// Run commands on keys
    Bind(bind::Bind),
    /// Let the user choose an item with the keys, and print it
    Menu(menu::Menu),
    /// Ask the user for yes or no
    Confirm(menu::Confirm),
    /// Let the user set a number, and print it
    Number(menu::Number),
    /// Describe the displays and their screens
    Status(status::Status),
    /// Check everything from the config to the keys, and say what to do about each fault
    Doctor(doctor::Doctor),
    /// Draw the glass live in the terminal
    Watch(watch::Watch),
    /// Write the glass as an SVG picture
    Snapshot(watch::Snapshot),
    /// Light everything for a while
    Test(test::Test),
    /// Page through the character ROM, to tell which one the chip has
    Rom(rom::Pages),
    /// Work out the panel file for an unknown glass, by lighting it and asking
    Map(map::Map),
    /// Play a logic analyser's capture to a model of the chip. It needs no daemon
    Decode(decode::Decode),
    /// Make the daemon read its config again
    Reload,
}

impl Command {
    fn purpose(&self) -> Purpose {
        let only_looks = match self {
            Self::Keys(_) | Self::Bind(_) | Self::Status(_) | Self::Doctor(_) | Self::Watch(_) | Self::Snapshot(_) => {
                true
            }
            // These wait for a daemon that has been stopped, and do not start it again.
            Self::Playing(_) | Self::Spectrum(_) | Self::System(_) => true,
            Self::Icon(switch) | Self::Port(switch) => switch.name.is_none(),
            Self::Brightness(brightness) => brightness.level.is_none(),
            Self::Power(power) => power.state.is_none(),
            Self::Menu(_) | Self::Confirm(_) | Self::Number(_) => return Purpose::Ask,
            _ => false,
        };
        if only_looks { Purpose::Look } else { Purpose::Change }
    }
}

/// Runs the client with this process's arguments.
pub fn main() -> ExitCode {
    match block_on(run(parse(std::env::args_os().collect()))) {
        Ok(()) | Err(Error::ReaderLeft) => ExitCode::SUCCESS,
        Err(Error::Declined) => ExitCode::FAILURE,
        Err(error) => {
            complain(error);
            ExitCode::FAILURE
        }
    }
}

/// Parses the command line. Text such as `-5°C` cannot be an option, so it need not follow `--`.
fn parse(mut words: Vec<OsString>) -> Arguments {
    Arguments::try_parse_from(&words).unwrap_or_else(|error| {
        let negative = words.iter().position(|word| matches!(word.as_encoded_bytes(), [b'-', b'0'..=b'9', ..]));
        let Some(at) = negative else { error.exit() };
        words.insert(at, "--".into());
        Arguments::try_parse_from(words).unwrap_or_else(|_| error.exit())
    })
}

async fn run(arguments: Arguments) -> Result<()> {
    let search = Search { bus: arguments.bus, purpose: arguments.command.purpose(), wait: arguments.wait };
    let wanted = arguments.display;
    let client = async || {
        Ok::<_, Error>(Client { connection: search.find().await?, purpose: search.purpose, wanted: wanted.clone() })
    };
    match arguments.command {
        Command::Text(command) => command.run(&client().await?).await,
        Command::Line(command) => command.run(&client().await?).await,
        Command::Clear => text::clear(&client().await?).await,
        Command::Notify(command) => command.run(&client().await?).await,
        Command::Bar(command) => command.run(&client().await?).await,
        Command::Clock(command) => command.run(&client().await?).await,
        Command::Playing(command) => command.run(&client().await?).await,
        Command::Spectrum(command) => command.run(&client().await?).await,
        Command::System(command) => command.run(&client().await?).await,
        Command::Icon(command) => command.icon(&client().await?).await,
        Command::Field(command) => command.run(&client().await?).await,
        Command::Brightness(command) => command.run(&client().await?).await,
        Command::Power(command) => command.run(&client().await?).await,
        Command::Port(command) => command.port(&client().await?).await,
        Command::Keys(command) => command.run(&client().await?).await,
        Command::Bind(command) => command.read()?.run(&client().await?).await,
        Command::Menu(command) => command.run(&client().await?).await,
        Command::Confirm(command) => command.run(&client().await?).await,
        Command::Number(command) => command.run(&client().await?).await,
        Command::Status(command) => command.run(&client().await?).await,
        Command::Doctor(command) => command.run(&search, wanted.clone()).await,
        Command::Watch(command) => command.run(&client().await?).await,
        Command::Snapshot(command) => command.run(&client().await?).await,
        Command::Test(command) => command.run(&client().await?).await,
        Command::Rom(command) => command.run(&client().await?).await,
        Command::Map(command) => command.run(&client().await?).await,
        Command::Decode(command) => command.run(),
        Command::Reload => status::reload(&client().await?).await,
    }
}

/// Prints a line. Unlike `println!`, it does not panic when the reader has gone.
fn say(line: impl std::fmt::Display) -> Result<()> {
    Ok(writeln!(io::stdout(), "{line}")?)
}

fn complain(problem: impl std::fmt::Display) {
    writeln!(io::stderr(), "vfdctl: {}", crate::text::printable(&problem.to_string())).ok();
}
