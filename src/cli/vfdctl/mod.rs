//! `vfdctl`, with a module for each group of commands.

mod common;
mod examine;
mod explore;
mod keys;
mod mqtt;
mod resident;
mod settings;
mod write;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use common::{Error, GlobalOptions, Result, default_display, print_error};

use super::block_on;

/// Write to, read from and examine the displays of vfdd
#[derive(Parser)]
#[command(name = "vfdctl", version, help_template = help_template())]
pub struct Arguments {
    #[command(flatten)]
    global: GlobalOptions,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Write(write::Command),
    #[command(flatten)]
    Settings(settings::Command),
    #[command(flatten)]
    Resident(resident::Command),
    #[command(flatten)]
    Keys(keys::Command),
    #[command(flatten)]
    Mqtt(mqtt::Command),
    #[command(flatten)]
    Examine(examine::Command),
    #[command(flatten)]
    Explore(explore::Command),
}

/// clap would list all the commands under one heading.
fn help_template() -> String {
    let groups = [
        listing::<write::Command>("Write"),
        listing::<settings::Command>("Settings"),
        listing::<resident::Command>("Ready-made screens"),
        listing::<keys::Command>("Keys and menus"),
        listing::<mqtt::Command>("The network"),
        listing::<examine::Command>("The daemon"),
        listing::<explore::Command>("An unknown display"),
    ];
    let closing = "`vfdctl help COMMAND` tells more of each.";
    format!("{{about}}\n\n{{usage-heading}} {{usage}}\n\n{}Options:\n{{options}}\n\n{closing}", groups.concat())
}

fn listing<Group: Subcommand>(heading: &str) -> String {
    let mut text = format!("{heading}:\n");
    for command in Group::augment_subcommands(clap::Command::default()).get_subcommands() {
        text += &format!("  {:12}{}\n", command.get_name(), command.get_about().cloned().unwrap_or_default());
    }
    text + "\n"
}

/// Runs the client with this process's arguments.
pub fn main() -> ExitCode {
    let arguments = parse(std::env::args_os().collect()).unwrap_or_else(|error| error.exit());
    match block_on(run(arguments)) {
        Ok(()) | Err(Error::ReaderLeft) => ExitCode::SUCCESS,
        Err(Error::Declined) => ExitCode::FAILURE,
        Err(error) => {
            print_error(error);
            ExitCode::FAILURE
        }
    }
}

/// Parses the command line. Text such as `-5°C` cannot be an option, so it need not follow `--`.
fn parse(mut words: Vec<OsString>) -> std::result::Result<Arguments, clap::Error> {
    let as_typed = Arguments::try_parse_from(&words);
    let negative = words.iter().position(|word| matches!(word.as_encoded_bytes(), [b'-', b'0'..=b'9', ..]));
    let (Err(_), Some(at)) = (&as_typed, negative) else { return as_typed };

    // The text goes behind a `--`, and any options among it before that.
    let mut rest = words.split_off(at).into_iter();
    let mut text = vec![OsString::from("--")];
    while let Some(word) = rest.next() {
        if word == "--" {
            text.extend(&mut rest);
        } else if matches!(word.as_encoded_bytes(), [b'-', b'-' | b'a'..=b'z' | b'A'..=b'Z', ..]) {
            words.push(word);
            let wants_value = Arguments::try_parse_from(words.iter().chain(&text)).is_err();
            if wants_value {
                words.extend(rest.next());
            }
        } else {
            text.push(word);
        }
    }
    Arguments::try_parse_from(words.into_iter().chain(text))
}

async fn run(Arguments { mut global, command }: Arguments) -> Result<()> {
    global.display = global.display.or_else(default_display);
    match command {
        Command::Write(command) => command.run(&global).await,
        Command::Settings(command) => command.run(&global).await,
        Command::Resident(command) => command.run(&global).await,
        Command::Keys(command) => command.run(&global).await,
        Command::Mqtt(command) => command.run(&global).await,
        Command::Examine(command) => command.run(&global).await,
        Command::Explore(command) => command.run(&global).await,
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn the_help_lists_every_command_once() {
        let help = Arguments::command().render_help().to_string();
        for command in Arguments::command().get_subcommands() {
            assert_eq!(help.matches(&format!("\n  {} ", command.get_name())).count(), 1, "{command}");
        }
    }
}
