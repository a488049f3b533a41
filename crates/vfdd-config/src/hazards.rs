//! Wiring that loads, but that could harm the Pi or the display, or cannot work with the module that is named.

use vfd_drivers::description::{Supply, Transport};
use vfdd_core::marking::Marking;
use vfdd_text::toml_reader::{Error, Result, Table};

use super::DisplayConfig;

/// `levels` is the owner's word that no more than 3.3 V reach the Pi, in either of these ways.
const LEVELS: [(&str, ()); 2] = [("shifted", ()), ("3.3V", ())];

const PULL_UPS: &str = "a backpack pulls SDA and SCL up to its 5 V, which is too much for the Pi's 3.3 V pins; \
    use a level shifter that works both ways, such as a BSS138 board, and add `levels = \"shifted\"` to the wiring";

/// The warnings for one display, which has been read from `table` and its `wiring`.
pub fn warnings(display: &DisplayConfig, marking: &Marking, table: &Table, wiring: &Table) -> Result<Vec<Error>> {
    let mut warnings = Vec::new();
    if wiring.optional("levels", |value| value.choice(&LEVELS))?.is_none() {
        warnings.extend(five_volts(display, marking, table));
        warnings.extend(wiring.get("i2c").map(|bus| bus.error(PULL_UPS)));
    }
    warnings.extend(missing_bus(display, marking, table));
    warnings.extend(boost(display, table));
    Ok(warnings)
}

/// The warning for a chip on 5 V that is asked to answer.
fn five_volts(display: &DisplayConfig, marking: &Marking, table: &Table) -> Option<Error> {
    let reason = if display.readback {
        table.get("readback")?
    } else if display.scans_keys() {
        table.get("keypad").or(table.get("keys"))?
    } else {
        return None;
    };
    // On SPI, the answer has a pin of the Pi to itself.
    let shifter = match display.wiring.spi() {
        Some(_) => "a level shifter before MISO, such as a 74LVC125 on 3.3 V",
        None => "a level shifter that works both ways on its data pins, such as a TXS0108E or a BSS138 board",
    };
    let (chip, add_shifter) = (display.chip, format!("{shifter}, and add `levels = \"shifted\"` to the wiring"));
    let problem = match marking.supply {
        Supply::Either => return None,
        Supply::FiveVolts => {
            format!("the {chip} runs on 5 V, and its answers would damage the Pi's 3.3 V pin; use {add_shifter}")
        }
        Supply::RatedFiveVolts => format!(
            "the {chip} is made for 5 V, on which its answers would damage the Pi's 3.3 V pin; \
             put its VCC on 3.3 V, and add `levels = \"3.3V\"` to the wiring; or use {add_shifter}"
        ),
    };
    Some(reason.error(problem))
}

fn missing_bus(display: &DisplayConfig, marking: &Marking, table: &Table) -> Option<Error> {
    let advice = match (marking.only_bus?, display.wiring.bus.transport()) {
        (Transport::Parallel, Transport::Serial) => {
            "has no serial bus; wire it in parallel, with `bus = \"m68\"`, `rs`, `e` and `data`"
        }
        (Transport::Serial, Transport::Parallel | Transport::I2c) => {
            "has no parallel bus; wire it to SPI, with `spi = \"/dev/spidev0.0\"`"
        }
        _ => return None,
    };
    let name = table.get("chip")?;
    Some(name.error(format_args!("the {} {advice}", name.as_word())))
}

fn boost(display: &DisplayConfig, table: &Table) -> Option<Error> {
    let rated = display.settings.rated_brightness;
    let value = table.get("brightness").filter(|_| display.settings.brightness > rated)?;
    let problem = "this module has brightness boost, which shortens its life";
    Some(value.error(format_args!("{problem}; for its rated brightness, write `brightness = {rated}`")))
}
