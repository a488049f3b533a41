#![doc = include_str!("../README.md")]
#![warn(missing_docs)]

mod changes;
mod choice;
mod client;
mod connect;
mod details;
mod display;
mod error;
mod follow;
mod keys;
pub mod protocol;
pub mod proxies;
mod questions;
mod screen;
mod service;
mod simulated_keys;
mod socket;
mod update;

pub use changes::{ChangeFilter, Changes};
pub use choice::DisplayChoice;
pub use client::{Client, DaemonInfo};
pub use connect::{Absence, BusAddress, ConnectOptions};
pub use details::DisplayDetails;
pub use display::{Display, DisplayInfo};
pub use error::{Error, Result};
pub use follow::FollowedDisplay;
pub use keys::{KeyAction, KeyEvent, Keys};
pub use questions::{ListQuestion, NumberQuestion};
pub use screen::{ScreenHandle, ScreenOptions};
pub use service::{Service, ServiceState};
pub use update::{Align, Notification, Priority, Row, Scroll, Update};
