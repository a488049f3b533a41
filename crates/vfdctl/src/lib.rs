//! The command line `vfdctl`. It reaches the daemon through `vfdd-client` alone, and must not drive a chip itself.

mod bind;
mod commands;
mod doctor;
mod error;
mod global_options;
mod map;
mod report;
mod screen_report;
mod screen_writer;
mod session;
mod values;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use commands::Command;
use error::{Error, Result};
use global_options::GlobalOptions;
use vfdd_terminal::print_error;

/// Write to, read from and examine the displays of vfdd
#[derive(Parser)]
#[command(name = "vfdctl", version, help_template = help_template())]
pub struct Arguments {
    #[command(flatten)]
    global: GlobalOptions,
    #[command(subcommand)]
    command: Command,
}

/// The command before which each heading of the help stands.
const HEADINGS: [(&str, &str); 7] = [
    ("text", "Write"),
    ("brightness", "Settings"),
    ("run", "Screens"),
    ("keys", "Keys and menus"),
    ("mqtt", "The network"),
    ("status", "The daemon"),
    ("test", "An unknown display"),
];

/// clap would list all the commands under one heading.
fn help_template() -> String {
    let mut listing = String::new();
    for command in Command::augment_subcommands(clap::Command::default()).get_subcommands() {
        if let Some((_, heading)) = HEADINGS.iter().find(|(first, _)| *first == command.get_name()) {
            listing += &format!("\n{heading}:\n");
        }
        listing += &format!("  {:12}{}\n", command.get_name(), command.get_about().cloned().unwrap_or_default());
    }
    let closing = "`vfdctl help COMMAND` tells more of each.";
    format!("{{about}}\n\n{{usage-heading}} {{usage}}\n{listing}\nOptions:\n{{options}}\n\n{closing}")
}

/// Runs the client with this process's arguments.
pub fn main() -> ExitCode {
    let arguments = parse(std::env::args_os().collect()).unwrap_or_else(|error| error.exit());
    match run(arguments) {
        Ok(()) | Err(Error::ReaderLeft) => ExitCode::SUCCESS,
        Err(Error::Declined) => ExitCode::FAILURE,
        Err(Error::BadConfig(error)) => {
            print_error(error);
            ExitCode::from(vfdd_config::EXIT_BAD_CONFIG)
        }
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

/// Runs a command on one thread, which is all that any needs.
fn run(Arguments { global, command }: Arguments) -> Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let outcome = runtime.block_on(command.run(&global));
    // A value's file may hang for good.
    runtime.shutdown_background();
    outcome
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
