//! What runs for months beside the daemon and talks to the outside: screens with the values that they show, the
//! players, the MQTT bridge and the web app. It reaches the daemon through `vfdd-client` alone, and must not open a display's
//! hardware.

mod commands;
mod config;
mod error;
mod health;
mod mqtt;
mod player;
mod run;
mod screens;
mod template;
mod values;
mod web;

pub use commands::{Clock, Mqtt, Playing, Spectrum, System, Web, priority_parser};
pub use config::{AppsConfig, ReadyMade};
pub use error::Error;
pub use health::{AppStatus, Condition};
pub use run::{RunningApps, run};
pub use screens::ready_made_as_config;
pub use values::check_cava_pipe;
pub use web::WebServer;
