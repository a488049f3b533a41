//! `vfdd --demo`: the whole daemon on simulated chips, drawn in the terminal.

mod broker;
mod content;
mod displays;
mod menu;

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc as log_channel};
use std::time::{Duration, Instant};

use broker::Broker;
use crossterm::event::KeyCode;
use tokio::sync::mpsc;
use vfdd_apps::WebServer;
use vfdd_client::BusAddress;
use vfdd_client::protocol::{DISPLAYS, NAME};
use vfdd_config::Config;
use vfdd_core::marking::Marking;
use vfdd_core::picture::Picture;
use vfdd_core::screen::Owner;
use vfdd_terminal::{Console, interrupted};
use vfdd_text::printable;
use vfdd_text::toml_reader::Document;

use crate::daemon::{Displays, Error, Hardware, logger};
use crate::display::Display;
use crate::frontend::dbus::{BusConnection, Daemon};

const TICK: Duration = Duration::from_millis(40);

/// A terminal tells of no release, so a key is let go this long after it last came.
const KEY_TIME: Duration = Duration::from_millis(90);

const HELP: &str = "Keys: arrows, Enter, 1-8.  m: menu.  n: noise (it heals).  q: quit.";

/// A folder for the device's link and the private bus, removed when this is dropped.
struct TempFolder(PathBuf);

impl Drop for TempFolder {
    fn drop(&mut self) {
        std::fs::remove_dir_all(&self.0).ok();
    }
}

/// Whose the demo's own screens and menus are.
fn owner() -> Owner {
    Owner { via: "demo", client: "content".into() }
}

/// Runs until the user quits, with four chips or `only` one.
pub async fn run(only: Option<Marking>) -> Result<(), Error> {
    let stop = interrupted()?;
    let (log, messages) = log_channel::sync_channel(16);
    logger::install(move |level, message| {
        log.try_send((level, message)).ok();
    });
    let folder = std::env::temp_dir().join(format!("vfdd-demo-{}", std::process::id()));
    std::fs::DirBuilder::new().mode(0o700).create(&folder)?;
    let scratch = TempFolder(folder);

    let config = Document::new("the demo's config", displays::config(only.as_ref()));
    let mut displays = Displays::new(Hardware::Simulated, None);
    displays.apply(Config::read(&config, &scratch.0)?).await?;
    displays.open_front_ends().await;
    let all = displays.subscribe().borrow().clone();
    let mut web_hint = None;
    let (mut hints, _broker) = match connect(&scratch.0).await {
        Ok((link, bus, broker)) => {
            let (reloads, mut requests) = mpsc::channel(1);
            let (_, source) = tokio::sync::watch::channel(Default::default());
            tokio::spawn(link.publish(Daemon { displays: displays.subscribe(), source, reloads }).await?);
            tokio::spawn(async move {
                while let Some(caller) = requests.recv().await {
                    caller.send(Err("the demo has no config file".into())).ok();
                }
            });
            web_hint = Some(serve_page(bus.clone()).await);
            (commands(&bus, &all), broker)
        }
        Err(problem) => (vec![format!("No D-Bus ({problem}). For vfdctl and the web page: apt install dbus")], None),
    };
    hints.push(format!("echo Hello > {}", scratch.0.join("vfd0").display()));
    hints.extend(web_hint);

    let warnings =
        move || messages.try_iter().filter(|(level, _)| *level <= log::Level::Warn).map(|(_, message)| message).last();
    let outcome = tokio::select! {
        outcome = present(&all, hints, warnings) => outcome,
        never = content::animate(&all) => match never {},
        () = stop => Ok(()),
    };
    displays.stop().await;
    Ok(outcome.or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })?)
}

/// The session bus, or else a private one.
async fn connect(folder: &Path) -> Result<(BusConnection, BusAddress, Option<Broker>), Error> {
    if let Ok(link) = BusConnection::connect(BusAddress::Session).await {
        return Ok((link, BusAddress::Session, None));
    }
    let (broker, bus) = Broker::start(folder)?;
    Ok((BusConnection::connect(bus.clone()).await?, bus, Some(broker)))
}

/// Starts the web app, and returns the line that tells of it.
async fn serve_page(bus: BusAddress) -> String {
    match WebServer::on_free_port().await {
        Ok(server) => {
            let hint = format!("In a browser: {}", server.url());
            tokio::spawn(server.serve(bus));
            hint
        }
        Err(problem) => format!("No web page ({problem})"),
    }
}

fn commands(bus: &BusAddress, displays: &[Arc<Display>]) -> Vec<String> {
    let (ours, theirs) = match bus {
        BusAddress::Other(address) => (address.as_str(), format!("--address={address}")),
        _ => ("session", "--user".into()),
    };
    // `cargo run` has built only this program.
    let sibling = std::env::current_exe().map(|path| path.with_file_name("vfdctl")).ok().filter(|path| path.exists());
    let here = std::env::current_dir().unwrap_or_default();
    let vfdctl = match &sibling {
        Some(path) => path
            .strip_prefix(&here)
            .ok()
            .filter(|path| path.components().count() > 1)
            .unwrap_or(path)
            .display()
            .to_string(),
        None => "cargo run -q --release --bin vfdctl --".into(),
    };
    let name = |index: usize| {
        displays.iter().cycle().nth(index).map(|display| display.config().name.clone()).unwrap_or_default()
    };
    vec![
        format!("{vfdctl} --bus {ours} --display {} text Hello", name(0)),
        format!("busctl {theirs} call {NAME} {DISPLAYS}/{} {NAME}.Screen SetText s Hello", name(1)),
    ]
}

/// What the chip model lights.
fn picture(display: &Display) -> Picture {
    display
        .config()
        .viewer()
        .picture(&display.simulator.as_ref().map(|simulator| simulator.bench().lights()).unwrap_or_default())
}

async fn present(
    displays: &[Arc<Display>],
    hints: Vec<String>,
    warnings: impl Fn() -> Option<String>,
) -> io::Result<()> {
    let Some(mut console) = Console::open()? else { return print_changes(displays, &hints, warnings).await };
    let mut footer = [vec![format!("{HELP}  Try:")], hints].concat();
    let mut held = BTreeMap::<String, Instant>::new();
    let mut ticks = tokio::time::interval(TICK);
    loop {
        tokio::select! {
            _ = ticks.tick() => {}
            key = console.key() => match key {
                None => return Ok(()),
                Some(KeyCode::Char('n')) => {
                    for simulator in displays.iter().flat_map(|display| &display.simulator) {
                        simulator.bench().noise();
                    }
                }
                Some(key) => {
                    let name = if key == KeyCode::Char('m') { "menu".into() } else { key.to_string().to_lowercase() };
                    held.insert(name, Instant::now() + KEY_TIME);
                }
            },
        }
        held.retain(|name, until| {
            let down = *until > Instant::now();
            content::set_key(displays, name, down);
            down
        });
        if let Some(warning) = warnings() {
            footer[0] = warning;
        }
        let titled = |display: &Arc<Display>| {
            (format!("{} ({})", display.config().chip, display.config().name), picture(display))
        };
        console.show(&displays.iter().map(titled).collect::<Vec<_>>(), &footer)?;
    }
}

async fn print_changes(
    displays: &[Arc<Display>],
    hints: &[String],
    warnings: impl Fn() -> Option<String>,
) -> io::Result<()> {
    hints.iter().try_for_each(|hint| writeln!(io::stdout(), "{hint}"))?;
    let mut printed = vec![Vec::new(); displays.len()];
    loop {
        for (display, printed) in displays.iter().zip(&mut printed) {
            // Reading waits for the chip, so that it is the frame that was sent that resolves look-alikes.
            let frame = &display.rendered().frame;
            display.sync().await.ok();
            let lines = display.config().viewer().read(&picture(display), frame);
            if lines != *printed && display.rendered().frame.rows == frame.rows {
                writeln!(io::stdout(), "{}: |{}|", display.config().name, printable(&lines.join("|")))?;
                *printed = lines;
            }
        }
        warnings().into_iter().try_for_each(|warning| writeln!(io::stderr(), "warning: {warning}"))?;
        tokio::time::sleep(TICK).await;
    }
}
