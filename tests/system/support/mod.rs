//! A daemon on a private bus, and clients for it.

mod client;
mod lcdproc;
mod mosquitto;
mod mpd;
mod process;
mod pty;

use std::fmt::Debug;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

pub use client::{Client, options};
pub use lcdproc::{Lcdproc, loopback_address};
pub use mosquitto::{Listener, Mosquitto};
pub use mpd::Mpd;
pub use process::{Process, run};
pub use pty::plug_in;
use tempfile::TempDir;

pub const FRONT: &str = "/io/vfdd1/displays/front";
pub const KEYS: &str = "/io/vfdd1/displays/keys";

/// A PT6314 of 16x2 called `front`. More of its keys may follow.
pub const DOTS: &str =
    "[display.front]\nchip = 'pt6314'\ncolumns = 16\nrows = 2\nwiring = { bus = 'spi', spi = '/dev/spidev0.0' }\n";

/// A PT6315-S of eight digits called `keys`. More of its keys may follow.
pub const SEGMENTS: &str = "[display.keys]\nchip = 'pt6315-s'\ncolumns = 8\nwiring = { bus = 'spi', spi = '/dev/spidev0.1' }\n\
                            keys = { KS1K1 = 'menu', KS2K1 = 'up', KS3K1 = 'right' }\nkey_timing = { repeat_ms = 0, hold_ms = 0 }\n";

/// All the keys that work menus, for [`DOTS`] or any other display. They neither repeat nor hold.
pub const MENU_KEYS: &str = "input = []\nkey_timing = { repeat_ms = 0, hold_ms = 0 }\n\
                             keys = { KEY_UP = 'up', KEY_DOWN = 'down', KEY_LEFT = 'left', KEY_RIGHT = 'right', \
                                      KEY_ENTER = 'enter', KEY_ESC = 'escape' }\n";

/// Long enough for an emulated processor. No test passes by waiting this out.
pub const TIMEOUT: Duration = Duration::from_secs(60);

/// Waits until `look` gives `wanted`.
#[track_caller]
pub fn until<T: PartialEq<U> + Debug, U: Debug>(mut look: impl FnMut() -> T, wanted: U) {
    let start = Instant::now();
    loop {
        let seen = look();
        if seen == wanted {
            return;
        }
        assert!(start.elapsed() < TIMEOUT, "waited for {wanted:?}, and still see {seen:?}");
        std::thread::sleep(Duration::from_millis(3));
    }
}

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A folder with a private bus in it, which stands for both the system bus and the session bus.
pub struct Site {
    pub broker: Process,
    pub address: String,
    folder: TempDir,
}

impl Site {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("state")).unwrap();
        let address = format!("unix:path={}/bus", folder.path().display());
        Self { broker: Self::start_broker(&address), address, folder }
    }

    pub fn start_broker(address: &str) -> Process {
        let broker = Process::spawn(Command::new("dbus-daemon").args([
            "--session",
            "--nofork",
            "--print-address",
            "--address",
            address,
        ]));
        broker.wait_for_output("guid=");
        broker
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// A command in this folder that finds this bus and the programs under test.
    pub fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let programs = Path::new(env!("CARGO_BIN_EXE_vfdd")).parent().unwrap();
        let mut command = Command::new(program);
        command
            .current_dir(self.folder.path())
            .env("PATH", format!("{}:{}", programs.display(), std::env::var("PATH").unwrap()));
        command.env("DBUS_SYSTEM_BUS_ADDRESS", &self.address).env("DBUS_SESSION_BUS_ADDRESS", &self.address);
        command.env("RUNTIME_DIRECTORY", self.path("state")).env("LANG", "C.UTF-8").env_remove("NOTIFY_SOCKET");
        command.env_remove("VFDD_DISPLAY");
        command
    }

    /// Starts a line of shell, whose last command takes the shell's place if it starts with `exec`.
    pub fn spawn(&self, line: &str) -> Process {
        Process::spawn(self.command("bash").args(["-c", line]))
    }

    /// The output of a line of shell, or its errors if it fails.
    pub fn shell(&self, line: &str) -> Result<String, String> {
        run(self.command("bash").args(["-c", line]))
    }

    pub fn configure(&self, config: &str) {
        fs::write(self.path("vfdd.toml"), config).unwrap();
    }
}

/// A running daemon with a client.
pub struct World {
    pub daemon: Process,
    pub client: Client,
    pub site: Site,
}

pub const SIMULATE: &str = "exec vfdd --config vfdd.toml --simulate";

impl World {
    pub fn new(config: &str) -> Self {
        Self::start(Site::new(), config, SIMULATE)
    }

    pub fn start(site: Site, config: &str, command: &str) -> Self {
        site.configure(config);
        let mut world = Self { daemon: site.spawn(command), client: Client::connect(&site.address), site };
        world.wait_for_name();
        world
    }

    pub fn wait_for_name(&mut self) {
        until(|| self.client.daemon_runs() || self.daemon.has_ended(), true);
        assert!(!self.daemon.has_ended(), "{}", self.daemon.errors());
    }

    /// Starts the daemon again after it has ended.
    pub fn restart(&mut self, command: &str) {
        self.daemon.finish();
        until(|| self.client.daemon_runs(), false);
        self.daemon = self.site.spawn(command);
        self.wait_for_name();
    }

    /// The output of a line of shell that has to succeed.
    #[track_caller]
    pub fn sh(&self, line: &str) -> String {
        self.site.shell(line).unwrap_or_else(|errors| panic!("{line}: {errors}"))
    }

    /// Waits until the simulated display shows `text`, with its rows joined by `|`, and has seen no violation.
    #[track_caller]
    pub fn expect(&self, display: &str, text: &str) {
        until(|| self.client.text(display, "Simulator.Lines"), text);
        assert_eq!(self.client.get::<Vec<String>>(display, "Simulator.Violations"), [""; 0]);
    }

    /// Presses or releases a simulated key, and waits until the daemon has seen that.
    pub fn key(&self, display: &str, name: &str, down: bool) {
        self.client.call(display, if down { "Simulator.PressKey" } else { "Simulator.ReleaseKey" }, &name).unwrap();
        until(|| self.client.get::<Vec<String>>(display, "Keypad.Pressed").iter().any(|key| key == name), down);
    }

    pub fn tap(&self, name: &str) {
        self.key(KEYS, name, true);
        self.key(KEYS, name, false);
    }

    /// Taps each of these keys of `front`.
    pub fn work(&self, names: &str) {
        for name in names.split(' ') {
            self.key(FRONT, name, true);
            self.key(FRONT, name, false);
        }
    }

    /// Taps a key until `heard`, for a listener that gives no other sign of being ready.
    pub fn tap_until(&self, name: &str, mut heard: impl FnMut() -> bool) {
        let tap = || {
            self.tap(name);
            heard()
        };
        until(tap, true);
    }
}
