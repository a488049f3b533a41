//! What the displays of a config use, so that nothing is given to two of them.

use std::net::SocketAddr;
use std::path::PathBuf;

use super::files::NamedFile;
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

#[derive(Default)]
pub struct Claims {
    /// Each with the key and line that named it.
    resources: Vec<(Resource, String)>,
    /// These may be shared.
    pub files: Vec<NamedFile>,
}

impl Claims {
    pub fn claim(&mut self, resource: Resource, at: &Value) -> Result<()> {
        if let Some((_, first)) = self.resources.iter().find(|(other, _)| other.clashes(&resource)) {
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
        self.resources.push((resource, at.place()));
        Ok(())
    }
}
