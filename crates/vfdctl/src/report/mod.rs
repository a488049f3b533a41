//! `report`: what a maintainer needs to know of an owner's hardware, in one archive that holds no secret.
//!
//! Nothing is searched for secrets. Instead, only what cannot hold any is taken.

mod config_copy;
mod recording;
mod versions;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use clap::Args;
use recording::Recording;
use vfdd_client::{BusAddress, Client, ConnectOptions, DaemonInfo, ServiceState};
use vfdd_config::{Config, DEFAULT_PATH};

use crate::error::{Error, Result, print_line};

/// The folder in the archive.
const FOLDER: &str = "vfdd-report";

#[derive(Args)]
#[command(after_help = "The service is stopped for the five seconds of the trace, which needs sudo. \
                        The report has none of your text, and nothing of the screens, values, MQTT or the web app.")]
pub struct Report {
    /// The archive to write. It covers every display
    #[arg(default_value = "vfdd-report.tar.gz")]
    file: PathBuf,
    /// The config [default: the running daemon's, else /etc/vfdd/vfdd.toml]
    #[arg(long, short, value_name = "FILE")]
    config: Option<PathBuf>,
}

/// What the running daemon says of itself.
struct Daemon {
    info: DaemonInfo,
    is_simulating: bool,
}

impl Daemon {
    async fn ask(client: Client) -> Result<Self> {
        let is_simulating = client.displays().await?.iter().any(|display| display.simulator.is_some());
        Ok(Self { info: client.daemon_info().await?, is_simulating })
    }
}

impl Report {
    pub async fn run(self, options: &ConnectOptions) -> Result<()> {
        let daemon = match options.look().await {
            Ok(client) => Some(Daemon::ask(client).await?),
            Err(_) => None,
        };
        let info = daemon.as_ref().map(|daemon| &daemon.info);
        let in_force = info.map(|info| &info.config_file).filter(|path| !path.is_empty());
        let config = self.config.or(in_force.map(PathBuf::from)).unwrap_or(DEFAULT_PATH.into());
        // An error would quote the file, so a bad config goes into no report.
        Config::load(&config).map_err(Error::BadConfig)?;
        let service = info.and_then(|info| info.service.as_ref());
        let is_service_running = service.is_some_and(|unit| unit.state == ServiceState::Running);
        let recording = Recording {
            config: &config,
            is_simulated: daemon.as_ref().is_some_and(|daemon| daemon.is_simulating),
            is_other_daemon_running: daemon.is_some() && !is_service_running,
            is_service_running,
        };
        recording.check_that_it_can_run()?;
        if fs::exists(&self.file)? {
            return Err(format!("{} exists; remove it, or name another file", self.file.display()).into());
        }

        let parent = tempfile::tempdir()?;
        let folder = parent.path().join(FOLDER);
        fs::create_dir(&folder)?;
        fs::write(folder.join("versions.txt"), versions::describe(info))?;
        fs::write(folder.join("vfdd.toml"), config_copy::displays_only(&config)?)?;
        let mut doctor = Command::new(std::env::current_exe()?);
        doctor.args(["doctor", "--hardware-only", "--config"]).arg(&config);
        doctor.args(options.bus.iter().map(bus_option));
        run_into(&mut doctor, &folder.join("doctor.txt"))?;
        recording.record(&folder)?;

        pack(parent.path(), &self.file)?;
        print_line(format_args!(
            "The report is in {}. Send it with a word on what the display showed.",
            self.file.display()
        ))
    }
}

fn bus_option(bus: &BusAddress) -> String {
    match bus {
        BusAddress::System => "--bus=system".into(),
        BusAddress::Session => "--bus=session".into(),
        BusAddress::Other(address) => format!("--bus={address}"),
    }
}

/// Runs a program with all its output in a file. Returns whether it has succeeded, since a failure belongs to the report.
fn run_into(command: &mut Command, path: &Path) -> Result<bool> {
    let file = File::create(path)?;
    let status = command.stdin(Stdio::null()).stdout(file.try_clone()?).stderr(file).status();
    status
        .map(|status| status.success())
        .map_err(|error| format!("cannot run {}: {error}", command.get_program().display()).into())
}

fn pack(parent: &Path, archive: &Path) -> Result<()> {
    let cannot = |error| format!("cannot write {}: {error}", archive.display());
    let file = File::create_new(archive).map_err(|error| cannot(error.to_string()))?;
    let mut tar = Command::new("tar");
    tar.args(["--owner=0", "--group=0", "-czf", "-", "-C"]).arg(parent).arg(FOLDER).stdout(file);
    if tar.status().is_ok_and(|status| status.success()) {
        return Ok(());
    }
    fs::remove_file(archive).ok();
    Err(cannot("tar has failed".into()).into())
}
