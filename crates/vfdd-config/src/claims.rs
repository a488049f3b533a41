//! What the displays of a config use, so that nothing is given to two of them.

use std::net::SocketAddr;
use std::path::{Path, PathBuf};

use vfdd_board::GpioChip;
use vfdd_linux::Machine;
use vfdd_text::toml_reader::{Error, Result, Value};
use vfdd_text::{is_same_file, plain_path};

use super::files::NamedFile;

pub enum Resource {
    Line(GpioChip, u32),
    Spi {
        node: PathBuf,
        /// Displays that each have one can share the node.
        has_gpio_select: bool,
    },
    I2c {
        node: PathBuf,
        address: u8,
    },
    Tty(PathBuf),
    /// A node or a link that vfdd makes.
    Device(PathBuf),
    Input(PathBuf),
    Address(SocketAddr),
}

impl Resource {
    /// Whether two displays cannot have both. That goes by what each leads to, not by its spelling.
    fn clashes(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Line(chip, offset), Self::Line(other_chip, other_offset)) => {
                offset == other_offset && is_same_gpio_chip(chip, other_chip)
            }
            (Self::Spi { node, has_gpio_select }, Self::Spi { node: other_node, has_gpio_select: other_has_one }) => {
                is_same_spi_device(node, other_node) && !(*has_gpio_select && *other_has_one)
            }
            (Self::I2c { node, address }, Self::I2c { node: other_node, address: other_address }) => {
                address == other_address && is_same_i2c_bus(node, other_node)
            }
            // What is there now may be the link of an earlier run, so it is not followed.
            (Self::Device(path), Self::Device(other) | Self::Input(other) | Self::Tty(other))
            | (Self::Input(path) | Self::Tty(path), Self::Device(other)) => plain_path(path) == plain_path(other),
            (Self::Input(path), Self::Input(other)) | (Self::Tty(path), Self::Tty(other)) => is_same_file(path, other),
            (Self::Address(address), Self::Address(other)) => is_same_port(*address, *other),
            _ => false,
        }
    }
}

fn is_same_gpio_chip(first: &GpioChip, second: &GpioChip) -> bool {
    match (first, second) {
        (GpioChip::Path(first), GpioChip::Path(second)) if is_same_file(first, second) => true,
        _ => first == second || [first, second].iter().all(|chip| Machine::default().is_header(chip)),
    }
}

fn is_same_spi_device(first: &Path, second: &Path) -> bool {
    match [first, second].map(|path| Machine::default().spi_address(path)) {
        [Some(first), Some(second)] => first == second,
        _ => is_same_file(first, second),
    }
}

fn is_same_i2c_bus(first: &Path, second: &Path) -> bool {
    match [first, second].map(|path| Machine::default().i2c_bus(path)) {
        [Some(first), Some(second)] => first == second,
        _ => is_same_file(first, second),
    }
}

/// `0.0.0.0` takes a port on every IPv4 address, and `::` on every address.
fn is_same_port(first: SocketAddr, second: SocketAddr) -> bool {
    let covers = |wide: SocketAddr, other: SocketAddr| {
        let (wide, other) = (wide.ip().to_canonical(), other.ip().to_canonical());
        wide == other || (wide.is_unspecified() && (wide.is_ipv6() || other.is_ipv4()))
    };
    first.port() == second.port() && (covers(first, second) || covers(second, first))
}

#[derive(Default)]
pub struct Claims {
    /// Each with the key and line that named it.
    resources: Vec<(Resource, String)>,
    /// These may be shared.
    pub files: Vec<NamedFile>,
    pub hazards: Vec<Error>,
}

impl Claims {
    pub fn claim(&mut self, resource: Resource, at: &Value) -> Result<()> {
        if let Some((_, first)) = self.resources.iter().find(|(other, _)| other.clashes(&resource)) {
            let (what, advice) = match &resource {
                Resource::Line(_, offset) => (format!("pin {offset}"), "give each signal its own pin"),
                Resource::Spi { node, .. } => {
                    (node.display().to_string(), "use another chip select, or give each display a `cs` pin")
                }
                Resource::I2c { node, address } => (
                    format!("{address:#04X} on {}", node.display()),
                    "solder another address on one backpack, and give it as `address`",
                ),
                Resource::Device(path) | Resource::Input(path) | Resource::Tty(path) => {
                    (path.display().to_string(), "give each display its own path")
                }
                Resource::Address(address) => (address.to_string(), "give each display its own port"),
            };
            return Err(at.error(format_args!("{what} is used twice, also at {first}; {advice}")));
        }
        self.resources.push((resource, at.place()));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_nodes_for_one_chip_select_are_one_device() {
        assert!(is_same_spi_device(Path::new("/dev/spidev0.0"), Path::new("/srv/jail/dev/spidev0.0")));
        assert!(!is_same_spi_device(Path::new("/dev/spidev0.0"), Path::new("/dev/spidev0.1")));
    }

    #[test]
    fn two_nodes_for_one_i2c_bus_are_one_bus() {
        assert!(is_same_i2c_bus(Path::new("/dev/i2c-1"), Path::new("/srv/jail/dev/i2c-1")));
        assert!(!is_same_i2c_bus(Path::new("/dev/i2c-1"), Path::new("/dev/i2c-3")));
    }
}
