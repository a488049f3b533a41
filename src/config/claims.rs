//! Checks that nothing is given to two users.

use std::net::SocketAddr;
use std::path::PathBuf;

use crate::bus::GpioChip;
use crate::document::{Result, Value};

#[derive(PartialEq, Eq)]
pub enum Resource {
    Line(GpioChip, u32),
    /// A spidev node, and whether its user has a GPIO chip select, with which it can be shared.
    Spi(PathBuf, bool),
    Device(PathBuf),
    Address(SocketAddr),
}

impl Resource {
    fn clashes(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Spi(path, shares), Self::Spi(other, other_shares)) => path == other && !(*shares && *other_shares),
            _ => self == other,
        }
    }
}

/// Each resource in use, with the key and line that named it.
#[derive(Default)]
pub struct Claims(Vec<(Resource, String)>);

impl Claims {
    pub fn claim(&mut self, resource: Resource, at: &Value) -> Result<()> {
        if let Some((_, first)) = self.0.iter().find(|(other, _)| other.clashes(&resource)) {
            let (what, advice) = match &resource {
                Resource::Line(_, offset) => (format!("pin {offset}"), "give each signal its own pin"),
                Resource::Spi(path, _) => {
                    (path.display().to_string(), "use another chip select, or give each display a `cs` pin")
                }
                Resource::Device(path) => (path.display().to_string(), "give each display its own path"),
                Resource::Address(address) => (address.to_string(), "give each display its own port"),
            };
            return Err(at.error(format_args!("{what} is used twice, also at {first}; {advice}")));
        }
        self.0.push((resource, at.place()));
        Ok(())
    }
}
