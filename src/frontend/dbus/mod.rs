//! The D-Bus service.
//!
//! One task takes messages off the connection in order and answers them from the models. zbus's
//! object server is not used, because it runs `Properties.Set` on a task of its own, out of order
//! with a client's other calls, and because an ordered `Sync` there would stall every client.

mod announcer;
mod argument;
mod call;
mod connection;
mod display;
mod error;
mod key_claims;
mod members;
mod menu;
mod objects;
mod options;
mod properties;
mod published;
mod screen;
mod server;
mod simulator;

use std::sync::Arc;

pub use connection::{BusConnection, ConnectError};
use tokio::sync::{mpsc, oneshot, watch};
use vfdd_config::Source;

use crate::display::Display;

/// A request to read the config again, with the way back for its outcome.
pub type ReloadRequest = oneshot::Sender<Result<(), String>>;

/// What the service needs of the daemon.
#[derive(Clone)]
pub struct Daemon {
    /// The displays, which change with a reload.
    pub displays: watch::Receiver<Vec<Arc<Display>>>,
    /// The file that they are from.
    pub source: watch::Receiver<Source>,
    /// Where `Reload` calls go.
    pub reloads: mpsc::Sender<ReloadRequest>,
}

/// The name of the bus itself.
const BROKER: &str = "org.freedesktop.DBus";
