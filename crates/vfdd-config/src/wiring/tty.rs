//! The wiring of a display on a serial port.

use std::path::PathBuf;

use vfd_drivers::Chip;
use vfd_drivers::bus::{Parity, UartSettings};
use vfdd_board::TtyWiring;
use vfdd_linux::Machine;
use vfdd_text::toml_reader::{Result, Table, Value};

use crate::claims::{Claims, Resource};

/// Those that the displays' switches offer.
const BAUD_RATES: [u32; 8] = [1200, 2400, 4800, 9600, 19200, 38400, 57600, 115_200];

pub fn read(table: &Table, chip: Chip, claims: &mut Claims) -> Result<TtyWiring> {
    let value = table.required("tty", "\"/dev/ttyUSB0\"")?;
    let as_sold = chip.interface.transports.uart.ok_or_else(|| value.error("the chip has no serial port"))?;
    let path = path(value)?;
    Machine::default().admit_tty_name(&path).map_err(|problem| value.error(problem))?;
    claims.claim(Resource::Tty(path.clone()), value)?;
    let settings = UartSettings {
        baud: table.optional("baud", baud)?.unwrap_or(as_sold.baud),
        parity: table
            .optional("parity", |value| value.choice(&Parity::ALL.map(|parity| (parity.name(), parity))))?
            .unwrap_or(as_sold.parity),
    };
    Ok(TtyWiring { path, settings })
}

/// A path, or the name of a node as in `"ttyUSB0"`.
fn path(value: &Value) -> Result<PathBuf> {
    let text = value.text()?.trim();
    let is_numbered = |start: &str| text.starts_with(start) && text.ends_with(|c: char| c.is_ascii_digit());
    if text.is_empty() || text.contains('\0') || is_numbered("COM") {
        return Err(value.mistyped("a path like \"/dev/ttyUSB0\""));
    }
    let is_node = !text.contains('/') && ["ttyUSB", "ttyACM", "ttyAMA", "ttyS", "serial"].into_iter().any(is_numbered);
    Ok(if is_node { format!("/dev/{text}").into() } else { text.into() })
}

fn baud(value: &Value) -> Result<u32> {
    let given = value.as_integer().and_then(|rate| rate.try_into().ok());
    let known = || BAUD_RATES.map(|rate| rate.to_string()).join(", ");
    given.filter(|rate| BAUD_RATES.contains(rate)).ok_or_else(|| value.mistyped(format_args!("one of {}", known())))
}
