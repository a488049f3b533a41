//! The options that every command takes, which choose the daemon and the display.

use std::time::Duration;

use clap::Args;
use vfdd_client::{BusAddress, ConnectOptions};

/// How long a call of a command may take that is to end soon.
pub const CALL_TIMEOUT: Duration = Duration::from_secs(25);

#[derive(Args, Clone)]
pub struct GlobalOptions {
    /// The daemon's bus: system, session or a D-Bus address [default: system, else session]
    #[arg(long, global = true)]
    bus: Option<BusAddress>,
    /// Which display, if there are several [default: $VFDD_DISPLAY]
    #[arg(long, short, global = true, value_name = "NAME")]
    display: Option<String>,
    /// Wait up to 25 s for a daemon that is not there yet
    #[arg(long, global = true)]
    wait: bool,
}

/// What a command wants of the daemon.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// To read, which is no reason to start it.
    Read,
    /// To change something. The bus may start an enabled service for that.
    Change,
    /// To read for as long as the command runs, however long the daemon is held up.
    KeepReading,
    /// The same, to write or to wait for the user.
    KeepChanging,
}

/// The display that the environment names, if it names one.
pub fn default_display() -> Option<String> {
    std::env::var_os("VFDD_DISPLAY").filter(|name| !name.is_empty()).map(|name| name.to_string_lossy().into())
}

impl GlobalOptions {
    /// The name of the display, if one is asked for.
    pub fn display(&self) -> Option<String> {
        self.display.clone().or_else(default_display)
    }

    pub fn connect_options(&self, purpose: Purpose) -> ConnectOptions {
        let mut options = ConnectOptions::default();
        options.bus.clone_from(&self.bus);
        options.wait = self.wait;
        options.may_start = matches!(purpose, Purpose::Change | Purpose::KeepChanging);
        options.call_timeout = matches!(purpose, Purpose::Read | Purpose::Change).then_some(CALL_TIMEOUT);
        options
    }
}
