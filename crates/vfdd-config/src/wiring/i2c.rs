//! The wiring of a module behind an I2C backpack.

use std::path::PathBuf;

use vfd_drivers::bus::Backpack;
use vfdd_board::I2cWiring;
use vfdd_linux::Machine;
use vfdd_text::toml_reader::{Result, Table, Value};

use crate::claims::{Claims, Resource};

pub fn read(table: &Table, claims: &mut Claims) -> Result<I2cWiring> {
    let value = table.required("i2c", "\"/dev/i2c-1\"")?;
    let path = path(value)?;
    Machine::default().admit_i2c(&path).map_err(|problem| value.error(problem))?;
    let backpack = table.optional("backpack", backpack)?.unwrap_or(Backpack::PCF8574);
    let address = table.optional("address", |value| address(value, backpack))?.unwrap_or(backpack.usual_address);
    claims.claim(Resource::I2c { node: path.clone(), address }, table.get("address").unwrap_or(value))?;
    Ok(I2cWiring { path, address, backpack })
}

/// A path, or a bus's number as in `1`, `"i2c-1"` or `"I2C1"`.
fn path(value: &Value) -> Result<PathBuf> {
    let name = value.as_word().to_ascii_lowercase();
    let number = name.trim_start_matches("/dev/").trim_start_matches("i2c").trim_start_matches('-');
    match number.parse::<u16>() {
        Ok(bus) => Ok(format!("/dev/i2c-{bus}").into()),
        Err(_) if value.as_text().is_none() || number.starts_with("0x") || ["", "on", "true"].contains(&number) => {
            Err(value.error("must name a bus; write `i2c = \"/dev/i2c-1\"`, and give the backpack's own as `address`"))
        }
        Err(_) => Ok(value.as_word().into()),
    }
}

fn backpack(value: &Value) -> Result<Backpack> {
    match value.as_word().to_ascii_lowercase().as_str() {
        "pcf8574a" | "pcf8574t" | "pcf8574at" => Ok(Backpack::PCF8574),
        "adafruit" => Ok(Backpack::MCP23008),
        _ => value.choice(&Backpack::ALL.map(|backpack| (backpack.name, backpack))),
    }
}

fn address(value: &Value, backpack: Backpack) -> Result<u8> {
    let word = value.as_word().to_ascii_lowercase();
    let in_hex = u8::from_str_radix(word.trim_start_matches("0x"), 16).ok();
    // In quotes it is hex, as i2cdetect prints it.
    let given =
        if value.as_text().is_some() { in_hex } else { value.as_integer().and_then(|number| number.try_into().ok()) };
    let is_possible = |address: &u8| backpack.expander.can_be_at(*address);
    given.filter(is_possible).ok_or_else(|| {
        // Without its 0x, or with the bit for reading and writing, as some listings give it.
        let meant = [in_hex, given.map(|address| address / 2)].into_iter().flatten().find(is_possible);
        let ranges =
            backpack.expander.addresses().iter().map(|range| format!("{:#04X} to {:#04X}", range.start(), range.end()));
        let advice = match meant {
            Some(meant) => format!("write `address = {meant:#04X}`"),
            None => format!("it is at {}", Vec::from_iter(ranges).join(", or ")),
        };
        value.error(format_args!("this backpack cannot be there, so that would be some other device; {advice}"))
    })
}
