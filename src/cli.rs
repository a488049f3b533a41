//! `vfdd`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use vfdd_client::BusAddress;
use vfdd_config::Config;
use vfdd_core::marking::Marking;
use vfdd_linux::{Machine, input};
use vfdd_text::printable;

use crate::daemon::{self, Error, Hardware, logger};
use crate::demo;

/// Drive vacuum fluorescent displays, and share them over D-Bus, a character device and LCDproc
#[derive(Parser)]
#[command(
    name = "vfdd",
    version,
    after_long_help = "SIGHUP reloads the config. The exit status is 78 for a bad config, and 1 for any other failure."
)]
pub struct Arguments {
    /// The config file
    #[arg(long, short, value_name = "FILE", default_value = vfdd_config::DEFAULT_PATH)]
    config: PathBuf,
    /// The bus to serve on: system, session or a D-Bus address
    #[arg(long, default_value = "system")]
    bus: BusAddress,
    /// Run the config against models of its chips instead of the hardware
    #[arg(long)]
    simulate: bool,
    /// Record the bus in this VCD file, of up to 100 MB, for PulseView or `vfdctl decode`
    #[arg(long, value_name = "FILE.vcd")]
    trace: Option<PathBuf>,
    /// Check the config and exit, touching no device
    #[arg(long)]
    check: bool,
    /// Show a test text on each display for five seconds, and exit. Stop the service first
    #[arg(long, conflicts_with = "check")]
    self_test: bool,
    /// Show four simulated chips in this terminal, or the one that is named
    #[arg(long, exclusive = true, value_name = "CHIP")]
    demo: Option<Option<Marking>>,
    /// For the udev rule: succeed if this spidev node is a part of the board itself
    #[arg(long, exclusive = true, hide = true, value_name = "NODE")]
    is_boards_own: Option<PathBuf>,
    /// For the udev rule: print yes or no for whether the config names this node, or one of these links to it in /dev
    #[arg(long, exclusive = true, hide = true, value_name = "NODE", num_args = 1..)]
    is_in_config: Vec<PathBuf>,
    /// For the udev rule: succeed if this input device may serve as a display's keys
    #[arg(long, exclusive = true, hide = true, value_name = "NODE")]
    may_read_input: Option<PathBuf>,
}

/// Runs the daemon with this process's arguments.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    if let Some(node) = &arguments.is_boards_own {
        return if Machine::default().admit_spi(node).is_err() { ExitCode::SUCCESS } else { ExitCode::FAILURE };
    }
    if let [node, links @ ..] = &arguments.is_in_config[..] {
        let links = Vec::from_iter(links.iter().map(|link| Path::new("/dev").join(link)));
        let Ok(config) = Config::load(&arguments.config) else { return ExitCode::FAILURE };
        let is_wanted = config.uses_node(node, &links) && Machine::default().admit_node(node).is_ok();
        writeln!(io::stdout(), "{}", if is_wanted { "yes" } else { "no" }).ok();
        return ExitCode::SUCCESS;
    }
    if let Some(node) = &arguments.may_read_input {
        return if input::admit(node).is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE };
    }
    let outcome = if let Some(only) = arguments.demo {
        block_on(demo::run(only)).inspect_err(|error| {
            writeln!(io::stderr(), "error: {}", printable(&error.to_string())).ok();
        })
    } else {
        logger::to_stderr();
        let hardware = if arguments.simulate { Hardware::Simulated } else { Hardware::Real };
        let outcome = if arguments.check {
            check(&arguments.config)
        } else if arguments.self_test {
            block_on(daemon::self_test(&arguments.config, hardware, arguments.trace.as_deref()))
        } else {
            block_on(daemon::run(&arguments.config, arguments.bus, hardware, arguments.trace.as_deref()))
        };
        outcome.inspect_err(|error| log::error!("{error}"))
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(Error::Config(_)) => ExitCode::from(vfdd_config::EXIT_BAD_CONFIG),
        Err(_) => ExitCode::FAILURE,
    }
}

/// Runs the daemon's future on one thread, which is all that it needs.
fn block_on<T, E: From<io::Error>>(future: impl Future<Output = Result<T, E>>) -> Result<T, E> {
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(future)
}

fn check(path: &Path) -> Result<(), Error> {
    let config = Config::load(path)?;
    for problem in config.warnings(path) {
        log::warn!("{problem}");
    }
    for display in config.displays {
        writeln!(io::stdout(), "{}", display.summary())?;
    }
    Ok(())
}
