//! What the doctor says of a bus other than SPI. Nothing here opens a device.

use std::path::Path;

use vfdd_board::{BusWiring, I2cWiring, TtyWiring};

use super::Machine;
use super::tty::holders;

/// One thing that is right or wrong.
pub struct Observation {
    /// What it is about.
    pub topic: &'static str,
    /// What is right, or else what is wrong and what to do.
    pub outcome: Result<String, String>,
}

/// The file that switches buses on and loads overlays. Raspberry Pi OS has moved it.
pub fn boot_config_path() -> &'static str {
    let (new, old) = ("/boot/firmware/config.txt", "/boot/config.txt");
    if !Path::new(new).exists() && Path::new(old).exists() { old } else { new }
}

/// Whether a bus is there and free.
pub fn survey_bus(bus: &BusWiring) -> Vec<Observation> {
    match bus {
        BusWiring::I2c(i2c) => vec![Observation { topic: "I2C", outcome: i2c_state(i2c) }],
        BusWiring::Tty(tty) => {
            [Observation { topic: "tty", outcome: tty_state(tty) }].into_iter().chain(survey_ttys()).collect()
        }
        BusWiring::Serial(_) | BusWiring::Parallel(_) => Vec::new(),
    }
}

/// The serial ports that there are, and the known displays on USB that have none.
pub fn survey_ttys() -> Vec<Observation> {
    let machine = Machine::default();
    let ports = machine
        .serial_ports(Path::new("/dev/serial/by-id"))
        .into_iter()
        .map(|port| Ok(format!("there is a port {port}")));
    let outcomes = machine.displays_without_tty().into_iter().map(Err).chain(ports);
    outcomes.map(|outcome| Observation { topic: "tty", outcome }).collect()
}

fn i2c_state(i2c: &I2cWiring) -> Result<String, String> {
    let (machine, node) = (Machine::default(), i2c.path.display());
    if i2c.path.exists() {
        Ok(format!("{node} is there"))
    } else if machine.i2c_bus(&i2c.path).is_some_and(|bus| machine.has_i2c(bus)) {
        Err(format!(
            "the bus is on, but there is no {node}; run `sudo modprobe i2c-dev && sudo systemctl restart vfdd`"
        ))
    } else {
        Err(format!("the bus is off, so there is no {node}; {}", machine.how_to_enable_i2c(&i2c.path)))
    }
}

fn tty_state(tty: &TtyWiring) -> Result<String, String> {
    let node = tty.path.display();
    if !tty.path.exists() {
        return Err(format!("{node} does not exist; plug the display in, or name another port"));
    }
    Machine::default().admit_tty(&tty.path)?;
    match holders::holder(&tty.path).filter(|holder| !holder.starts_with("vfdd[")) {
        Some(holder) => Err(format!("{node} is in use by {holder}; stop that, or choose another port")),
        None => Ok(format!("{node} is there")),
    }
}
