//! The programs that stay for months and talk to the outside: the clock, the player, the spectrum, the machine's facts
//! and the MQTT bridge. They reach the daemon through `vfdd-client` alone, and must not open a display's hardware.

mod clock;
mod error;
mod mqtt;
mod page;
mod page_screens;
mod playing;
mod priority;
mod spectrum;
mod system;

pub use clock::Clock;
pub use error::Error;
pub use mqtt::Mqtt;
pub use playing::Playing;
pub use priority::priority_parser;
pub use spectrum::Spectrum;
pub use system::System;
